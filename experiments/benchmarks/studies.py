"""Times the steps of five studies through C++, the program and Python, in processor seconds."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import BUILD, Settings, print_header, print_row

PYTHON = """
import sys, transnn
command, file = sys.argv[1:]
first_ten = lambda step, states: (states == 1) & (states.cumsum(axis=1) <= 10)
own = {"policies": ["index", {"mine": first_ten}]} if command == "own" else {}
print(getattr(transnn, "run" if own else command)(file, threads=1, **own))
"""
TOWN = """
network = {{ generator = "stochastic-block", nodes = {}, blocks = 10, mean_degree = 12 }}
initial.count = 2
model.transmission = 0.04
model.recovery = 0.25
"""
SIR: Settings = {"model.process": "sir", "model.steps": 100, "sampling.trajectories": 2000}
SCHOOL = SIR | {"model.importation": 1e-5, "given.final_size": 0.1, "output.groups": "block"}
for key, value in {"when.state": "I", "when.at_least": 3, "when.per": "block", "lasts": 7}.items():
    SCHOOL |= {f"scenarios.a.measures.closure.{key}": value}
SCHOOL |= {"scenarios.a.measures.closure.contacts": 0}
VACCINE = SIR | {"measures.v.susceptibility": 0.3}
HOSPITAL = VACCINE | {"measures.v.order": "best", "measures.v.budget": 10}
ORDERS = VACCINE | {"sweep.measures.v.order": ["random", "degree"], "output.points": False}
ORDERS |= {"sweep.measures.v.budget": [10, 40]}
CURVE = SIR | {"given.counts": [[2, 2], [4, 3], [6, 6], [8, 9]], "model.steps": 20}
CURVE |= {'fit."model.transmission"': [0.01, 0.1], 'fit."model.recovery"': [0.1, 0.5]}
TESTS = SIR | {"given.tests": [[12, node, "positive"] for node in (1, 2, 3)], "model.steps": 20}
TESTS |= {"given.specificity": 0.99, "sampling.trajectories": 100_000}
CONTROL: Settings = {"model.steps": 20, "sampling.trajectories": 2000, "output.capacity": 20}
CONTROL |= {"control.beta": 0.3, "control.cost": 10, "control.budget": 10}
CONTROL |= {"control.policies": ["index"]}
STEPS: dict[str, tuple[str, Settings]] = {
    "closures": ("run", SCHOOL),
    "infectors and ten vaccines": ("run", HOSPITAL | {"output.transmissions": True}),
    "spreaders": ("spreaders", ORDERS),
    "orders and budgets": ("sweep", ORDERS),
    "fit": ("fit", CURVE),
    "three tests": ("run", TESTS),
    "index and the floor": ("run", CONTROL),
    "with a policy of one's own": ("own", CONTROL),
}


def seconds(*line: object) -> float:
    before = os.times()
    subprocess.run(list(map(str, line)), check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


if __name__ == "__main__":
    os.environ["PYTHONPATH"] = str(BUILD / "python")
    print(f"Python starts in {seconds(sys.executable, '-c', 'import transnn'):.2f} s.")
    print_header("step", "nodes", "C++", "program, with its files", "Python, with its start")
    for name, (command, settings) in STEPS.items():
        for nodes in (200, 10_000):
            with tempfile.TemporaryDirectory() as scratch:
                file = Path(scratch) / "study.toml"
                keys = (f"{key} = {json.dumps(value)}\n" for key, value in settings.items())
                file.write_text(TOWN.format(nodes) + "".join(keys))
                library = seconds(BUILD / "benchmark_studies", command, file)
                line = (BUILD / "transnn", command, file, "--threads=1", f"--out={scratch}/out")
                program = "" if command == "own" else f"{seconds(*line):.2f}"
                python = seconds(sys.executable, "-c", PYTHON, command, file)
                print_row(name, f"{nodes:,}", f"{library:.2f}", program, f"{python:.2f}")
