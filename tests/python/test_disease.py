import numpy as np
import pytest
from scipy import stats

import transnn


@pytest.fixture
def run_with(karate):
    del karate["recovery"]
    return lambda **model: transnn.run(**karate, model=model)


def test_states_keep_the_order_of_their_dict(run_with):
    states = {
        "S": {"caught": "P"},
        "P": {"infectivity": 1, "period": np.array([0.25, 0.75]), "next": {"H": 0.1, "R": 0.9}},
        "R": {},
        "H": {"period": stats.gamma(4), "next": "R"},
    }
    result = run_with(states=states)
    shares = result.steps.filter(regex="^in_")
    assert list(shares) == ["in_S", "in_P", "in_R", "in_H"]
    assert np.allclose(shares.sum(axis=1), 1)
    assert (result.renewal >= result.lower).all()
    result.save("saved")
    assert transnn.load("saved").steps.equals(result.steps)


def test_the_bounds_alone_have_the_renewal_bound():
    found = transnn.bounds(
        network=[("a", "b", 0.5)], steps=2, initial="a", model={"infectious_period": [0.5, 0.5]}
    )
    assert found.transnn is None
    assert found.renewal[1].tolist() == [0.5, 0.5]


@pytest.mark.parametrize(
    ("frozen", "written"),
    [
        (stats.gamma(4, scale=1), {"distribution": "gamma", "mean": 4, "sd": 2}),
        (stats.geom(0.25), {"distribution": "geometric", "mean": 4}),
        (stats.randint(2, 4), [0, 0.5, 0.5]),
        (stats.uniform(2, 2), [0, 0.25, 0.5, 0.25]),
    ],
)
def test_a_scipy_distribution_is_the_period_that_a_file_can_say(run_with, frozen, written):
    result = run_with(process="sir", infectious_period=frozen)
    assert result.nodes.equals(run_with(process="sir", infectious_period=written).nodes)
    result.save("saved")
    assert (
        transnn.run("saved/experiment.toml").infected.sum(axis=1) == result.infected.sum(axis=1)
    ).all()


@pytest.mark.parametrize(
    ("frozen", "words"),
    [
        (stats.weibull_min(2), "over 5%"),
        (stats.halfcauchy(), "has the mean"),
        (stats.pareto(1.2), "shorter tail"),
        (stats.gamma, "not frozen"),
    ],
)
def test_a_distribution_that_is_no_period_is_refused(run_with, frozen, words):
    with pytest.raises(transnn.InputError, match=words):
        run_with(infectious_period=frozen)


@pytest.mark.parametrize("latency", [{"activation": 0.5}, {"latent_period": [0.5, 0.5]}])
def test_the_exact_law_has_the_share_of_each_state(latency):
    model = {"process": "seir", **latency}
    law = transnn.exact(network=[("a", "b", 0.8)], model=model, recovery=1, steps=2, initial="a")
    assert list(law.in_states) == ["S", "E", "I", "R"]
    assert [share[2] for share in law.in_states.values()] == pytest.approx([0.1, 0.2, 0.2, 0.5])


@pytest.mark.parametrize("solve", [transnn.exact, transnn.bounds])
def test_what_is_unconditional_refuses_a_given_final_size(solve):
    keys = {"network": [("a", "b", 0.8)], "recovery": 1, "steps": 2, "initial": "a"}
    with pytest.raises(transnn.InputError, match="given"):
        solve(**keys, given={"final_size": 2})
