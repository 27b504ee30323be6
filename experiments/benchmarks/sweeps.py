#!/usr/bin/env python3
"""Times whole commands: sweeps, checkpoints and the work around sampling.

Usage: sweeps.py [PROGRAM] [--repeats N] [--only PART...]
Each ratio is a median over interleaved runs, with its range.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

EPIDEMIC = ["--recovery", "0.2", "--steps", "50", "--set", "initial.probability=0.1"]


@dataclass
class Timing:
    wall: float
    sampling: float
    peak_bytes: int
    checkpoint_bytes: int


def timed(program: str, arguments: list[str]) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        process = os.posix_spawn(
            program, [program, "run", *arguments, "--quiet", "--out", folder], os.environ)
        _, status, usage = os.wait4(process, 0)
        wall = time.perf_counter() - start
        if os.waitstatus_to_exitcode(status) != 0:
            raise SystemExit(f"failed: transnn run {' '.join(arguments)}")
        summary = json.loads(Path(folder, "summary.json").read_text())
        return Timing(wall, summary["timing"]["sampling_seconds"], usage.ru_maxrss * 1024,
                      Path(folder, "checkpoint.bin").stat().st_size)


def network(nodes: int, degree: float) -> list[str]:
    return ["--set", "network.generator=erdos-renyi", "--set", f"network.nodes={nodes}",
            "--set", f"network.mean_degree={degree}"]


def grid(low: float, high: float, count: int) -> list[str]:
    return ["--set", f"sweep.model.transmission={{from={low}, to={high}, count={count}}}"]


def show(label: str, values: list[float], unit: str = "") -> None:
    print(f"{label:<66} {statistics.median(values):8.3g} {unit:<3}"
          f"({min(values):.3g} to {max(values):.3g})", flush=True)


def sweep(program: str, repeats: int, name: str, job: list[str]) -> None:
    pairs = [(timed(program, [*job, "--threads", "1"]), timed(program, [*job, "--threads", "2"]))
             for _ in range(repeats)]
    show(f"{name}: one thread", [one.wall for one, _ in pairs], "s")
    show(f"{name}: that over the sum of its sampling times",
         [one.wall / one.sampling for one, _ in pairs])
    show(f"{name}: speed-up on two threads", [one.wall / two.wall for one, two in pairs])


def tiny_points(program: str, repeats: int) -> None:
    sweep(program, repeats, "1,000 points of 34 nodes",
          network(34, 4.6) + EPIDEMIC + grid(0.02, 0.2, 1000))


def large_points(program: str, repeats: int) -> None:
    sweep(program, repeats, "3 points of 20,000 nodes",
          network(20_000, 10) + EPIDEMIC + grid(0.03, 0.05, 3) + ["--trajectories", "16384"])


def around_sampling(program: str, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        links = f"{folder}/links.csv.gz"
        subprocess.run([program, "generate", *network(36_000, 10), "--out", links], check=True)
        job = ["--network", links, "--transmission", "0.04", *EPIDEMIC]
        pairs = [(timed(program, job), timed(program, [*job, "--checkpoint-every", "1e6"]))
                 for _ in range(repeats)]
    runs = [usual for usual, _ in pairs]
    show("36,000 nodes: a default run", [run.wall for run in runs], "s")
    show("36,000 nodes: its share outside sampling",
         [100 * (1 - run.sampling / run.wall) for run in runs], "%")
    show("36,000 nodes: its time over that without checkpoints",
         [usual.wall / bare.wall for usual, bare in pairs])
    show("36,000 nodes: checkpoint", [run.checkpoint_bytes / 1e6 for run in runs], "MB")


def million_nodes(program: str, _repeats: int) -> None:
    job = network(1_000_000, 10) + EPIDEMIC + [
        "--transmission", "0.04", "--trajectories", "4096", "--set", "output.every=50"]
    two, many = (timed(program, [*job, "--threads", threads]) for threads in ("2", "64"))
    show("1,000,000 nodes: the whole command on two threads, once", [two.wall], "s")
    show("1,000,000 nodes: peak memory", [two.peak_bytes / 1e9], "GB")
    show("1,000,000 nodes: memory with 64 threads over that with 2",
         [many.peak_bytes / two.peak_bytes])


def main() -> None:
    parts = {"tiny": tiny_points, "large": large_points, "around": around_sampling,
             "million": million_nodes}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", default="build/transnn")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
    options = parser.parse_args()
    for name in options.only:
        parts[name](options.program, options.repeats)


if __name__ == "__main__":
    main()
