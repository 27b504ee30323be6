"""Spans, the calendar and a resolution, on a network in memory."""

import pandas as pd
import pytest

import transnn


@pytest.fixture
def ward():
    times = pd.to_datetime(["2024-01-01 09:00", "2024-01-01 15:00", "2024-01-02 09:00"])
    contacts = pd.DataFrame({"source": ["a", "b", "a"], "target": ["b", "c", "c"], "time": times})
    return {
        "network": {"data": contacts, "window": "1 h", "calendar": [1, 2, 0]},
        "transmission": 0.5,
        "recovery": "0.2 per day",
        "steps": "6 days",
        "initial": "a",
        "output": {"resolution": "2 days"},
    }


def test_tables_and_bounds_have_the_rows_of_a_resolution(ward):
    result = transnn.run(**ward, trajectories=100)
    assert result.steps.step.tolist() == result.kept_steps.tolist() == [0, 48, 96, 144]
    assert result.exact.shape == (4, 3)
    bounds = transnn.bounds(**ward)
    assert bounds.steps.step.tolist() == [0, 48, 96, 144]
    assert bounds.steps.transnn.tolist() == result.steps.transnn.tolist()


def test_a_file_of_values_takes_chances_per_day(tmp_path):
    file = tmp_path / "values.csv"
    file.write_text("node,value\na,0.75 per day\nb,0.25\n")
    keys = {"network": [("a", "b")], "transmission": 0, "initial": ["a", "b"], "steps": 1}
    law = transnn.exact(**keys, model={"recovery": file, "step_length": "12 h"})
    assert law.probability[1] == pytest.approx([0.5, 0.75])
    with pytest.raises(transnn.InputError, match="per day"):
        transnn.exact(**keys, recovery=1, model={"susceptibility": file, "step_length": "12 h"})


def test_a_plot_shows_clock_time(ward):
    plt = pytest.importorskip("matplotlib.pyplot")
    ax = transnn.run(**ward, trajectories=100).plot()
    assert ax.get_xlabel() == "time (days)"
    assert list(ax.lines[0].get_xdata()) == pytest.approx([0, 2, 4, 6])
    plt.close("all")
