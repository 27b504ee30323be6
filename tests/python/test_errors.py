"""Bad input raises `InputError`, which names the argument."""

import contextlib
import pickle
import random
import warnings
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import transnn

ENDLESS = []
ENDLESS.append(ENDLESS)


@pytest.mark.parametrize(
    ("argument", "value", "words"),
    [
        ("transmission", 1.5, "between 0 and 1"),
        ("transmission", float("nan"), "between 0 and 1"),
        ("transmission", "0.1", "number"),
        ("transmission", 1j, "complex"),
        ("recovery", {0: 0.5}, "recovery"),
        ("recovery", [0.5, 0.5], "dict by node"),
        ("recovery", np.ma.masked_equal(np.arange(34) / 34, 0), "masked"),
        ("recovery", pd.Series(0.5, [*range(34), 3]), "node 3 twice"),
        ("recovery", set(np.linspace(0, 1, 34)), "no order"),
        ("transmission", np.ma.masked, "masked"),
        ("initial", pd.Series({5: 1, 6: 0}), "index"),
        ("initial", pd.Series({0: 16, 33: 17}), "index"),
        ("initial", {"fraction": 0.2}, "probability"),
        ("control", {"beta": 0, "cost": 1, "schedule": pd.DataFrame({"dose": [1]})}, "vaccinate"),
        ("network", np.ma.masked_equal(np.eye(2), 0), "masked"),
        ("network", [nx.Graph([(0, 1, {"time": 1})])], "step 0.*no times"),
        ("network", {"data": nx.path_graph(2), "header": True}, "network.header"),
        ("network", {"data": np.eye(2), "bipartite": True}, "DataFrame"),
        ("steps", 2.5, "whole"),
        ("steps", ENDLESS, "list"),
        ("seed", 2**64, "2\\^63"),
        ("seed", -1, "at least 0"),
        ("trajectories", 0, "at least 1"),
        ("initial", [99], "99"),
        ("initial", 0.1, "probability"),
        ("initial", np.arange(34) == 5, "flag for each node"),
        ("initial", np.eye(34)[5], "flag for each node"),
        ("initial", [True], "flag for each node"),
        ("name", 7, "text"),
        ("threads", 0, "whole number"),
        ("threads", 1.5, "whole number"),
        ("progress", "yes", "function"),
        ("model", "sir", "dict"),
        ("model", {"proces": "sir"}, "model.process"),
        ("model", {"steps": 3}, "also given by steps"),
        ("control", {"beta": 2, "cost": 1}, "control.beta"),
        ("out", "a\0b", "name of a file"),
        ("resume", True, "out="),
        ("network", 7, "cannot take"),
        ("network", [], "empty"),
        ("network", nx.Graph(), "no nodes"),
        ("network", np.ones((2, 3)), "square"),
        ("network", np.array([[0, np.nan], [1, 0]]), r"\(0, 1\) is nan"),
        ("network", np.array([["a"]]), "real numbers"),
        ("network", scipy.sparse.coo_array((10**9, 10**9)), "limit"),
        ("network", [[0, 1], [1, 0]], "matrix"),
        ("network", [(0, 1), (1, 2, 0.5)], "link 2"),
        ("network", nx.Graph([(0, 1, {"weight": "heavy"})]), "heavy"),
        ("network", [nx.path_graph(2), "b.csv"], "cannot take"),
        ("network", {"data": nx.path_graph(2), "weight_column": "w"}, "weight_column"),
        ("network", {"data": nx.path_graph(2), "dircted": True}, "network.directed"),
        ("network", {"data": nx.path_graph(2), "file": "a.csv"}, "keep one"),
        ("network", pd.DataFrame({"source": [0, 1], "target": [1, None]}), r"iloc\[1\]"),
        ("network", pd.DataFrame({"i": ["a\nb", "c"], "j": ["c", None]}), r"iloc\[1\]"),
        ("network", {"data": nx.path_graph(2), "directed": True}, "undirected"),
        ("network", nx.Graph([(0, 1, {"t": "friend"})]), "link 1.*friend"),
    ],
)
def test_an_error_names_its_argument(karate, argument, value, words):
    with pytest.raises(transnn.InputError, match=f"(?s)argument {argument}: .*{words}"):
        transnn.run(**karate | {argument: value})


def test_calls_that_cannot_be_served(karate):
    for call, words in [
        (lambda: transnn.run(), "argument network"),
        (lambda: transnn.run(karate["network"]), "network="),
        (lambda: transnn.run("papre"), "paper"),
        (lambda: transnn.run("threshold"), "transnn.sweep"),
        (lambda: transnn.sweep("paper"), "nothing is swept"),
        (lambda: transnn.sweep("paper", sweep={"network": [nx.Graph()]}), "only files"),
        (lambda: transnn.run("paper", process="sir"), 'model={"process"'),
        (lambda: transnn.run("paper", transmision=0.1), "transmission"),
        (lambda: transnn.run("paper", network="absent.csv"), "absent.csv"),
        (lambda: transnn.load("absent"), "absent"),
        (lambda: transnn.exact(**karate), "34"),
        (lambda: transnn.fit_index(**karate), "argument control"),
        (lambda: transnn.run(**karate).under("mdp"), "argument policy"),
        (lambda: transnn.run(**karate).table("sweep.csv"), "nodes.csv"),
    ]:
        with pytest.raises(transnn.InputError, match=words):
            call()


def amended(keys, remedy):
    """The arguments as a user would have them after following the remedy."""
    keys = dict(keys)
    for name, value in remedy.arguments.items():
        given = keys.get(name)
        if name == "network" and not isinstance(given, dict):
            given = {"data": given}
        keys[name] = given | value if isinstance(given, dict) and isinstance(value, dict) else value
    return keys


