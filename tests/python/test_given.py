"""Tests, counts and fits, on a network in memory."""

import pickle

import numpy as np
import pandas as pd
import pytest

import transnn

PATH = {
    "network": [((0, 0), (0, 1)), ((0, 1), (1, 1))],
    "model": {"process": "sir"},
    "recovery": 0.3,
    "steps": 5,
    "initial": {"count": 1},
}


def test_a_table_of_tests_conditions_the_run_and_the_exact_law():
    tests = pd.DataFrame({"node": [(1, 1), (0, 0)], "step": [1, 1], "result": [True, False]})
    result = transnn.run(**PATH, transmission=0.5, given={"tests": tests}, trajectories=4000)
    law = transnn.exact(
        **PATH, transmission=0.5, given={"tests": [(1, (1, 1), "+"), (1, (0, 0), "-")]}
    )
    assert law.log_likelihood == pytest.approx(np.log((0.7 + 0.25) / 3))
    assert result.summary["given"]["log_likelihood"]["exact"] == pytest.approx(law.log_likelihood)
    first = result.first_cases.iloc[0]
    assert first["node"] == (1, 1)
    assert first["lower"] < 0.7 / 0.95 < first["upper"]
    assert result.plot(y="first_cases").get_xlabel() == "node"


@pytest.mark.filterwarnings("ignore::transnn.Notice")
def test_counts_may_be_a_series_by_date_or_a_dict():
    by_date = pd.Series([1, np.nan, 1], index=pd.date_range("2024-03-01", periods=3))
    forms = [{"counts": by_date, "offset": 1}, {"counts": {1: 1, 2: None, 3: 1}}]
    one, other = (transnn.run(**PATH, transmission=0.5, given=f, trajectories=2000) for f in forms)
    assert one.forecast.equals(other.forecast)
    assert one.forecast["step"].tolist() == [1, 2, 3, 4, 5]
    assert one.plot(y="forecast").get_ylabel() == "count of new cases"


@pytest.mark.filterwarnings("ignore::transnn.Notice")
def test_counts_may_be_indexed_by_step_or_period_or_be_records():
    def likelihood(counts, offset=0):
        given = {"counts": counts, "offset": offset}
        return transnn.exact(**PATH, transmission=0.5, given=given).log_likelihood

    expected = likelihood({1: 1, 2: 0})
    assert likelihood(pd.DataFrame({"cases": [1, 0]}, index=[1, 2])) == expected
    assert likelihood([{"step": 1, "count": 1}, {"step": 2, "count": 0}]) == expected
    assert likelihood(pd.Series([1, 0], pd.period_range("2024-03-01", periods=2)), 1) == expected


def test_a_fit_has_tables_and_plots_and_is_stored(tmp_path):
    priors = {
        "transmission": (0.05, 0.5),
        "given.reporting": {"from": 0.1, "to": 1, "scale": "log"},
    }
    with pytest.warns(transnn.Notice, match="presses against"):
        found = transnn.fit(
            **PATH,
            given={"counts": {1: 2}},
            fit=priors,
            sampling={"effective_draws": 100},
            out=tmp_path / "fit",
        )
    assert (
        found.table["key"].tolist()
        == list(found.posterior)
        == ["model.transmission", "given.reporting"]
    )
    assert len(found.posterior) == int(found.effective_draws) >= 100
    assert found.first_cases["node"].iloc[0] == (0, 1)
    assert found.plot(x="transmission").get_xlabel() == "model.transmission"
    assert found.doubts
    assert found.plot().get_ylabel() == "count of new cases"
    assert found.plot(x="model.transmission", y="given.reporting").get_ylabel() == "given.reporting"
    for copy in transnn.load(tmp_path / "fit"), pickle.loads(pickle.dumps(found)):
        assert copy.posterior.equals(found.posterior)
        assert copy.forecast.equals(found.forecast)


@pytest.mark.filterwarnings("ignore::transnn.Notice")
def test_a_pair_of_chances_per_day_is_a_prior_whose_figure_has_their_unit():
    found = transnn.fit(
        network=[("a", "b")],
        initial="a",
        model={"recovery": 1, "steps": 1, "step_length": "1 h"},
        given={"counts": {1: 1}},
        fit={"transmission": ("0.5 per day", "0.9 per day")},
        sampling={"effective_draws": 20},
    )
    assert found.posterior["model.transmission"].between(0.5, 0.9).all()
    assert found.plot(x="model.transmission").get_xlabel() == "model.transmission (per day)"


@pytest.mark.parametrize(
    ("process", "given", "refusal"),
    [
        ("sir", {"counts": {1: 12, 2: 12}}, "24 cases by this row, since it has only 3 nodes"),
        ("sir", {"counts": {1: 2, 2: 2}, "noise": "binomial"}, "4 cases by this row"),
        ("sir", {"counts": {1: 24}, "counted": "I"}, "this count, since"),
        ("sir", {"counts": {1: 900}, "noise": "negative-binomial", "dispersion": 1}, "this count"),
        ("sis", {"counts": {2: 60}}, "this count, since"),
    ],
)
def test_a_fit_refuses_counts_that_need_more_nodes(process, given, refusal):
    keys = PATH | {"model": {"process": process}, "given": given}
    with pytest.raises(transnn.InputError, match=refusal):
        transnn.fit(**keys, fit={"transmission": (0.1, 0.9)})


def test_a_fit_takes_large_counts_that_its_priors_can_explain():
    priors = {"given.reporting": {"from": 0.01, "to": 100, "scale": "log"}}
    keys = PATH | {"transmission": 1, "initial": [(0, 0)], "given": {"counts": {1: 40}}}
    result = transnn.fit(**keys, fit=priors, sampling={"effective_draws": 200})
    # The one new case gives the posterior Gamma(40, 1). The margin is five standard errors.
    assert result.table["q50"][0] == pytest.approx(39.67, abs=2.8)


def test_rejection_that_keeps_nothing_points_to_the_pilot():
    keys = PATH | {"transmission": 0, "given": {"counts": {1: 1}}}
    with pytest.raises(
        transnn.InputError, match=r"no trajectory agreed.*remove sampling.particles"
    ):
        transnn.run(**keys, sampling={"particles": 1, "trajectories": 50})


def test_a_saved_sweep_lets_each_point_choose_its_trajectories_again():
    keys = PATH | {"network": [(0, 1), (1, 2)], "given": {"counts": {1: 2}}}
    first = transnn.sweep(**keys, sweep={"transmission": [0.1, 1]}, out="first")
    assert first.table["trajectories"].tolist() != [100_000] * 2
    assert transnn.sweep("first/experiment.toml").table.equals(first.table)
