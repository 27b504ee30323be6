"""Times fine-grained contacts, very many steps and a run's fixed cost, on one core.

Usage: contacts.py [PART ...] [--published FOLDER]

The networks are generated, roughly in the sizes of four published ones. With a folder that holds
the files named below, those are used instead. The part `cascade` needs the package cynetdiff.
"""

import argparse
import math
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from timing import BUILD, Command, Settings, print_header, print_row, run_program

ROUNDS = 3
TRAJECTORIES = 1_000_000
# Standard errors by which two mean sizes may differ; chance exceeds it under once in 1,000,000.
AGREEMENT = 5
LEAN: Settings = {"model.process": "sir", "initial.count": 1, "validate.bounds": False}


@dataclass(frozen=True)
class Record:
    """A published list of contacts, and the generator's keys for one of its size."""

    file: str
    seconds: int
    nodes: int
    mean_degree: int
    duration: int
    meetings: float


RECORDS = {
    "hospital": Record("hospital_lyon_contacts.dat.gz", 20, 75, 30, 17_376, 11),
    "school": Record("primaryschool.csv.gz", 20, 242, 69, 5_846, 5.8),
    "messages": Record("CollegeMsg.txt.gz", 300, 1_899, 15, 55_788, 3.2),
}
# A record, the transmission and the recovery.
ROWS = (
    ("hospital", 0.004, 0.0001),
    ("hospital", 0.03, 0.0001),
    ("school", 0.001, 0.0002),
    ("school", 0.01, 0.0002),
    ("messages", 0.2, 0.0002),
)


@dataclass
class Inputs:
    scratch: Path
    published: Path | None

    def generate(self, name: str, generator: str, **keys: float) -> Path:
        file = self.scratch / f"{name}.csv"
        line = [str(BUILD / "transnn"), "generate", "--quiet", f"--out={file}"]
        for key, value in {"generator": generator, **keys}.items():
            line += ["--set", f"network.{key}={value}"]
        if not file.exists():
            subprocess.run(line, check=True)
        return file

    def contacts(self, name: str) -> tuple[Path, int]:
        """The file, and the length of a step in its unit of time."""
        record = RECORDS[name]
        if self.published:
            return self.published / record.file, record.seconds
        keys = {
            key: getattr(record, key) for key in ("nodes", "mean_degree", "duration", "meetings")
        }
        return self.generate(name, "bursty", **keys), 1

    def static(self) -> Path:
        """A list of pairs of whole numbers."""
        if self.published:
            return self.published / "email-Enron.txt.gz"
        file = self.generate("static", "barabasi-albert", nodes=36_692, mean_degree=10)
        rows = [row for row in file.read_text().splitlines() if row[:1].isdigit()]
        file = file.with_suffix(".txt")
        file.write_text("".join(" ".join(row.split(",")[:2]) + "\n" for row in rows))
        return file


def require_agreement(name: str, ours: Command, size: float, error: float) -> None:
    attack, nodes = ours.summary["outbreak"]["attack"], ours.summary["network"]["nodes"]
    own_error = nodes * (attack["upper"] - attack["lower"]) / 8
    if abs(nodes * attack["value"] - size) > AGREEMENT * math.hypot(error, own_error):
        sys.exit(f"{name}: the mean sizes {nodes * attack['value']} and {size} disagree")


def events(inputs: Inputs) -> None:
    """SIR from one case against the two event-driven loops, and the whole command's overhead."""
    print_header(
        *("contacts", "transmission", "steps", "mean size", "sampling, s"),
        *("times as fast as by partner", "as by contact", "whole command over sampling"),
    )
    table = []
    for name, transmission, recovery in ROWS:
        file, window = inputs.contacts(name)
        settings = LEAN | {
            "network.file": str(file),
            "network.window": window,
            "model.transmission": transmission,
            "model.recovery": recovery,
            "sampling.trajectories": TRAJECTORIES,
            "output.resolution": math.ceil(RECORDS[name].duration / 100),
        }
        line = [BUILD / "benchmark_event_loop", file, window, transmission, recovery, 0.5]
        rounds = []
        for _ in range(ROUNDS):
            ours = run_program(1, settings)
            figures = [ours.sampling_seconds]
            for answer in subprocess.check_output(list(map(str, line)), text=True).splitlines():
                seconds, size, error = map(float, answer.split())
                require_agreement(name, ours, size, error)
                figures.append(seconds * TRAJECTORIES / ours.sampling_seconds)
            rounds.append([*figures, ours.seconds / ours.sampling_seconds])
        table.append(np.median(rounds, axis=0))
        steps = f"{ours.summary['steps']:,}"
        print_row(name, transmission, steps, f"{size:.3g}", *(f"{x:.2f}" for x in table[-1]))
    means = [f"{statistics.geometric_mean(column):.2f}" for column in np.transpose(table)[1:]]
    print_row("**geometric mean**", "", "", "", "", *means)


