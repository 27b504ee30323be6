"""Runs the built programs for the benchmarks, and prints their figures."""

import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILD = Path(__file__).resolve().parents[2] / "build"

Settings = dict[str, object]

EPIDEMIC: Settings = {"model.recovery": 0.2, "initial.probability": 0.1, "model.steps": 50}


def generated(nodes: int, trajectories: int, steps: int = 50) -> Settings:
    return EPIDEMIC | {
        "network.generator": "erdos-renyi",
        "network.nodes": nodes,
        "network.mean_degree": 10,
        "model.transmission": 0.04,
        "model.steps": steps,
        "sampling.trajectories": trajectories,
        "output.every": steps,
    }


@dataclass
class Command:
    """One whole run of the program."""

    seconds: float
    peak_bytes: int
    summary: dict[str, Any]

    @property
    def sampling_seconds(self) -> float:
        return float(self.summary["timing"]["sampling_seconds"])


def run_program(threads: int, settings: Settings, *options: str, command: str = "run") -> Command:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch) / "out"
        line = [str(BUILD / "transnn"), command, "--quiet", f"--out={out}", f"--threads={threads}"]
        line += options
        for key, value in settings.items():
            line += ["--set", f"{key}={json.dumps(value)}"]
        # A child of this process would count this process's memory in its own peak.
        kibibytes = Path(scratch) / "peak"
        start = time.perf_counter()
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", str(kibibytes), *line], check=True)
        seconds = time.perf_counter() - start
        summary = json.loads((out / "summary.json").read_text())
        return Command(seconds, int(kibibytes.read_text()) * 1024, summary)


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
