"""The `transnn` command. It is outside the package, so that it starts without pandas."""

import os
import sys
from importlib.util import find_spec


def folder_of(package: str) -> str:
    spec = find_spec(package)
    return os.path.dirname(spec.origin) if spec and spec.origin else ""


def find_time_zones() -> None:
    """Points cctz at Python's database of time zones where the system has none."""
    if not os.path.isdir("/usr/share/zoneinfo/Europe") and (tzdata := folder_of("tzdata")):
        os.environ.setdefault("TZDIR", os.path.join(tzdata, "zoneinfo"))


def main() -> None:
    find_time_zones()
    program = os.path.join(folder_of("transnn"), "bin", "transnn")
    os.execv(program, ["transnn", *sys.argv[1:]])
