"""Compares every node's final probability with graph-tool's, on published networks."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.stats import hypergeom

from timing import BUILD, print_header, print_row
from workloads import RECOVERY, STEPS, Numbers, Peer, Workload, at_strength, published

TRAJECTORIES = 400_000
PEER_TRAJECTORIES = 4000
# With these limits, the twelve comparisons raise a false alarm in under one run of 1,000.
MOST_STANDARD_ERRORS = 4
LEAST_P_VALUE = 1e-4


def final_probabilities(work: Workload) -> Numbers:
    with tempfile.TemporaryDirectory() as scratch:
        file, out = Path(scratch) / "network.csv", Path(scratch) / "out"
        work.write(file)
        line = [BUILD / "transnn", "run", "--quiet", "--network", file, "--out", out]
        line += ["--steps", STEPS, "--recovery", RECOVERY, "--trajectories", TRAJECTORIES]
        line += ["--set", "model.reinfection=false", "--set", f"initial.probability={work.start}"]
        subprocess.run(list(map(str, line)), check=True, stdout=subprocess.DEVNULL)
        with open(out / "nodes.csv", newline="") as rows:
            last = [row for row in csv.DictReader(rows) if int(row["step"]) == STEPS]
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


def main() -> None:
    random = np.random.default_rng(1)
    print_header("network", "prevalence, standard errors", "worst node's p", "with w 2% off")
    agrees = True
    for name in ("polblogs", "netscience", "power"):
        for mixed in (False, True):
            pairs = published(name)
            work = Workload(name, pairs, at_strength(pairs, 2, mixed))
            peer = Peer(work)
            states = np.concatenate([peer.run(random)[1] for _ in range(PEER_TRAJECTORIES)])
            ours = final_probabilities(work)
            wrong = final_probabilities(Workload(name, pairs, work.weights * 1.02))
            errors, wrong_errors = prevalence_errors(states, ours), prevalence_errors(states, wrong)
            p_value = worst_node_p_value(states, ours)
            row = f"{name}, {'mixed' if mixed else 'equal'}"
            print_row(row, f"{errors:.1f}", f"{p_value:.2g}", f"{wrong_errors:.1f}")
            agrees &= errors < MOST_STANDARD_ERRORS < wrong_errors and p_value > LEAST_P_VALUE
    sys.exit(0 if agrees else "transnn and graph-tool disagree, or a wrong model went unnoticed")


if __name__ == "__main__":
    main()
