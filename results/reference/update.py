#!/usr/bin/env python3
"""Runs every preset, and rewrites this folder and docs/images/report.png from the results.

Usage: results/reference/update.py [PROGRAM]. It needs the packages chromium and pngquant.
"""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent.parent

TABLES = ["steps.csv", "policies.csv", "scenarios.csv", "sweep.csv"]
CHECK_COLUMNS = [
    "verdict",
    "guaranteed",
    "decided_by",
    "p_value",
    "confirmed",
    "undecided",
    "violated",
    "mean_gap",
    "max_gap",
    "gap_closed",
]
OUTBREAK_FIGURES = ["take_off", "attack", "peak_height", "peak_step"]
# These presets are run again with the paper's rule alone, and these policies.
UNREFINED = {
    "control-cost": ["mdp", "transnn"],
    "control-large": ["transnn"],
    "paper": ["mdp", "transnn"],
}
# By the ids that they have in the report.
FIGURES = {
    "bound": ["prevalence"],
    "control-cost": ["map", "trade-off"],
    "control-large": ["floor"],
    "counterexample": ["node"],
    "extinction": ["prevalence"],
    "pair": ["gap-closed"],
    "paper": ["mdp-actions", "transnn-actions"],
    "seir-temporal": ["compartments"],
    "sir": ["attack", "final-size"],
    "threshold": ["radius"],
    "tight": ["gap"],
    "topology": ["quantity"],
}


def output_of(*command: str | Path) -> str:
    result = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if result.returncode != 0:
        sys.exit(f"{command[0]} ended with status {result.returncode}:\n{result.stderr}")
    return result.stdout


def chromium(folder: Path, action: str) -> str:
    # Chromium does not start as root with its sandbox.
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    return output_of(
        "chromium",
        "--headless",
        "--hide-scrollbars",
        "--window-size=1200,990",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        *as_root,
        action,
        (folder / "report.html").as_uri(),
    )


def save_figures(preset: str, folder: Path) -> None:
    page = chromium(folder, "--dump-dom")
    for figure in FIGURES[preset]:
        found = re.search(f'<figure id="{figure}".*?<svg(.*?)</div><figcaption', page, re.DOTALL)
        if found is None:
            sys.exit(f"the report of {preset} has no figure {figure}")
        svg = f'<svg xmlns="http://www.w3.org/2000/svg"{found[1]}\n'
        (HERE / f"{preset}-{figure}.svg").write_text(svg, encoding="utf-8")


def check_rows(preset: str, summary: dict[str, Any]) -> list[list[object]]:
    """A preset without checks gets one row that names none."""
    return [
        [
            preset,
            summary["draws_version"],
            summary["trajectories"],
            name,
            *(check.get(column) for column in CHECK_COLUMNS),
        ]
        for name, check in (summary["checks"] or {"": {}}).items()
    ]


def estimate_rows(preset: str, summary: dict[str, Any]) -> list[list[object]]:
    """The estimates of a run that none of its tables holds."""
    estimates = {name: (summary.get("outbreak") or {}).get(name) for name in OUTBREAK_FIGURES}
    if floor := (summary.get("control") or {}).get("floor"):
        estimates["floor"] = floor
        ends = {end: floor[f"approximate_{end}"] for end in ("lower", "upper")}
        estimates["approximate_floor"] = floor | ends
    return [
        [preset, name, estimate["value"], estimate["lower"], estimate["upper"]]
        for name, estimate in estimates.items()
        if estimate
    ]


def save_rows(name: str, header: list[str], rows: list[list[object]]) -> None:
    with open(HERE / name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def save_tables(name: str, folder: Path, tables: list[str]) -> None:
    for table in tables:
        if (folder / table).exists():
            shutil.copyfile(folder / table, HERE / f"{name}-{table}")


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else str(PROJECT / "build/transnn")
    for tool in [program, "chromium", "pngquant"]:
        if shutil.which(tool) is None:
            sys.exit(f"{tool} is missing; run ./dev build, and install chromium and pngquant")
    checks: list[list[object]] = []
    estimates: list[list[object]] = []
    with tempfile.TemporaryDirectory() as scratch:
        for line in output_of(program, "presets").splitlines():
            preset = line.split()[0]
            print(preset, flush=True)
            folder = Path(scratch, preset)
            output_of(program, "run", preset, "--out", folder)
            summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
            checks += check_rows(preset, summary)
            estimates += estimate_rows(preset, summary)
            save_tables(preset, folder, TABLES)
            if preset in FIGURES:
                save_figures(preset, folder)
        for preset, policies in UNREFINED.items():
            folder = Path(scratch, f"{preset}-unrefined")
            output_of(
                program,
                "run",
                preset,
                "--out",
                folder,
                "--set",
                "control.refine=false",
                "--set",
                f"control.policies={json.dumps(policies)}",
            )
            save_tables(folder.name, folder, ["policies.csv", "sweep.csv"])
        picture = Path(scratch, "report.png")
        chromium(Path(scratch, "outbreak"), f"--screenshot={picture}")
        output_of("pngquant", "--force", "--output", PROJECT / "docs/images/report.png", picture)
    save_rows(
        "checks.csv", ["preset", "draws_version", "trajectories", "check", *CHECK_COLUMNS], checks
    )
    save_rows("estimates.csv", ["preset", "estimate", "value", "lower", "upper"], estimates)


if __name__ == "__main__":
    main()
