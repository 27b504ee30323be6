"""Times the whole program as threads, nodes, steps and trajectories grow."""

import statistics
import tempfile
from pathlib import Path

from timing import EPIDEMIC, Command, Settings, generated
from timing import print_header, print_row, run_program, spread
from workloads import Workload, at_strength, published


def compare(name: str, base: tuple[int, Settings], other: tuple[int, Settings]) -> None:
    """Prints the other's figures over the base's, from three rounds in which they take turns."""
    rounds = [(run_program(*base), run_program(*other)) for _ in range(3)]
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


def main() -> None:
    print_header("ratio", "sampling time", "whole command", "peak memory")
    for name, settings in (
        ("many blocks of 100 nodes", generated(100, 4_000_000)),
        ("one block of 200,000 nodes", generated(200_000, 4096)),
    ):
        compare(f"one thread over two, {name}", (2, settings), (1, settings))
    base = (2, generated(10_000, 8192))
    compare("10 times the nodes", base, (2, generated(100_000, 8192)))
    compare("10 times the steps", base, (2, generated(10_000, 8192, 500)))
    compare("10 times the trajectories", base, (2, generated(10_000, 81_920)))

    print_header("run", "seconds", "sampling", "all else", "peak GB")
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "network.csv"
        pairs = published("email-Enron")
        Workload("", pairs, at_strength(pairs, 0.5, mixed=False)).write(file)
        default_run = run_program(2, EPIDEMIC | {"network.file": str(file)})
        print_command("email-Enron, w = 0.01, default settings, 2 threads", default_run)
    for threads in (2, 64):
        command = run_program(threads, generated(1_000_000, 4096))
        print_command(f"1,000,000 nodes, 4,096 trajectories, {threads} threads", command)


if __name__ == "__main__":
    main()
