"""Runs the built programs for the benchmarks, and prints their figures."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

BUILD = Path(__file__).resolve().parents[2] / "build"


@dataclass
class Command:
    """One whole run of the program."""

    seconds: float
    peak_bytes: int
    summary: dict[str, Any]

    @property
    def sampling_seconds(self) -> float:
        return float(self.summary["timing"]["sampling_seconds"])


def run_program(threads: int, settings: dict[str, object]) -> Command:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch) / "out"
        line = [str(BUILD / "transnn"), "run", "--quiet", f"--out={out}", f"--threads={threads}"]
        for key, value in settings.items():
            line += ["--set", f"{key}={json.dumps(value)}"]
        start = time.perf_counter()
        with subprocess.Popen(line, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            raise RuntimeError(f"failed: {' '.join(line)}")
        summary = json.loads((out / "summary.json").read_text())
        return Command(seconds, usage.ru_maxrss * 1024, summary)


def spread(values: Sequence[float], digits: int = 0) -> str:
    """The median, then the least and the greatest."""
    median, least, most = statistics.median(values), min(values), max(values)
    return f"{median:.{digits}f} ({least:.{digits}f} to {most:.{digits}f})"


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))
