"""Times the sampler on one core against graph-tool, in turns."""

import statistics
from functools import partial

import numpy as np
from jobs import Jobs, Outcome, jobs_on, require_agreement, run_parts
from timing import print_header, print_row
from workloads import STEPS, Peer, Workload, above_threshold, other_regimes

ROUNDS = 3
BLOCK = 4096
POLICIES = ("half", "ring", "index")
WITH_IMMUNITY = ("sir", "sirs", "seir", "seirs")


def with_avx2(jobs: Jobs, best: Outcome, seed: int) -> Outcome:
    """The same job without AVX-512. Where there is none, that is the job that was just timed."""
    with open("/proc/cpuinfo") as description:
        has_more = "avx512f" in description.read().split()
    return jobs.run("avx2", best.trajectories, seed) if has_more else best


def trajectories_for(work: Workload) -> int:
    return BLOCK * max(1, 10_000 // work.nodes)


def seconds_each(run: Outcome) -> float:
    return run.seconds / run.trajectories


def time_peer(peer: Peer, seed: int, ours: Outcome) -> float:
    """graph-tool's seconds for a trajectory. Its prevalence must agree with ours."""
    random = np.random.default_rng(seed)
    seconds = 0.0
    prevalences: list[float] = []
    while seconds < 0.1:
        taken, states = peer.run(random)
        seconds += taken
        prevalences += (states == 1).mean(axis=1).tolist()
    require_agreement(peer.work.name, ours, statistics.mean(prevalences), len(prevalences))
    return seconds / len(prevalences)


def print_means(columns: dict[str, list[float]]) -> None:
    print()
    for name, ratios in columns.items():
        print(
            f"{name}: geometric mean {statistics.geometric_mean(ratios):.2f}, "
            f"least {min(ratios):.2f}, greatest {max(ratios):.2f}"
        )


def time_round(jobs: Jobs, peer: Peer, seed: int) -> dict[str, float]:
    trajectories = trajectories_for(jobs.work)
    ours = jobs.run("best", trajectories, seed)
    theirs = time_peer(peer, seed, ours)
    avx2 = with_avx2(jobs, ours, seed)
    return {
        "ns": 1e9 * seconds_each(ours) / (jobs.work.nodes * STEPS),
        "times graph-tool": theirs / seconds_each(ours),
        "with AVX2": theirs / seconds_each(avx2),
    }


def compare_sis(workloads: list[Workload]) -> None:
    digits = {"ns": 3, "times graph-tool": 0, "with AVX2": 0}
    print_header("work", "nodes", *digits)
    columns: dict[str, list[float]] = {name: [] for name in digits}
    for work in workloads:
        peer = Peer(work)
        with jobs_on(work) as jobs:
            rounds = [time_round(jobs, peer, seed) for seed in range(ROUNDS)]
        for name, column in columns.items():
            column.append(statistics.median(each[name] for each in rounds))
        cells = [f"{column[-1]:.{digits[name]}f}" for name, column in columns.items()]
        print_row(work.name, f"{work.nodes:,}", *cells)
    print_means(columns)


def compare_epidemics(weights: str) -> None:
    compare_sis([work for work in above_threshold() if work.name.endswith(weights)])


def compare_immunity() -> None:
    print_header("times graph-tool (with AVX2)", *WITH_IMMUNITY)
    columns: dict[str, list[float]] = {}
    for work in above_threshold():
        peer = Peer(work)
        with jobs_on(work) as jobs:
            cells = []
            for work.process in WITH_IMMUNITY:
                ours = jobs.run("best", trajectories_for(work), 0)
                theirs = time_peer(peer, 0, ours)
                avx2 = with_avx2(jobs, ours, 0)
                ratios = [theirs / seconds_each(run) for run in (ours, avx2)]
                columns.setdefault(work.process, []).append(ratios[0])
                columns.setdefault(f"{work.process} with AVX2", []).append(ratios[1])
                cells.append(f"{ratios[0]:.0f} ({ratios[1]:.0f})")
        print_row(work.name, *cells)
    print_means(columns)


def compare_periods() -> None:
    """SEIR with gamma periods, whose deviation is half their mean, over geometric SEIR."""
    print_header("times as long with gamma periods", "from 10%", "from one case")
    for work in above_threshold():
        with jobs_on(work) as jobs:
            cells = []
            for work.start in (0.1, None):
                seconds = []
                for work.process in ("seir", "seir-gamma"):
                    seconds.append(jobs.run("best", trajectories_for(work), 0).seconds)
                cells.append(f"{seconds[1] / seconds[0]:.2f}")
        print_row(work.name, *cells)


def time_policies(jobs: Jobs, seed: int) -> list[float]:
    """Each policy's time over the uncontrolled run's."""
    plain = jobs.run("best", BLOCK, seed).seconds
    return [jobs.run("best", BLOCK, seed, policy).seconds / plain for policy in POLICIES]


def compare_policies() -> None:
    print_header("work", "start", *POLICIES)
    for work in above_threshold():
        if not work.name.startswith(("polblogs", "power", "sparse 1k")):
            continue
        work.process = "sis"
        with jobs_on(work) as jobs:
            for work.start in (0.1, None):
                rounds = [time_policies(jobs, seed) for seed in range(ROUNDS)]
                cells = [f"{statistics.median(column):.2f}" for column in zip(*rounds, strict=True)]
                print_row(work.name, "10%" if work.start else "one case", *cells)


if __name__ == "__main__":
    run_parts(
        {
            "equal": partial(compare_epidemics, "equal"),
            "mixed": partial(compare_epidemics, "mixed"),
            "regimes": lambda: compare_sis(other_regimes()),
            "immunity": compare_immunity,
            "periods": compare_periods,
            "policies": compare_policies,
        }
    )
