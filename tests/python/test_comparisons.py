"""The figures that compare scenarios and policies draw their tables."""

import numpy as np
import pytest

import transnn

plt = pytest.importorskip("matplotlib.pyplot")

TOWN = {
    "network": {"generator": "stochastic-block", "nodes": 40, "blocks": 2, "mean_degree": 6},
    "model": {
        "process": "sir",
        "mixing": {"by": "block", "values": {"1": {"0": 0}}},
        "step_length": "12 h",
    },
    "transmission": 0.15,
    "recovery": 0.3,
    "steps": 10,
    "initial": {"count": 2},
    "trajectories": 500,
    "scenarios": {
        "masks": {"model": {"transmission": 0.1}},
        "shots": {"measures": {"shot": {"susceptibility": 0, "budget": 10, "order": "degree"}}},
    },
}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def town():
    return transnn.run(**TOWN, output={"groups": "block", "transmissions": True})


def test_scenarios_stand_side_by_side(town):
    assert [bar.get_width() for bar in town.compare().patches] == list(40 * town.scenarios.averted)
    shots = town.scenario("shots")
    bars = town.compare(y="groups").patches[-2:]
    assert [bar.get_height() for bar in bars] == list(shots.groups.attack[-2:])
    course = town.compare(y="attack").lines[2]
    assert course.get_label() == "shots"
    assert np.array_equal(course.get_xydata(), np.c_[shots.steps.step / 2, shots.steps.attack])
    # The chances of reaching 1, 2, 3, ... nodes add up to the mean.
    sizes, chances = town.compare(y="final_size").lines[2].get_data()
    assert np.diff(sizes) @ chances[1:] == pytest.approx(40 * town.scenarios.attack[2])
    assert "still running at step 10 (5 days)" in " ".join(str(town).split())


def test_a_row_of_the_matrix_infects_its_columns(town):
    cells = town.plot(y="transmissions").images[0].get_array()
    assert cells[1, 0] == 0 < cells[0, 1]
    assert cells.sum() == pytest.approx(town.transmissions.infections.sum())


def test_policies_stand_beside_the_floor():
    result = transnn.run("paper", trajectories=2000)
    ax = result.compare()
    assert [bar.get_width() for bar in ax.patches] == list(result.policies.cost)
    assert 0 < ax.lines[-1].get_xdata()[0] <= result.summary["control"]["optimum"]


def test_a_sweep_has_a_line_for_each_scenario():
    grid = transnn.sweep(**TOWN, sweep={"scenarios.shots.measures.shot.coverage": [0.5, 1]})
    masks, shots = grid.plot().lines
    assert list(masks.get_ydata()) == list(grid.table.averted_masks)
    assert list(shots.get_ydata()) == list(grid.table.averted_shots)


def test_what_cannot_be_compared_is_refused(town):
    with pytest.raises(transnn.InputError, match="take_off"):
        town.compare(y="cost")
    with pytest.raises(transnn.InputError, match="nothing to compare"):
        transnn.run(**TOWN | {"scenarios": None}).compare()
