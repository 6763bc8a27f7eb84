"""The manual's recipe for a cluster, on this machine's loopback."""

import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

MANUAL = (Path(__file__).resolve().parents[2] / "docs/python.md").read_text()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def test_a_client_with_no_token_is_refused():
    port = free_port()
    recipe = re.search(r"^```sh\n(.*?ray start --head).*?^```", MANUAL, re.M | re.S)[1]
    options = f"--block --node-ip-address 127.0.0.1 --port {port} --num-cpus 1 --include-dashboard false"
    # Without this file Ray would ask the cloud providers' hosts where it is.
    Path("ray_bootstrap_config.yaml").write_text("provider: {type: local}")
    environment = os.environ | {
        "HOME": str(Path.cwd()),
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PYTHONUNBUFFERED": "1",
        "RAY_AUTH_MODE": "disabled",  # the default before Ray 2.61
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_USAGE_STATS_ENABLED": "0",
    }

    def connect(**changes):
        client = f"import ray; ray.init('127.0.0.1:{port}'); print(ray.get(ray.remote(lambda: 6 * 7).remote()))"
        command = [sys.executable, "-c", client]
        return subprocess.run(command, env=environment | changes, capture_output=True, text=True, timeout=300)

    command = ["bash", "-ec", f"{recipe} {options}"]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True, start_new_session=True) as head:
        try:
            assert any("runtime started" in line for line in head.stdout)
            Path("stranger").mkdir()
            stranger = connect(HOME=str(Path("stranger").absolute()))
            assert stranger.returncode != 0 and "token" in stranger.stderr.lower()
            assert connect(RAY_AUTH_MODE="token").stdout.split()[-1] == "42"
        finally:
            os.killpg(head.pid, signal.SIGTERM)