def finer(inputs: Inputs) -> None:
    """The same epidemic on a static network, in ten and a hundred times the steps."""
    print_header("process", "sampling of 100 steps, s", "1,000 over 100", "10,000 over 1,000")
    file = inputs.static()
    for process, rates in (("sir", {}), ("seir", {"model.activation": 0.5})):
        chances = {"model.transmission": 0.008, "model.recovery": 0.2} | rates
        seconds = []
        for factor in (1, 10, 100):
            settings = LEAN | {key: chance / factor for key, chance in chances.items()}
            settings |= {
                "network.file": str(file),
                "model.process": process,
                "model.steps": 100 * factor,
                "output.resolution": factor,
                "output.nodes": False,
            }
            runs = [run_program(1, settings).sampling_seconds for _ in range(ROUNDS)]
            seconds.append(statistics.median(runs))
        ratios = (f"{seconds[place + 1] / seconds[place]:.2f}" for place in (0, 1))
        print_row(process.upper(), f"{seconds[0]:.3f}", *ratios)


def cascade(inputs: Inputs) -> None:
    """The whole command against a CyNetDiff script, for 100,000 epidemics at the threshold."""
    print_header("outputs", "transnn, s", "CyNetDiff, s", "times as fast")
    file = inputs.static()
    degrees = np.bincount(np.unique(np.sort(np.loadtxt(file, dtype=np.int64)), axis=0).ravel())
    threshold = float(degrees.sum() / (degrees * (degrees - 1)).sum())
    settings = LEAN | {
        "network.file": str(file),
        "model.transmission": threshold,
        "model.recovery": 1,
        "model.steps": 50,
    }
    script = Path(__file__).with_name("cynetdiff_peer.py")
    line = ["taskset", "-c", "0", sys.executable, str(script), str(file), str(threshold), "100000"]
    outputs: dict[str, Settings] = {
        "no bounds and no nodes.csv": {"output.nodes": False},
        "default": {"validate.bounds": True},
    }
    for title, keys in outputs.items():
        rounds = []
        for _ in range(ROUNDS):
            ours = run_program(1, settings | keys)
            start = time.perf_counter()
            size, error = map(float, subprocess.check_output(line).split())
            seconds = time.perf_counter() - start
            require_agreement(title, ours, size, error)
            rounds.append((ours.seconds, seconds, seconds / ours.seconds))
        print_row(title, *(f"{figure:.3g}" for figure in np.median(rounds, axis=0)))


def year(inputs: Inputs) -> None:
    """A year of school weeks at 20 s a step, with a row a day."""
    print_header("bounds", "steps", "whole command, s", "sampling, s", "peak memory, MB")
    file, window = inputs.contacts("school")
    settings = LEAN | {
        "network.file": str(file),
        "network.window": window,
        "network.start": 0,
        "network.calendar": [1, 2, 1, 2, 1, 0, 0],
        "model.step_length": "20 s",
        "model.steps": "365 days",
        "model.transmission": 0.001,
        "model.recovery": "0.25 per day",
        "output.resolution": "1 day",
    }
    for bounds in (False, True):
        ours = run_program(1, settings | {"validate.bounds": bounds})
        figures = (ours.seconds, ours.sampling_seconds, ours.peak_bytes / 1e6)
        print_row(bounds, f"{ours.summary['steps']:,}", *(f"{figure:.3g}" for figure in figures))


PARTS: dict[str, Callable[[Inputs], None]] = {
    part.__name__: part for part in (events, finer, cascade, year)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=" ".join(PARTS))
    parser.add_argument("--published", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    if not set(arguments.parts) <= set(PARTS):
        parser.error(f"the parts are: {' '.join(PARTS)}")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or PARTS:
            PARTS[name](Inputs(Path(folder), arguments.published))
