"""Times the sampler on one core against graph-tool and a scalar loop, which take turns."""

import json
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from timing import BUILD, print_header, print_row, run_program, spread
from workloads import RECOVERY, STEPS, Peer, Workload, above_threshold, other_regimes

ROUNDS = 5
BLOCK = 4096
# Standard errors by which two prevalences may differ; chance exceeds it under once in 10,000 runs.
AGREEMENT = 5


def run_sampler(
    method: str, work: Workload, file: Path, trajectories: int, seed: int
) -> dict[str, float]:
    start = "one" if work.start is None else work.start
    line = [BUILD / "benchmark_sampler", method, file, STEPS, start, trajectories, seed]
    result: dict[str, float] = json.loads(subprocess.check_output(list(map(str, line))))
    result["nanoseconds"] = 1e9 * result["seconds"] / (work.nodes * STEPS * trajectories)
    return result


def run_peer(peer: Peer, seed: int) -> tuple[float, list[float]]:
    """Nanoseconds a node-step, and each trajectory's final prevalence."""
    random = np.random.default_rng(seed)
    seconds = 0.0
    prevalences: list[float] = []
    while seconds < 0.2:
        taken, states = peer.run(random)
        seconds += taken
        prevalences += states.mean(axis=1).tolist()
    return 1e9 * seconds / (peer.work.nodes * STEPS * len(prevalences)), prevalences


def trajectories_for(work: Workload) -> int:
    return BLOCK * max(1, 20_000 // work.nodes)


def compare(work: Workload, file: Path) -> float:
    """Prints one row, and returns its median ratio to graph-tool."""
    peer = Peer(work)
    trajectories, looped = trajectories_for(work), max(4, 1_000_000 // work.nodes)
    ours, loops, peers, prevalences = [], [], [], []
    for seed in range(ROUNDS):
        nanoseconds, finals = run_peer(peer, seed)
        peers.append(nanoseconds)
        prevalences += finals
        loops.append(run_sampler("loop", work, file, looped, seed))
        ours.append(run_sampler("best", work, file, trajectories, seed))

    def median(runs: list[dict[str, float]], key: str) -> float:
        return statistics.median(run[key] for run in runs)

    prevalence = statistics.mean(run["prevalence"] for run in ours)
    loop_prevalence = statistics.mean(run["prevalence"] for run in loops)
    for theirs, count in (
        (statistics.mean(prevalences), len(prevalences)),
        (loop_prevalence, ROUNDS * looped),
    ):
        error = median(ours, "deviation") * math.sqrt(1 / count + 1 / (ROUNDS * trajectories))
        if abs(theirs - prevalence) > AGREEMENT * error:
            sys.exit(f"{work.name}: the prevalences {prevalence} and {theirs} disagree")

    start: dict[str, object] = {"initial.probability": work.start}
    if work.start is None:
        start = {"initial.nodes": ["0"]}
    model = {"model.steps": STEPS, "model.recovery": RECOVERY, "model.reinfection": False}
    whole = run_program(
        1, {"network.file": str(file), "sampling.trajectories": trajectories, **model, **start}
    )
    whole_nanoseconds = 1e9 * whole.seconds / (work.nodes * STEPS * trajectories)
    ratios = [theirs / run["nanoseconds"] for theirs, run in zip(peers, ours)]
    print_row(
        work.name,
        f"{work.nodes:,}",
        f"{statistics.median(peers):.0f}",
        f"{median(ours, 'nanoseconds'):.3f}",
        spread(ratios),
        spread([loop["nanoseconds"] / run["nanoseconds"] for loop, run in zip(loops, ours)]),
        f"{statistics.median(peers) / whole_nanoseconds:.0f}",
        f"{median(ours, 'seconds') / median(ours, 'floor_seconds'):.0f}",
        f"{prevalence:.4f}, {statistics.mean(prevalences):.4f}",
    )
    return statistics.median(ratios)


def compare_variants(work: Workload, file: Path, methods: list[str]) -> None:
    """Prints each method's time over that of the best target without control."""
    ratios: dict[str, list[float]] = {method: [] for method in methods}
    for seed in range(3):
        best = run_sampler("best", work, file, trajectories_for(work), seed)["seconds"]
        for method in methods:
            run = run_sampler(method, work, file, trajectories_for(work), seed)
            ratios[method].append(run["seconds"] / best)
    print_row(work.name, *(spread(ratios[method], 2) for method in methods))


def main() -> None:
    epidemics = above_threshold()
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "network.csv"
        for workloads in (epidemics, other_regimes()):
            print_header(
                "work", "nodes", "graph-tool, ns", "transnn, ns", "times graph-tool",
                "times the loop", "whole command", "over the floor", "prevalences",
            )
            ratios = []
            for work in workloads:
                work.write(file)
                ratios.append(compare(work, file))
            mean = statistics.geometric_mean(ratios)
            print(f"\nTimes graph-tool: geometric mean {mean:.0f}, least {min(ratios):.0f}.")

        has_avx2 = "avx2" in Path("/proc/cpuinfo").read_text().split()
        methods = ["schedule", "infected", *(["avx2"] if has_avx2 else []), "baseline"]
        print_header("relative time", *methods)
        for work in epidemics[:4]:
            work.write(file)
            compare_variants(work, file, methods)


if __name__ == "__main__":
    main()
