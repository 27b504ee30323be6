"""Result folders for the tests, each made once by the real program."""

import atexit
import csv
import functools
import html
import itertools
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

PROGRAM = Path(os.environ["TRANSNN_PROGRAM"]).resolve()
ROOT = Path(tempfile.mkdtemp(prefix="transnn-report-"))
atexit.register(shutil.rmtree, ROOT)

ODD_LABELS = ["</script><img src=x>", "=1+1", "<!--<script>", 'a "b", c', "é&amp;{0}", "007"]

EXPERIMENTS = {
    "labels": f"""# <b>Odd</b> labels
        [network]
        links = {json.dumps([[a, b, 0.5] for a, b in itertools.pairwise(ODD_LABELS)])}
        [model]
        steps = 4
        recovery = 0.3
        [initial]
        nodes = ["{ODD_LABELS[0]}"]
        [control]
        beta = 0.3
        cost = 5
        policies = ["none", "transnn"]
        """,
    "three-keys": """
        [network]
        nodes = 30
        mean_degree = 4
        [model]
        steps = 10
        [initial]
        probability = 0.2
        [sweep]
        "model.recovery" = [0.6, 0.2, 0.4]
        "network.generator" = ["ring", "erdos-renyi"]
        "model.transmission" = { from = 0.02, to = 0.2, count = 4 }
        """,
    "one-case": """
        [network]
        generator = "erdos-renyi"
        nodes = 300
        mean_degree = 6
        [model]
        steps = 30
        transmission = 0.12
        recovery = 0.3
        [initial]
        nodes = ["0"]
        [validate]
        pair = true
        """,
}

SIR = ["one-case", "model.process=sir"]
# On a ring of degree 4 the spectral radius is 1 - recovery + 4 transmission.
CRITICAL = [
    "one-case",
    "network.generator=ring",
    "network.nodes=20",
    "network.mean_degree=4",
    "model.transmission=0.125",
    "model.recovery=0.5",
]
CONTROL = ["one-case", "network.nodes=40", "model.steps=10", "control.beta=0.3"]

# A name stands for a preset or one of the experiments above, with these settings.
SMALL_MEASURES = ["measures", "network.nodes=60", "network.blocks=4", "model.steps=30"]
SEEN = ["one-case", "network.nodes=12", "network.mean_degree=4", "model.steps=9"]
SEEN += ["model.transmission=0.3", "given.counts=[[2, 1], [4, 2], [6, 1]]"]
SEEN += ["given.tests=[[2, 1, 'positive']]", "initial.count=1"]
VARIANTS = {
    "seen": SEEN,
    "fit": [*SEEN, "fit.model.transmission=[0.05, 0.6]", "fit.model.recovery=[0.1, 0.6]"],
    "scenarios": [*SMALL_MEASURES, "output.groups=block"],
    "swept-budget": [*SMALL_MEASURES, "sweep.scenarios.vaccines.measures.vaccine.budget=[0, 5, 9]"],
    "spreaders": ["vaccines", "network.nodes=40", "network.blocks=2"],
    "swept-best": [
        "vaccines",
        "network.nodes=40",
        "network.blocks=2",
        'sweep.scenarios.best.measures.vaccine.order=["degree", "best"]',
        "sweep.scenarios.best.measures.vaccine.budget=[0, 10, 20]",
    ],
    "sampled": ["bound", "validate.exact=false"],
    "sampled-violation": ["counterexample", "validate.exact=false"],
    "unwritten-violation": ["counterexample", "validate.exact=false", "output.every=5"],
    "thinned": ["large", "network.nodes=5000", "output.every=1"],
    "huge": ["large", "network.nodes=20000", "output.every=1"],
    "long": ["extinction", "model.steps=3000", "validate.exact=false"],
    "control-sweep": ["control-cost", "network.nodes=4", "network.mean_degree=2"],
    "control-many": ["control-large", "network.nodes=600", "model.steps=15"],
    "no-nodes": ["one-case", "output.nodes=false"],
    "two-nodes": ["one-case", 'output.nodes=["7", "12"]'],
    "subcritical": ["one-case", "model.transmission=0.01"],
    "critical": CRITICAL,
    "undecided": [*CRITICAL, "validate.pair=false"],
    "sir": SIR,
    "sir-sweep": [*SIR, "network.nodes=60", "sweep.model.transmission=[0.02, 0.1, 0.3]"],
    "seirs": [
        "one-case",
        "network.nodes=7",
        "network.mean_degree=3",
        "model.process=seirs",
        "model.activation=0.5",
        "model.waning=0.1",
        "model.steps=10",
        "control.beta=0.3",
        "control.cost=5",
        'control.policies=["none", "ring"]',
    ],
    "floor": [*CONTROL, "control.cost=5", 'control.policies=["none", "ring", "index"]'],
    "no-floor": [
        *CONTROL,
        "control.cost=5",
        'control.policies=["ring"]',
        "model.reinfection=false",
    ],
    "scarce": ["paper", "control.budget=1", "output.capacity=2"],
    "risk": ["risk", "network.nodes=6", "sweep.control.risk=[0, 0.1, 0.5]"],
    "solving-time": ["solving-time", "sweep.network.nodes=[5, 8]", "sweep.model.steps=[4, 8, 12]"],
    "trade-off": [
        *CONTROL,
        "sweep.control.cost=[0.5, 2, 20]",
        'control.policies=["ring", "index"]',
    ],
}


def transnn(*arguments):
    return subprocess.run(
        [PROGRAM, *map(str, arguments)], cwd=ROOT, capture_output=True, text=True, timeout=600
    )


@functools.cache
def folder(name):
    source, *settings = VARIANTS.get(name, [name])
    if source in EXPERIMENTS:
        source = ROOT / f"{source}.toml"
        source.write_text(EXPERIMENTS[source.stem], encoding="utf-8")
    options = [word for setting in settings for word in ("--set", setting)]
    command = name if name in ("spreaders", "fit") else "run"
    size = ["--set", "sampling.effective_draws=200"] if name == "fit" else ["--trajectories", 2048]
    result = transnn(command, source, *size, "--out", ROOT / name, *options)
    assert result.returncode == 0, result.stderr
    return ROOT / name


def copy_of(name):
    return Path(shutil.copytree(folder(name), Path(tempfile.mkdtemp(dir=ROOT)) / name))


@functools.cache
def old_folder(name):
    """A folder of release 1.0, with a report by today's program."""
    path = shutil.copytree(Path(__file__).parents[1] / "format-1" / name, ROOT / f"old-{name}")
    result = transnn("report", path)
    assert result.returncode == 0, result.stderr
    return path


def rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def column(path, name):
    return [float(row[name]) for row in rows(path)]


def summary(path):
    return json.loads((path / "summary.json").read_text(encoding="utf-8"))


def section_text(path, name):
    """The words of one section of the report, as a reader without JavaScript has them."""
    page = (path / "report.html").read_text(encoding="utf-8")
    body = re.search(f'<section id="{name}".*?>(.*?)</section>', page, re.DOTALL)[1]
    return html.unescape(re.sub("<.*?>", "", body))


def numbers(text):
    found = re.findall(r"\u2212?\d[\d,]*(?:\.\d+)?(?:e[\u2212+-]?\d+)?", text)
    return [float(number.replace(",", "").replace("\N{MINUS SIGN}", "-")) for number in found]
