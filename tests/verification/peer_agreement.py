"""Compares every node's final probability with graph-tool's, on published networks."""

import csv
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.stats import hypergeom
from timing import BUILD, print_header, print_row
from workloads import (
    ACTIVATION,
    RECOVERY,
    STEPS,
    WANING,
    Numbers,
    Peer,
    Workload,
    at_strength,
    published,
)

TRAJECTORIES = 400_000
PEER_TRAJECTORIES = 4000
# With immunity few are infected at the usual last step, so the comparison is made near the peak.
STEPS_WITH_IMMUNITY = 15
# With these limits, the 28 comparisons raise a false alarm in under one run of 1,000.
MOST_STANDARD_ERRORS = 4.2
LEAST_P_VALUE = 4e-5


def steps_of(work: Workload) -> int:
    return STEPS if work.process == "sis-strict" else STEPS_WITH_IMMUNITY


def model_keys(work: Workload) -> list[str]:
    if work.process == "sis-strict":
        return ["model.reinfection=false"]
    keys = [f"model.process={work.process}"]
    keys += [f"model.activation={ACTIVATION}"] if work.process.startswith("se") else []
    return keys + ([f"model.waning={WANING}"] if work.process.endswith("rs") else [])


def final_probabilities(work: Workload) -> Numbers:
    steps = steps_of(work)
    with tempfile.TemporaryDirectory() as scratch:
        file, out = Path(scratch) / "network.csv", Path(scratch) / "out"
        work.write(file)
        line = [BUILD / "transnn", "run", "--quiet", "--network", file, "--out", out]
        line += ["--steps", steps, "--recovery", RECOVERY, "--trajectories", TRAJECTORIES]
        for key in [*model_keys(work), f"initial.probability={work.start}"]:
            line += ["--set", key]
        subprocess.run(list(map(str, line)), check=True, stdout=subprocess.DEVNULL)
        with open(out / "nodes.csv", newline="") as rows:
            last = [row for row in csv.DictReader(rows) if int(row["step"]) == steps]
    return np.array([float(row["probability"]) for row in last])


def prevalence_errors(states: Numbers, ours: Numbers) -> float:
    """How far the prevalence lies from graph-tool's, in standard errors."""
    totals = states.mean(axis=1)
    error = totals.std() * np.sqrt(1 / len(states) + 1 / TRAJECTORIES)
    return float(abs(totals.mean() - ours.mean()) / error)


def worst_node_p_value(states: Numbers, ours: Numbers) -> float:
    """Fisher's exact test for each node, adjusted for the number of nodes."""
    theirs = states.sum(axis=0)
    law = hypergeom(TRAJECTORIES + len(states), theirs + np.rint(ours * TRAJECTORIES), len(states))
    tail = np.minimum(law.cdf(theirs), law.sf(theirs - 1)).min()
    return float(min(1, 2 * len(ours) * tail))


def agrees(work: Workload, random: np.random.Generator) -> bool:
    peer = Peer(work)
    runs = [peer.run(random, steps_of(work))[1] for _ in range(PEER_TRAJECTORIES)]
    states = (np.concatenate(runs) == 1).astype(np.float64)
    ours = final_probabilities(work)
    wrong = final_probabilities(replace(work, weights=work.weights * 1.02))
    errors, wrong_errors = prevalence_errors(states, ours), prevalence_errors(states, wrong)
    p_value = worst_node_p_value(states, ours)
    print_row(work.name, f"{errors:.1f}", f"{p_value:.2g}", f"{wrong_errors:.1f}")
    return errors < MOST_STANDARD_ERRORS < wrong_errors and p_value > LEAST_P_VALUE


def main() -> None:
    random = np.random.default_rng(1)
    print_header("network", "prevalence, standard errors", "worst node's p", "with w 2% off")
    cases = [(name, "sis-strict") for name in ("polblogs", "netscience", "power")]
    cases += [("power", process) for process in ("sir", "sirs", "seir", "seirs")]
    verdicts = []
    for name, process in cases:
        pairs = published(name)
        for mixed in (False, True):
            title = f"{process}, {name}, {'mixed' if mixed else 'equal'}"
            work = Workload(title, pairs, at_strength(pairs, 2, mixed), process=process)
            verdicts.append(agrees(work, random))
    if not all(verdicts):
        sys.exit("transnn and graph-tool disagree, or a wrong model went unnoticed")


if __name__ == "__main__":
    main()
