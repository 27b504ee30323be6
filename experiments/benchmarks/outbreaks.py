"""Times epidemics from one random case on one core, against the frontier loop."""

import statistics
from collections.abc import Callable
from functools import partial

from jobs import Jobs, Outcome, jobs_on, run_parts
from timing import print_header, print_row
from workloads import Pairs, Workload, at_threshold, heavy_tailed_graph, published, uniform_graph

ROUNDS = 3
STRENGTHS = (0.5, 1, 1.5, 3)
DEFAULT_TRAJECTORIES = 100_000
# The loop's cases may differ by this factor from the sampler's. It finds a wrong model, no more:
# the loop has time for few of the trajectories that take off.
CASES_FACTOR = 2

GRAPHS: dict[str, dict[str, Callable[[], Pairs]]] = {
    "real": {name: partial(published, name) for name in ("polblogs", "power", "email-Enron")},
    "generated": {
        "sparse 1k": partial(uniform_graph, 1000, 10),
        "dense 2k": partial(uniform_graph, 2000, 200),
        "sparse 100k": partial(uniform_graph, 100_000, 10),
        "heavy-tailed 100k": partial(heavy_tailed_graph, 100_000, 10),
    },
    "million": {"sparse 1M": partial(uniform_graph, 1_000_000, 10)},
}


def long_enough(jobs: Jobs, method: str, least: int, strength: float) -> Outcome:
    """A run of a tenth of a second or more, and longer than twice its set-up."""
    run = jobs.run(method, least, 0, scale=strength)
    while run.run_seconds < (wanted := max(0.1, 2 * run.setup_seconds)):
        more = min(64, int(1.3 * wanted / max(run.run_seconds, 1e-4)) + 1)
        run = jobs.run(method, more * run.trajectories, 0, scale=strength)
    return run


def leads(jobs: Jobs, strength: float, rounds: int) -> tuple[float, float]:
    """The loop's time over the sampler's: for a trajectory, and for a default run with set-up."""
    ours = long_enough(jobs, "best", 1024, strength)
    loop = long_enough(jobs, "frontier", 64, strength)
    cases = ours.cases / ours.trajectories
    if not 1 / CASES_FACTOR < loop.cases / loop.trajectories / cases < CASES_FACTOR:
        raise SystemExit(f"{jobs.work.name}: the loop and the sampler disagree")
    steady, whole = [], []
    for seed in range(rounds):
        if seed > 0:
            ours = jobs.run("best", ours.trajectories, seed, scale=strength)
            loop = jobs.run("frontier", loop.trajectories, seed, scale=strength)
        # The loop is charged for the sampler's number of cases, so that its luck does not count.
        loop_seconds = loop.run_seconds / loop.cases * ours.cases / ours.trajectories
        our_seconds = ours.run_seconds / ours.trajectories
        steady.append(loop_seconds / our_seconds)
        whole.append(
            (loop.setup_seconds + DEFAULT_TRAJECTORIES * loop_seconds)
            / (ours.setup_seconds + DEFAULT_TRAJECTORIES * our_seconds)
        )
    return statistics.median(steady), statistics.median(whole)


def compare(group: str) -> None:
    columns = [f"{process} {each}" for process in ("SIS", "SIR") for each in STRENGTHS]
    print_header("network and weights", *columns)
    for name, make in GRAPHS[group].items():
        pairs = make()
        for mixed in (False, True):
            title = f"{name}, {'mixed' if mixed else 'equal'}"
            cells = []
            with jobs_on(Workload(title, pairs, at_threshold(pairs, mixed), start=None)) as jobs:
                for jobs.work.process in ("sis", "sir"):
                    for strength in STRENGTHS:
                        steady, whole = leads(jobs, strength, 1 if group == "million" else ROUNDS)
                        cells.append(f"{steady:.1f} ({whole:.1f})")
            print_row(title, *cells)


if __name__ == "__main__":
    run_parts({group: partial(compare, group) for group in GRAPHS})
