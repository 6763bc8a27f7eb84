"""Every Python example in the manual runs as it is printed."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = {
    f"{page}-{number}": code
    for page in ("README.md", "docs/python.md", "docs/environments.md", "docs/mujoco.md")
    for number, code in enumerate(re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S))
}


def test_the_pages_have_examples():
    assert len(EXAMPLES) >= 6 and len(EXAMPLES["README.md-0"].splitlines()) <= 10


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_runs(name, python):
    # Ray's cluster stays on the loopback. Without this file it would ask the cloud providers' hosts where it is.
    Path("ray_bootstrap_config.yaml").write_text("provider: {type: local}")
    local = {"HOME": str(Path.cwd()), "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0", "RAY_USAGE_STATS_ENABLED": "0"}
    Path("example.py").write_text(EXAMPLES[name])
    assert python("-W", "error::UserWarning:__main__", "example.py", RAY_ADDRESS="local", **local).strip()


def test_the_packages_own_example_holds(python):
    assert "failed=0, attempted=4" in python("-c", "import doctest, decant; print(doctest.testmod(decant))")


def test_the_optimiser_and_the_benchmark_run(python):
    assert "unseen" in python(ROOT / "docs/example/optimise_pour.py", "--rounds", 1, "--population", 4, "--trials", 1)
    assert "steps a second" in python("-m", "decant.pour_benchmark", "--episodes", 1)


# The bowl was placed for the first pour. The second is held out.
@pytest.mark.parametrize(("grams", "liquid"), [(120, "wine"), (75, "milk")])
def test_the_arm_pours_within_three_grams(python, grams, liquid):
    said = python(ROOT / "docs/example/arm_pours.py", "--grams", grams, "--liquid", liquid)
    assert float(re.search(r"bowl holds ([\d.]+) g", said)[1]) == pytest.approx(grams, abs=3)
