"""Names and adds the licences of others' code in a repaired wheel: add_licenses.py WHEEL TO WORK

WORK is the folder of build-wheels. This fails if it cannot find a licence.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

# conda-forge's packages that are compiled in, and so are no file that auditwheel could copy.
COMPILED_IN = {
    "boost-cpp",
    "fast_float",
    "fmt",
    "libstdcxx",
    "nlohmann_json",
    "tomlplusplus",
}
# What comes from Debian's archive, with its licence and where its notice is.
FETCHED = {
    "cctz": ("Apache-2.0", "cctz-src/*/LICENSE.txt"),
    "d3": ("BSD-3-Clause", "d3-src/usr/share/doc/*/copyright"),
    "highway": ("Apache-2.0", "highway/usr/share/doc/libhwy1/copyright"),
    "pcg-cpp": ("Apache-2.0", "pcg-src/usr/share/doc/*/copyright"),
}


def run_wheel(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "wheel", *arguments], check=True)


def carried_packages(root: Path, work: Path) -> list[dict[str, Any]]:
    """auditwheel renames libtbb.so.12.7 as libtbb-0123abcd.so.12.7."""
    records = [
        json.loads(record.read_text())
        for prefix in ("tools", "older")
        for record in sorted((work / prefix / "conda-meta").glob("*.json"))
    ]
    names = set(COMPILED_IN)
    for library in (root / "transnn.libs").iterdir():
        if library.name.startswith("libhwy"):
            continue
        file = "lib/" + re.sub(r"(-[0-9a-f]{8})+(?=\.so)", "", library.name)
        names.add(next(record["name"] for record in records if file in record["files"]))
    return [next(record for record in records if record["name"] == name) for name in sorted(names)]


def add_notices(root: Path, work: Path, folder: Path) -> set[str]:
    """Returns the licences' names."""
    licenses = {"MIT", "BSD-3-Clause"}
    sources = []
    for package in carried_packages(root, work):
        unpacked = Path(package["extracted_package_dir"])
        notices = unpacked / "info" / "licenses"
        shutil.copytree(
            notices if notices.exists() else unpacked / "share" / "licenses",
            folder / package["name"],
        )
        licenses.add(package["license"])
        sources.append("{name} {version} {build}: {license}\n".format(**package))
    for name, (license_name, notice) in FETCHED.items():
        shutil.copyfile(next((work / "fetched").glob(notice)), folder / f"{name}.txt")
        licenses.add(license_name)
    nanobind = {file.name: file for file in distribution("nanobind").files or []}
    (folder / "nanobind.txt").write_text(nanobind["LICENSE"].read_text())
    (folder / "robin-map.txt").write_text(nanobind["robin_map.h"].read_text().partition("#")[0])
    (folder / "README.txt").write_text(
        "This wheel holds code of nanobind, robin-map, cctz, D3, Highway and pcg-cpp, and of\n"
        "these conda-forge packages, whose recipes name their sources. All code under the\n"
        "LGPL is in the shared libraries in transnn.libs, where it can be replaced.\n\n"
        + "".join(sources)
    )
    return licenses


def main(wheel: str, destination: str, work: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        run_wheel("unpack", "--dest", scratch, wheel)
        (root,) = Path(scratch).iterdir()
        (metadata,) = root.glob("*.dist-info/METADATA")
        folder = metadata.parent / "licenses"
        licenses = add_notices(root, Path(work), folder / "bundled")
        terms = sorted(f"({name})" if " OR " in name else name for name in licenses)
        files = sorted(file for file in (folder / "bundled").rglob("*") if file.is_file())
        lines = [f"License-Expression: {' AND '.join(terms)}"]
        lines += [f"License-File: {file.relative_to(folder)}" for file in files]
        metadata.write_text(
            metadata.read_text().replace("License-Expression: MIT", "\n".join(lines), 1)
        )
        run_wheel("pack", "--dest-dir", destination, root)


if __name__ == "__main__":
    main(*sys.argv[1:])
