"""Adds the licences of the libraries inside a repaired wheel, which ask to be passed on with every copy."""

import argparse
import importlib.metadata
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

NOTICES = Path("/usr/share/doc")
COMMON_LICENCES = Path("/usr/share/common-licenses")

# These are compiled in, so auditwheel does not see them.
COMPILED_DEBIAN_PACKAGES = (
    "libcli11-dev",
    "libglm-dev",
    "libimgui-dev",
    "libthrust-dev",
    "nlohmann-json3-dev",
    "rapidjson-dev",
)
COMPILED_PYTHON_PACKAGES = ("glad2", "nanobind")


def bundled_packages(metadata: Path) -> list[str]:
    """The Debian packages that auditwheel copied libraries from, by its bill of materials."""
    bill = metadata / "sboms/auditwheel.cdx.json"
    components = json.loads(bill.read_text())["components"] if bill.exists() else []
    return [component["name"] for component in components if component["purl"].startswith("pkg:deb/")]


def copy_debian_notice(package: str, folder: Path) -> None:
    notice = NOTICES / package / "copyright"
    if not notice.exists():
        print(f"decant: {notice} is missing; add that licence before you pass the wheel on", file=sys.stderr)
        return
    shutil.copyfile(notice, folder / package)
    # A notice points to the system's copy of a long licence, which the wheel's user may not have.
    for name in re.findall(rf"{COMMON_LICENCES}/([\w.-]*\w)", notice.read_text()):
        if (COMMON_LICENCES / name).exists():
            shutil.copyfile(COMMON_LICENCES / name, folder / name)


def copy_python_notice(package: str, folder: Path) -> None:
    files = [file for file in importlib.metadata.files(package) or [] if file.name == "LICENSE"]
    (folder / package).write_text("\n".join(file.read_text() for file in files))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path)
    parser.add_argument("out", type=Path, help="the folder for the new wheel")
    options = parser.parse_args()
    wheel_tool = [sys.executable, "-m", "wheel"]
    with tempfile.TemporaryDirectory() as unpacked:
        subprocess.run([*wheel_tool, "unpack", "--dest", unpacked, options.wheel], check=True)
        (metadata,) = Path(unpacked).glob("*/*.dist-info")
        folder = metadata / "licenses/libraries"
        folder.mkdir(parents=True)
        bundled = bundled_packages(metadata)
        if not bundled:
            print("decant: this is not a Debian system; add the bundled libraries' licences yourself", file=sys.stderr)
        for package in [*bundled, *COMPILED_DEBIAN_PACKAGES]:
            copy_debian_notice(package, folder)
        for package in COMPILED_PYTHON_PACKAGES:
            copy_python_notice(package, folder)
        options.out.mkdir(parents=True, exist_ok=True)
        subprocess.run([*wheel_tool, "pack", "--dest-dir", options.out, metadata.parent], check=True)


if __name__ == "__main__":
    main()
