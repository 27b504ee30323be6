"""Single epidemics, groups and transmissions, as tables and figures."""

import itertools
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest

import transnn

OUTBREAK = {
    "network": {"generator": "stochastic-block", "nodes": 40, "mean_degree": 5},
    "model": {"process": "seir", "transmission": 0.2, "activation": 0.5, "recovery": 0.3},
    "initial": {"count": 1},
    "steps": 15,
    "trajectories": 300,
}
EVERYTHING = {"per_trajectory": True, "events": True, "groups": "block", "transmissions": True}
TABLES = ["trajectories", "events", "groups", "transmissions", "group_transmissions", "generations"]


@pytest.fixture(scope="module")
def recorded():
    return transnn.run(**OUTBREAK, output=EVERYTHING)


def test_curves_are_the_trajectories_that_the_tables_count(recorded):
    assert recorded.curves.shape == (300, 16)
    assert np.array_equal(recorded.curves.sum(axis=0), recorded.infected.sum(axis=1))
    assert np.array_equal(recorded.curves.max(axis=1), recorded.trajectories.peak)
    coarse = transnn.run(**OUTBREAK, output={"events": 7, "resolution": 4})
    assert np.array_equal(coarse.curves, recorded.curves[:7, [0, 4, 8, 12, 15]])
    plain = transnn.run(**OUTBREAK)
    assert plain.curves is None
    assert plain.events.empty


def test_rows_are_the_same_in_memory_on_disk_and_in_a_pickle(recorded, tmp_path):
    written = transnn.run(**OUTBREAK, output=EVERYTHING, out=tmp_path / "written")
    saved = recorded.save(tmp_path / "saved")
    for other in [written, transnn.load(saved), pickle.loads(pickle.dumps(written))]:
        for name in TABLES:
            pd.testing.assert_frame_equal(getattr(other, name), getattr(recorded, name))
    assert (saved / "events.csv").read_bytes() == (tmp_path / "written/events.csv").read_bytes()
    longer = OUTBREAK | {"trajectories": 400}
    resumed = transnn.run(**longer, output=EVERYTHING, out=saved, resume=True)
    assert resumed.events.equals(transnn.run(**longer, output=EVERYTHING).events)
    loaded = transnn.load(tmp_path / "written")
    shutil.copy(saved / "events.csv", tmp_path / "written")
    with pytest.raises(transnn.InputError, match="has been changed"):
        loaded.table("events.csv")


def test_nodes_stay_nodes_and_odd_labels_stay_text():
    odd = ['a "b", c', "=1+1", (1, 2), 7]
    result = transnn.run(
        network=list(itertools.pairwise(odd)),
        transmission=1,
        recovery=1,
        steps=3,
        model={"process": "sir"},
        initial={"nodes": [odd[0]]},
        output={"events": 1, "per_trajectory": 1},
        trajectories=5,
    )
    cases = result.events[result.events.state == "I"]
    assert cases.node.tolist() == odd
    assert cases.infector.tolist() == [None, *odd[:3]]
    assert result.trajectories.first_case.tolist() == [odd[0]]


def test_each_scenario_has_rows_of_the_baselines_major_outbreaks(tmp_path):
    masks = {"masks": {"measures": {"masks": {"contacts": 0.3}}}}
    result = transnn.run(**OUTBREAK, output=EVERYTHING, scenarios=masks, given={"final_size": 5})
    for whole in [result, transnn.load(result.save(tmp_path))]:
        own, baseline = (whole.scenario(name).trajectories for name in ["masks", "baseline"])
        assert own.trajectory.equals(baseline.trajectory)
        assert baseline.final_size.min() >= 5 > own.final_size.min()
        averted = (baseline.final_size - own.final_size).mean() / 40
        assert whole.scenarios.averted[1] == pytest.approx(averted)
    assert transnn.load(tmp_path / "scenarios/masks").events.equals(result.scenario("masks").events)


def test_plots_draw_each_quantity_in_a_colour_of_its_own(recorded):
    plt = pytest.importorskip("matplotlib.pyplot")
    attack = recorded.plot(y="attack").lines[0]
    assert np.array_equal(attack.get_ydata(), recorded.steps.attack)
    prevalence = recorded.plot().lines[0]
    assert attack.get_color() != prevalence.get_color()
    states = {line.get_label(): line for line in recorded.plot(y="states").lines}
    assert list(states) == ["S", "E", "I", "R"]
    assert states["I"].get_color() == prevalence.get_color()
    assert np.array_equal(recorded.plot(y="curves").lines[3].get_ydata(), recorded.curves[3])
    assert [line.get_label() for line in recorded.plot(y="groups").lines] == ["0", "1"]
    assert sum(bar.get_height() for bar in recorded.plot(y="final size").patches) == pytest.approx(
        1
    )
    assert np.array_equal(
        recorded.plot(y="incidence").lines[0].get_ydata(), recorded.steps.incidence
    )
    assert (
        recorded.plot(y="reproduction").lines[0].get_ydata()[0] == recorded.generations.offspring[0]
    )
    with pytest.raises(transnn.InputError, match="groups"):
        transnn.run(**OUTBREAK).plot(y="groups")
    with pytest.raises(transnn.InputError, match="final_size"):
        recorded.plot(y="size")
    plt.close("all")


def test_a_sweep_with_immunity_plots_the_attack_rate_against_short_labels():
    plt = pytest.importorskip("matplotlib.pyplot")
    tables = [{"by": "block", "values": {"0": factor, "1": 1}} for factor in (0.5, 2)]
    grid = transnn.sweep(**OUTBREAK, sweep={"model.susceptibility": tables})
    line = grid.plot().lines[0]
    assert np.array_equal(line.get_ydata(), grid.table.attack)
    assert list(line.get_xdata()) == ["0: 0.5", "0: 2"]
    assert str(grid).startswith("Attack rate")
    plt.close("all")


def test_a_notebook_without_the_frame_still_shows_the_summary(recorded):
    assert "Most at risk" in recorded._repr_html_().rpartition("</iframe>")[2]


def test_a_step_without_cases_has_no_reproduction_after_loading():
    keys = {"network": [(0, 1)], "transmission": 0, "recovery": 0, "steps": 2, "trajectories": 10}
    result = transnn.run(**keys, model={"importation": 1}, output={"transmissions": True})
    reproduction = transnn.load(result.save("saved")).steps["reproduction"]
    assert reproduction.isna().tolist() == [True, False, True]
