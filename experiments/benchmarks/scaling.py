"""Times the whole program as threads, nodes, steps and trajectories grow."""

import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from jobs import run_parts
from timing import (
    EPIDEMIC,
    Command,
    Settings,
    generated,
    print_header,
    print_row,
    run_program,
    spread,
)
from workloads import Workload, at_strength, published


def compare_threads(name: str, settings: Settings) -> None:
    """Two separate processes share nothing, so their gain is all that the machine has to give."""
    sampling, whole, separate = [], [], []
    for _ in range(5):
        one, two = run_program(1, settings), run_program(2, settings)
        with ThreadPoolExecutor(2) as pool:
            pair = list(pool.map(run_program, [1, 1], [settings, settings]))
        sampling.append(one.sampling_seconds / two.sampling_seconds)
        whole.append(one.seconds / two.seconds)
        separate.append(sum(one.sampling_seconds / each.sampling_seconds for each in pair))
    print_row(name, spread(sampling, 2), spread(whole, 2), spread(separate, 2))


def compare_sizes(name: str, base: Settings, other: Settings) -> None:
    """Prints the other's figures over the base's, from three rounds in which they take turns."""
    rounds = [(run_program(2, base), run_program(2, other)) for _ in range(3)]
    print_row(
        name,
        spread([b.sampling_seconds / a.sampling_seconds for a, b in rounds], 2),
        spread([b.seconds / a.seconds for a, b in rounds], 2),
        f"{statistics.median(b.peak_bytes / a.peak_bytes for a, b in rounds):.2f}",
    )


def print_command(name: str, command: Command) -> None:
    print_row(
        name,
        f"{command.seconds:.1f}",
        f"{command.sampling_seconds:.1f}",
        f"{1 - command.sampling_seconds / command.seconds:.0%}",
        f"{command.peak_bytes / 1e9:.2f}",
    )


def from_one_case(nodes: int, trajectories: int) -> Settings:
    """At 0.9 times the threshold."""
    settings = generated(nodes, trajectories)
    del settings["initial.probability"], settings["output.every"]
    return settings | {"initial.count": 1, "model.transmission": 0.016, "output.nodes": False}


def time_threads() -> None:
    print_header("gain of two threads", "sampling", "whole command", "two separate processes")
    compare_threads("many blocks of 100 nodes", generated(100, 4_000_000))
    compare_threads("one block of 200,000 nodes", generated(200_000, 1024))
    compare_threads("one case among 100,000 nodes", from_one_case(100_000, 2_000_000))


def time_sizes() -> None:
    print_header("ratio", "sampling time", "whole command", "peak memory")
    base = generated(10_000, 8192)
    compare_sizes("10 times the nodes", base, generated(100_000, 8192))
    compare_sizes("10 times the steps", base, generated(10_000, 8192, 500))
    compare_sizes("10 times the trajectories", base, generated(10_000, 81_920))


def time_commands() -> None:
    print_header("run", "seconds", "sampling", "all else", "peak GB")
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "network.csv"
        pairs = published("email-Enron")
        Workload("", pairs, at_strength(pairs, 0.5, mixed=False)).write(file)
        default_run = run_program(2, EPIDEMIC | {"network.file": str(file)})
        print_command("email-Enron, w = 0.01, default settings", default_run)
    long_run = generated(100_000, 1024, 5000)
    runs = {
        "1,000,000 nodes, 4,096 trajectories": generated(1_000_000, 4096),
        "1,000,000 nodes, one case, 1,000,000 trajectories": from_one_case(1_000_000, 1_000_000),
        "100,000 nodes, 5,000 steps, every hundredth written": long_run | {"output.every": 100},
    }
    for name, settings in runs.items():
        print_command(name, run_program(2, settings))


if __name__ == "__main__":
    run_parts({"threads": time_threads, "sizes": time_sizes, "commands": time_commands})
