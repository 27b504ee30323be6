"""Compares every node's final probability with graph-tool's, on published networks."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from timing import BUILD, print_header, print_row
from workloads import RECOVERY, STEPS, Numbers, Peer, Workload, at_strength, published

TRAJECTORIES = 400_000
PEER_TRAJECTORIES = 4000
# In standard errors. Chance exceeds it at one of the 15,000 nodes about once in 2,000 runs.
LIMIT = 5.5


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


def errors_against(states: Numbers, ours: Numbers) -> tuple[float, float]:
    """How far the prevalence and the worst node lie from graph-tool's, in standard errors."""
    scale = 1 / len(states) + 1 / TRAJECTORIES
    totals = states.mean(axis=1)
    prevalence = abs(totals.mean() - ours.mean()) / (totals.std() * np.sqrt(scale))
    # The arcsine makes a count's variance independent of its mean, and its tails nearly normal.
    angles = np.arcsin(np.sqrt(states.mean(axis=0))) - np.arcsin(np.sqrt(ours))
    return float(prevalence), float(np.abs(angles).max() * 2 / np.sqrt(scale))


def main() -> None:
    random = np.random.default_rng(1)
    print_header("network", "prevalence, standard errors", "worst node", "prevalence, w 2% off")
    agrees = True
    for name in ("polblogs", "netscience", "power"):
        for mixed in (False, True):
            pairs = published(name)
            work = Workload(name, pairs, at_strength(pairs, 2, mixed))
            peer = Peer(work)
            states = np.concatenate([peer.run(random)[1] for _ in range(PEER_TRAJECTORIES)])
            prevalence, worst = errors_against(states, final_probabilities(work))
            wrong = Workload(name, pairs, work.weights * 1.02)
            wrong_prevalence = errors_against(states, final_probabilities(wrong))[0]
            print_row(
                f"{name}, {'mixed' if mixed else 'equal'}",
                *(f"{errors:.1f}" for errors in (prevalence, worst, wrong_prevalence)),
            )
            agrees &= max(prevalence, worst) < LIMIT < wrong_prevalence
    sys.exit(0 if agrees else "transnn and graph-tool disagree, or a wrong model went unnoticed")


if __name__ == "__main__":
    main()
