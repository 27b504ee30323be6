"""Adds the licence of everybody else's code in a repaired wheel: add_licenses.py WHEEL FOLDER

It needs the Debian system that the wheel was built on, and fails if it cannot find a licence.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path

# What is compiled in, and so is no file that auditwheel could copy.
COMPILED_IN = [
    "libboost-math-dev",
    "libfast-float-dev",
    "libfmt-dev",
    "libhwy-dev",
    "libpcg-cpp-dev",
    "libtomlplusplus-dev",
    "nlohmann-json3-dev",
    "node-d3",
]
COMMON_LICENSES = Path("/usr/share/common-licenses")


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def package_of(library: Path) -> str:
    """auditwheel renames libtbb.so.12.8 as libtbb-0123abcd.so.12.8."""
    name = re.sub(r"(-[0-9a-f]{8})+(?=\.so)", "", library.name)
    return output_of("dpkg-query", "--search", f"*/{name}").partition(":")[0]


def add_debian_licenses(packages: list[str], folder: Path) -> None:
    for package in packages:
        notice = Path("/usr/share/doc", package, "copyright").read_bytes()
        (folder / f"{package}.txt").write_bytes(notice)
        # A notice refers to these texts instead of holding them.
        for text in COMMON_LICENSES.iterdir():
            if str(text).encode() in notice:
                shutil.copyfile(text, folder / f"common-{text.name}.txt")
    row = "${Package} ${Version}, from the source package ${source:Package}\n"
    (folder / "README.txt").write_text(
        "This wheel holds code of nanobind, of robin-map and of these unmodified Debian packages.\n"
        "`apt-get source` fetches their sources. The shared libraries are in transnn.libs, where\n"
        "they can be replaced. common-NAME.txt is /usr/share/common-licenses/NAME.\n\n"
        + output_of("dpkg-query", "--show", f"--showformat={row}", *packages)
    )


def add_nanobind_licenses(folder: Path) -> None:
    nanobind = distribution("nanobind")
    files = {file.name: file for file in nanobind.files or []}
    (folder / "nanobind.txt").write_text(files["LICENSE"].read_text())
    (folder / "robin-map.txt").write_text(files["robin_map.h"].read_text().partition("#")[0])


def main(wheel: str, destination: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        output_of(sys.executable, "-m", "wheel", "unpack", "--dest", scratch, wheel)
        (root,) = Path(scratch).iterdir()
        (information,) = root.glob("*.dist-info")
        folder = information / "licenses" / "bundled"
        folder.mkdir(parents=True)
        copied = [package_of(library) for library in (root / "transnn.libs").iterdir()]
        add_debian_licenses(sorted({*copied, *COMPILED_IN}), folder)
        add_nanobind_licenses(folder)
        print(output_of(sys.executable, "-m", "wheel", "pack", "--dest-dir", destination, root))


if __name__ == "__main__":
    main(*sys.argv[1:])
