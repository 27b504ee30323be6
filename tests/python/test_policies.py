"""Policies of the user's own, and the control problem by node."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import transnn

PATH = {
    "network": nx.relabel_nodes(nx.path_graph(5), lambda node: (node, "x")),
    "transmission": 0.5,
    "recovery": 0.3,
    "steps": 6,
    "initial": [(2, "x")],
    "trajectories": 3000,
}
CONTROL = {"beta": 0.3, "cost": 4}


def compare(*policies, control=None, **keys):
    control = CONTROL | (control or {}) | {"policies": list(policies)}
    return transnn.run(**PATH | keys, control=control)


def test_a_function_an_array_and_a_solution_are_policies(tmp_path):
    problem = {"budget": 2, "cost": dict.fromkeys(PATH["network"], 4) | {(0, "x"): 9.5}}
    mdp = transnn.solve_mdp(**PATH, control=CONTROL | problem)
    plan = transnn.solve_transnn(**PATH, control=CONTROL | problem)
    own = {"solved": mdp, "plan": plan, "array": plan.schedule}
    result = compare("mdp", "transnn", own, control=problem)
    table = result.policies.set_index("policy")[["cost", "q95", "vaccinations"]]
    assert table.loc["solved"].tolist() == table.loc["mdp"].tolist()
    assert table.loc["plan"].tolist() == table.loc["array"].tolist() == table.iloc[1].tolist()
    assert result.policies.exact[2] == pytest.approx(mdp.cost)
    result.save(tmp_path / "r")
    for copy in transnn.load(tmp_path / "r"), pickle.loads(pickle.dumps(result)):
        pd.testing.assert_frame_equal(copy.under("solved").costs, result.under("mdp").costs)
    with pytest.raises(transnn.InputError, match="no file can hold"):
        transnn.run(tmp_path / "r/experiment.toml")


def test_policies_is_an_argument_of_its_own():
    own = {"mine": lambda step, states: (states == 1) & (step < 5)}
    result = transnn.run(**PATH, control=CONTROL, policies=["infected", own])
    assert result.policies.policy.tolist() == ["infected", "mine"]
    assert result.policies.cost.nunique() == 1


def test_a_function_is_called_for_batches_and_sees_the_delay():
    shapes = []

    def mine(step, states):
        shapes.append(states.shape)
        return (states == 1) & (step < 5)

    result = compare("infected", {"mine": mine}, control={"delay": 2})
    assert result.policies.cost[0] == result.policies.cost[1]
    assert result.policies.cost[0] != compare("infected").policies.cost[0]
    assert {nodes for _, nodes in shapes} == {5}
    assert len(shapes) <= 6 * 5
    assert any("cannot repeat it" in notice for notice in result.summary["notices"])


def test_a_function_that_draws_has_no_exact_cost():
    random = np.random.default_rng(1)
    result = compare({"dice": lambda step, states: random.random(states.shape) < 0.5})
    assert result.verdict == "consistent"
    assert np.isnan(result.policies.exact[0])
    assert result.policies.vaccinations[0] == pytest.approx(15, abs=0.3)


def test_an_exception_of_the_function_ends_the_run():
    def fail(step, states):
        raise KeyboardInterrupt

    with pytest.raises(ZeroDivisionError):
        compare({"mine": lambda step, states: 1 / 0})
    with pytest.raises(KeyboardInterrupt):
        compare({"mine": fail})


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ({"mine": lambda step, states: states[0] == 1}, r"shape \(5,\)"),
        ({"mine": lambda step, states: states * 0.5}, "True and False"),
        ({"mine": lambda step, states: states >= 0}, "mine gives 5 doses at step 0"),
        ({"mine": np.ones((6, 5))}, "5 doses at step 0"),
        ({"mine": np.zeros((3, 5))}, "6 steps by 5 nodes"),
        ({"ring": np.zeros((6, 5))}, "another policy's"),
        ({"a/b": np.zeros((6, 5))}, "unfit"),
        (lambda step, states: states == 1, "needs a name"),
    ],
)
def test_an_unfit_policy_is_refused(policy, words):
    with pytest.raises(transnn.InputError, match=words):
        compare(policy, control={"budget": 2})


def test_an_mdp_for_other_nodes_is_refused():
    with pytest.raises(transnn.InputError, match="was solved for"):
        compare({"other": transnn.solve_mdp("paper")})


def test_the_solvers_take_the_design():
    design = {"design": {"model": {"transmission": 0.05}}}
    designed = transnn.solve_mdp(**PATH, control=CONTROL | design)
    assert designed.cost == transnn.solve_mdp(**PATH | {"transmission": 0.05}, control=CONTROL).cost


def test_the_design_may_be_a_network_in_memory(tmp_path):
    survey = PATH["network"].to_directed()
    survey.remove_edges_from([((3, "x"), (4, "x")), ((4, "x"), (3, "x")), ((0, "x"), (1, "x"))])
    recovery = dict.fromkeys(survey, 0.3) | {(1, "x"): 0.1}
    design = {"design": {"network": survey, "model": {"recovery": recovery}}}
    designed = transnn.solve_mdp(**PATH, control=CONTROL | design)
    alone = transnn.solve_mdp(**PATH | {"network": survey, "recovery": recovery}, control=CONTROL)
    assert designed.cost == alone.cost
    result = compare("mdp", control=design, out=tmp_path / "r")
    assert transnn.run(tmp_path / "r/experiment.toml").policies.equals(result.policies)
    sweep = {"control": {"design": {"model": {"transmission": [0.5, 0.01]}}}}
    grid = transnn.sweep(**PATH, control=CONTROL | design, policies=["mdp"], sweep=sweep)
    assert grid.table.cost_mdp[0] == result.policies.cost[0] != grid.table.cost_mdp[1]


def test_only_a_folder_is_said_not_to_resume(tmp_path, recwarn):
    own = {"mine": lambda step, states: states == 1}
    compare(own)
    assert not [warning for warning in recwarn if "function" in str(warning.message)]
    with pytest.warns(UserWarning, match="cannot be resumed"):
        compare(own, out=tmp_path / "r")
    with pytest.raises(transnn.InputError, match="holds results; use overwrite"):
        compare(own, out=tmp_path / "r")


def test_a_factor_by_step_is_controlled_as_links_that_vary():
    factors = [1, 1, 0, 3]
    steps = [PATH["network"].copy() for _ in range(6)]
    for step, graph in enumerate(steps):
        nx.set_edge_attributes(graph, min(1, 0.5 * factors[step % 4]), "weight")
    policies = "none", "mdp", "transnn", "ring"
    varying = compare(*policies, network=steps, transmission=None).policies
    by_step = compare(*policies, model={"transmission_factor": factors}).policies
    assert by_step.exact.tolist() == pytest.approx(varying.exact.tolist(), rel=1e-12)
    free = transnn.exact(**PATH, model={"transmission_factor": factors})
    assert by_step.exact[0] == pytest.approx(4 * free.probability[:-1].sum())


def test_nobody_need_start_infected_under_importation():
    result = transnn.run(**PATH | {"initial": []}, model={"importation": 0.25})
    assert result.exact[:2].tolist() == [[0] * 5, [0.25] * 5]
    with pytest.raises(transnn.InputError, match="nobody starts infected"):
        transnn.run(**PATH | {"initial": []})
