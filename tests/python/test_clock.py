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


def test_a_plot_shows_clock_time(ward):
    plt = pytest.importorskip("matplotlib.pyplot")
    ax = transnn.run(**ward, trajectories=100).plot()
    assert ax.get_xlabel() == "time (days)"
    assert list(ax.lines[0].get_xdata()) == pytest.approx([0, 2, 4, 6])
    plt.close("all")
