"""Measures and scenarios, as dicts and functions."""

import pickle

import networkx as nx
import pandas as pd
import pytest

import transnn

RING = {
    "network": nx.relabel_nodes(nx.cycle_graph(8), lambda node: (node, "x")),
    "model": {"process": "sir"},
    "transmission": 0.6,
    "recovery": 0.4,
    "steps": 8,
    "initial": [(0, "x")],
    "trajectories": 2000,
}
VACCINE = {"susceptibility": 0, "budget": 2, "order": [(1, "x"), (7, "x"), (3, "x")]}


def test_a_scenario_is_a_whole_result_in_memory_in_a_folder_and_in_a_pickle(tmp_path):
    result = transnn.run(
        **RING, scenarios={"ring 0.5": {"measures": {"shot": VACCINE}}, "same": {}}
    )
    table = result.scenarios.set_index("scenario")
    assert table.index.tolist() == ["baseline", "ring 0.5", "same"]
    assert table.attack["ring 0.5"] == 1 / 8
    assert table.averted["same"] == 0
    ring = result.scenario("ring 0.5")
    assert ring.table("measures/shot.csv").node.tolist() == [(1, "x"), (7, "x")]
    assert (result.scenario("baseline").infected == result.infected).all()
    for other in transnn.load(result.save(tmp_path / "r")), pickle.loads(pickle.dumps(result)):
        pd.testing.assert_frame_equal(other.scenarios, result.scenarios)
        assert (other.scenario("ring 0.5").infected == ring.infected).all()
        assert other.scenario("ring 0.5").save(tmp_path / "alone", overwrite=True).is_dir()
    assert transnn.run(tmp_path / "r/scenarios/ring 0.5/experiment.toml").summary["measures"]
    with pytest.raises(transnn.InputError, match=r"baseline, ring 0\.5, same"):
        result.scenario("other")


def test_none_removes_a_measure_from_a_scenario():
    result = transnn.run(
        **RING, measures={"shot": VACCINE}, scenarios={"without": {"measures": {"shot": None}}}
    )
    assert result.scenarios.covered_shot.tolist() == [16, 0]
    assert result.scenarios.averted_upper[1] < 0


def test_a_function_fires_as_the_trigger_that_it_spells():
    def all_at_two(step, states):
        return ((states == 1).sum(axis=1, keepdims=True) >= 2).repeat(states.shape[1], axis=1)

    def scenario(when):
        return {"measures": {"close": {"when": when, "contacts": 0.3, "lasts": 2}}}

    scenarios = {"own": scenario(all_at_two), "plain": scenario({"state": "I", "at_least": 2})}
    result = transnn.run(**RING, scenarios=scenarios)
    assert result.scenarios.averted_lower[1] > 0
    assert (result.scenario("own").infected == result.scenario("plain").infected).all()
    assert result.scenarios.covered_close[1] == result.scenarios.covered_close[2]


def test_a_part_of_a_measure_can_be_swept():
    grid = transnn.sweep(
        **RING,
        measures={"shot": {"susceptibility": 0, "who": VACCINE["order"]}},
        sweep={"measures": {"shot": {"budget": [0, 2]}}},
    )
    assert grid.table.covered_shot.tolist() == [0, 16]
    assert grid.table.attack[1] == 1 / 8
    assert "shot has a budget of 0" in str(grid.point(0))


def test_a_part_of_a_measure_is_swept_in_any_order_of_the_arguments():
    measures = {"shot": VACCINE | {"when": {"step": 0}}}
    sweep = {"measures.shot.budget": [1, 2], "measures.shot.when.step": [0, 7]}
    for keys in {"sweep": sweep, "measures": measures}, {"measures": measures, "sweep": sweep}:
        assert transnn.sweep(**keys, **RING).table.covered_shot.tolist() == [8, 1, 16, 2]


def test_a_scenario_without_immunity_has_its_own_final_sizes():
    keys = {"network": [(0, 1)], "transmission": 1, "recovery": 1, "steps": 3, "initial": [0]}
    result = transnn.run(
        **keys,
        model={"process": "sir"},
        output={"take_off": 2},
        scenarios={"again": {"model": {"process": "sis", "transmission_factor": [1, 0]}}},
        trajectories=10,
    )
    again = transnn.load(result.save("saved")).scenario("again")
    assert again.final_size.to_numpy().tolist() == [[2, 10]]
    assert result.scenarios["take_off"].tolist() == [1, 1]
