"""The package as a guest in an interpreter with signals, threads and child processes."""

import ast
import hashlib
import importlib.metadata
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import decant
import pytest

FOR_EVER_S = 1e7
TETRAHEDRON = "v 0 0 0\nv {0} 0 0\nv 0 0.02 0\nv 0 0 0.02\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def digest(scene):
    world = decant.World(scene)
    world.advance(0.1)
    return hashlib.sha256(world.particles().positions.tobytes() + world.surface().positions.tobytes()).digest()


def with_model(cup, name, text):
    Path(name).write_text(text)
    return cup | {"bodies": [*cup["bodies"], {"shape": {"type": "mesh", "file": name}}]}


@pytest.fixture
def ctrl_c_raises():
    """A job that a script starts in the background inherits a SIGINT that is ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_ctrl_c_ends_an_advance_and_the_world_goes_on(cup, ctrl_c_raises):
    world = decant.World(cup)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        world.advance(FOR_EVER_S)
    stopped = world.time
    assert world.advance(0.01) and world.time == stopped + 0.01


def test_another_thread_runs_during_an_advance_and_can_cancel_it(cup):
    world, cancel = decant.World(cup), threading.Event()
    threading.Timer(0.3, cancel.set).start()
    assert not world.advance(FOR_EVER_S, cancel=cancel)
    assert 0 < world.time < FOR_EVER_S


def test_threads_that_share_a_world_take_turns(cup):
    shared, alone = decant.World(cup), decant.World(cup)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: (shared.advance(0.01), shared.surface()), range(12)))
    for _ in range(12):
        alone.advance(0.01)
    assert shared.particles().positions.tobytes() == alone.particles().positions.tobytes()


def test_threads_read_models_and_step_as_one_alone_does(cup):
    scenes = [with_model(cup, f"{k}.obj", TETRAHEDRON.format(0.01 + 0.001 * k)) for k in range(8)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(digest, scenes))
    assert together == [digest(scene) for scene in scenes] and len(set(together)) == len(scenes)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_process_that_is_forked_in_mid_step_gets_the_same_result(cup):
    expected, cancel = digest(cup), threading.Event()
    busy = threading.Thread(target=decant.World(cup).advance, args=(FOR_EVER_S,), kwargs={"cancel": cancel})
    busy.start()
    try:
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map_async(digest, [cup] * 2).get(120) == [expected] * 2
            with pytest.raises(decant.InputError, match="absent"):
                pool.apply(digest, ["absent"])
    finally:
        cancel.set()
        busy.join()


def test_models_are_read_by_a_program_and_not_by_a_fork(cup, python):
    scene = with_model(cup, "a.obj", TETRAHEDRON.format(0.02))
    # A child counts in these totals once it has been waited for, and a fork would run the handler.
    program = f"""
import ctypes, resource, decant
forks = []
handler = ctypes.CFUNCTYPE(None)(lambda: forks.append(1))
getattr(ctypes.CDLL(None), "__register_atfork")(handler, None, None, None)
before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt
decant.World({scene})
print(forks, resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt > before)"""
    assert python("-c", program).strip() == "[] True"


def test_a_damaged_model_is_an_input_error(cup):
    with pytest.raises(decant.InputError, match="cut.ply"):
        decant.World(with_model(cup, "cut.ply", "ply\nformat ascii 1.0\nelement vertex 99999999\nend_header\n1"))


def test_the_interpreter_ends_cleanly_under_a_daemon_thread(python):
    program = """
import threading, time, decant
def step(seconds):
    world = decant.World("pour", {"liquid.spacing": 0.01})
    while True:
        world.advance(seconds)
for seconds in (0, 1e-3, 1e7):
    threading.Thread(target=step, args=(seconds,), daemon=True).start()
time.sleep(0.2)"""
    # The exit races with the threads.
    assert [python("-c", program) for _ in range(10)] == [""] * 10


def test_the_stub_names_what_is_compiled_and_every_public_call_has_a_docstring():
    def public(names):
        return {name for name in names if not name.startswith("_")}

    stub = ast.parse(Path(decant.__file__).with_name("_core.pyi").read_text())
    declared = [node for node in stub.body if isinstance(node, ast.ClassDef | ast.FunctionDef)]
    assert {node.name for node in declared} == public(dir(decant._core))
    for node in declared:
        if isinstance(node, ast.ClassDef):
            assert public(method.name for method in node.body) == public(dir(getattr(decant._core, node.name)))
    calls = [getattr(decant, name) for name in decant.__all__]
    calls += [getattr(kind, name) for kind in (decant.World, decant.Snapshot) for name in public(dir(kind))]
    assert [call for call in calls if not call.__doc__] == []


def test_the_wheel_has_the_command_and_brings_its_own_libraries():
    command = Path(sys.executable).with_name("decant")
    assert decant.__version__ in subprocess.run([command, "--version"], capture_output=True, text=True).stdout
    package = Path(decant.__file__).parent
    of_every_system = "ld-linux linux-vdso libc. libm. libdl. libpthread librt. libgcc_s libstdc++ libz. libresolv"
    for file in [*package.glob("_core*.so"), *package.glob("libexec/decant/decant-*")]:
        lines = subprocess.run(["ldd", file], capture_output=True, text=True, check=True).stdout.splitlines()
        foreign = [
            line for line in lines if not any(part in line for part in ["decant_sim.libs", *of_every_system.split()])
        ]
        assert lines and not foreign, file


def test_the_wheel_has_the_licences_of_the_libraries_inside_it():
    files = importlib.metadata.files("decant-sim")
    licences = {file.name: file.read_text() for file in files if "licenses" in file.parts}
    # One that is bundled, one that only a bundled one needs, and two that are compiled in.
    for library in ("assimp", "draco", "glm", "nanobind"):
        assert any(library in name and "copyright" in text.lower() for name, text in licences.items()), library
    assert "TERMS AND CONDITIONS" in licences["Apache-2.0"], "Debian's notices only point to this text"
