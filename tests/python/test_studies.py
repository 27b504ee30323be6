"""The whole studies in examples/studies reach their figures, and answers that make sense."""

import runpy
from pathlib import Path

import pytest

import transnn

plt = pytest.importorskip("matplotlib.pyplot")


@pytest.fixture
def study(project):
    def run(name):
        script = project / f"examples/studies/{name}.py"
        assert sum(map(bool, script.read_text().splitlines())) <= 25
        made = runpy.run_path(str(script))
        assert Path(f"{name}.pdf").read_bytes().startswith(b"%PDF")
        return made

    yield run
    plt.close("all")


def test_school(project):
    result = transnn.run(project / "examples/studies/school.toml")
    assert result.final_size.infected.min() >= 48
    # Steps 15 to 21 are the first weekend, when only importation infects.
    incidence = result.steps.set_index("step").incidence
    assert 0 < incidence[21] < 0.0003 < incidence[15]
    baseline, by_class, by_school = result.scenarios.itertuples()
    assert by_class.covered_closure < by_school.covered_closure
    for closed in by_class, by_school:
        assert closed.attack_upper < baseline.attack_lower


def test_hospital(study):
    made = study("hospital")
    routes = made["result"].group_transmissions.set_index(["source", "target"]).infections
    assert routes["NUR", "PAT"] > 3 * routes["PAT", "NUR"]
    assert made["first"].groups.set_index("group")["size"].idxmax() == "NUR"
    _, patients, best = made["result"].scenarios.itertuples()
    assert 0 < patients.averted_lower < patients.averted_upper < best.averted_lower


def test_spreaders(study):
    made = study("spreaders")
    assert made["ranking"].table["size"].corr(made["ranking"].table["degree"]) > 0.5
    attack = made["grid"].table.set_index(made["grid"].swept).attack
    assert attack["best"].is_monotonic_decreasing
    assert attack["best", 20] < attack["acquaintance", 20] < attack["best", 0]


def test_spreaders_leave_out_a_swept_vaccine():
    model = {"process": "sir", "transmission": 0.5, "recovery": 1, "steps": 5}
    keys = {"network": [("a", "b"), ("b", "c")], "model": model, "trajectories": 3000}
    vaccine = {"vaccine": {"susceptibility": 0, "order": "degree"}}
    with pytest.warns(transnn.Notice, match="the sweep"):
        swept = transnn.spreaders(
            **keys, measures=vaccine, sweep={"measures.vaccine.budget": [1, 2]}
        )
    assert swept.table.equals(transnn.spreaders(**keys).table)
    with pytest.raises(transnn.InputError, match=r"model\.steps"):
        transnn.spreaders(**keys | {"model": {"process": "sir"}}, sweep={"steps": [1, 2]})


def test_data(study):
    made = study("data")
    transmission = made["fit"].table.iloc[0]
    assert transmission.q95 - transmission.q05 < 0.1
    # The ring's neighbours of the tested nodes are far likelier than one in 200.
    assert made["seen"].first_cases.set_index("node").probability["22"] > 0.02
    assert made["hidden"].ever.min() > 0.2


def test_control(study):
    result = study("policy")["result"]
    index, mine = result.policies.itertuples()
    assert 0 < result.summary["control"]["floor"]["lower"] < index.upper < mine.lower
    assert index.over_capacity < mine.over_capacity