def follow_remedies(keys, patience=3):
    """Every remedy that has its values leads to a run, perhaps by way of further remedies."""
    try:
        transnn.run(**keys)
    except transnn.InputError as error:
        message, offered = str(error), error.remedies
    else:
        return 0
    assert "--" not in message
    whole = [r for r in offered if r.settings and ... not in r.settings.values()]
    assert whole, message
    assert patience > 0, message
    for remedy in whole:
        assert all(f"{name}=" in message for name in remedy.arguments)
        follow_remedies(amended(keys, remedy), patience - 1)
    return len(whole)


CONTACTS = pd.DataFrame({"i": [0, 1], "j": [1, 2], "time": [0, 3599]})


@pytest.mark.parametrize(
    "change",
    [
        {"initial": None},
        {"initial": 0.1},
        {"network": [(0, 1, 0), (1, 2, 1)], "steps": 1},
        {"network": [[0, 1], [1, 0]]},
        {"network": np.array([[0, 1], [1, 2], [2, 3]])},
        {"network": np.triu(np.ones((5, 5)), 1)},
        {"network": nx.MultiGraph([(0, 1, {"weight": 0.2}), (0, 1, {"weight": 0.3})])},
        {"network": CONTACTS, "steps": None},
        {"network": {"data": CONTACTS, "window": pd.Timedelta("1min")}, "steps": None},
        {"network": CONTACTS.rename(columns={"time": "wave"}), "steps": 1},
        {"network": np.eye(3) + 0.5 * (1 - np.eye(3)), "recovery": None},
        {"network": nx.Graph([(0, 1, {"year": 2001}), (1, 2, {"year": 2002})]), "steps": 1},
        {"out": "taken"},
        {"out": "taken", "resume": True, "seed": 2},
    ],
)
def test_each_remedy_works_as_offered(karate, change):
    karate["trajectories"] = 64
    transnn.run(**karate, out="taken")
    assert follow_remedies(karate | change) > 0


def test_an_error_has_its_parts_in_pythons_terms(karate):
    with pytest.raises(transnn.InputError) as caught:
        transnn.run(**karate | {"recovery": 1.2})
    assert (caught.value.place, caught.value.key) == ("argument recovery", "model.recovery")
    for change, words in [
        ({"steps": None}, "steps="),
        ({"transmission": None}, "transmission="),
        ({"control": {"cost": 2}}, 'control={"beta": '),
        ({"network": np.ones((3, 2))}, 'network={"data": ..., "columns": ["source", "target"]}'),
    ]:
        with pytest.raises(transnn.InputError) as caught:
            transnn.run(**karate | change)
        again = pickle.loads(pickle.dumps(caught.value))
        assert words in str(again)
        assert again.remedies == caught.value.remedies != []


def test_notices_of_a_network_in_memory_speak_of_its_rows(karate):
    rows = [(0, 1, 0.5), (1, 2, 0)]
    frame = pd.DataFrame(rows, columns=["source", "target", "weight"])
    for network, place in (rows, "link 2"), (frame, "iloc[1]"):
        notices = " ".join(transnn.run(**karate | {"network": network}).notices)
        assert place in notices
        assert "file" not in notices


def test_errors_are_value_errors_that_pickle():
    error = pickle.loads(pickle.dumps(transnn.InputError("why")))
    assert isinstance(error, ValueError)
    assert str(error) == "why"


def test_a_folder_that_cannot_be_written(karate):
    Path("file").write_text("")
    with pytest.raises((OSError, transnn.InputError), match="file"):
        transnn.run(**karate).save("file/below")


def test_notices_are_warnings_at_the_callers_line():
    Path("a.csv").write_text("source,target,weight\na,b,0\nb,c,1\n")
    keys = {"network": "a.csv", "transmission": 0.5, "recovery": 0.5, "steps": 2, "initial": "a"}
    with pytest.warns(transnn.Notice) as caught:
        result = transnn.run(**keys)
    assert [str(warning.message) for warning in caught] == result.notices
    assert {warning.filename for warning in caught} == {__file__}
    warnings.simplefilter("error", transnn.Notice)
    with pytest.raises(transnn.Notice):
        transnn.run(**keys, trajectories=10**11)


def test_a_failed_check_is_a_warning(karate):
    Path("bound.csv").write_text("step,node,value\n1,0,0.01\n")
    with pytest.warns(transnn.Notice, match="violated"):
        result = transnn.run(**karate, validate={"bound": "bound.csv", "require_bound": True})
    assert result.failed


def test_no_value_of_any_key_does_worse_than_raise_input_error():
    odd = [None, True, -1, 0, 2, 0.5, 1e308, -np.inf, np.nan, 10**5000, Fraction(1, 3), "", "\0"]
    odd += ["\ud800", "\udc80", b"\xff", Path(), [], [[]], [None], {}, {1: {}}, ENDLESS, object()]
    odd += [np.array(1), np.zeros(0), np.eye(2), np.datetime64("2024"), pd.DataFrame(), pd.NA]
    networks = [nx.path_graph(3), pd.DataFrame({"i": [0, 1], "j": [1, 2]}), 1 - np.eye(3)]
    choose = random.Random(1).choice
    for key in [*transnn.keys(), "network.data"]:
        table, _, leaf = key.partition(".")
        for value in odd:
            keys = {
                "network": {"data": choose(networks)},
                "model": {"transmission": 0.5, "recovery": 0.5, "steps": 2},
                "initial": {"nodes": [0]},
            }
            keys.setdefault(table, {})[leaf] = value
            with contextlib.suppress(transnn.InputError):
                assert transnn.bounds(**keys, threads=1).steps.transnn.between(0, 1).all()
