"""The kept results are those of today's program."""

from pathlib import Path

import pytest
from results import ROOT, rows, transnn

REFERENCE = Path(__file__).resolve().parents[3] / "results/reference"
REMEDY = "run results/reference/update.py, and bring docs/findings.md up to date"


def test_every_preset_is_kept():
    presets = {line.split()[0] for line in transnn("presets").stdout.splitlines()}
    assert {row["preset"] for row in rows(REFERENCE / "checks.csv")} == presets, REMEDY


def test_the_quick_presets_give_the_kept_numbers():
    for preset, table, column in [
        ("bound", "steps.csv", "prevalence"),
        ("temporal", "steps.csv", "prevalence"),
        ("paper", "policies.csv", "exact"),
    ]:
        path = ROOT / f"reference-{preset}"
        assert transnn("run", preset, "--out", path).returncode == 0
        kept = rows(REFERENCE / f"{preset}-{table}")
        for new, old in zip(rows(path / table), kept, strict=True):
            assert float(new[column]) == pytest.approx(float(old[column]), abs=5e-8), REMEDY
