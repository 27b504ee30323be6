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
        ("network", [[0, 1], [1, 0]], "matrix or links"),
        ("network", [(0, 1), (1, 2, 0.5)], "link 2"),
        ("network", nx.Graph([(0, 1, {"weight": "heavy"})]), "heavy"),
        ("network", [nx.path_graph(2), "b.csv"], "cannot take"),
        ("network", {"data": nx.path_graph(2), "weight_column": "w"}, "attributes"),
        ("network", {"data": nx.path_graph(2), "dircted": True}, "network.directed"),
        ("network", {"data": nx.path_graph(2), "file": "a.csv"}, "keep one"),
        ("network", pd.DataFrame({"source": [0, 1], "target": [1, None]}), r"iloc\[1\]"),
        ("network", pd.DataFrame({"i": ["a\nb", "c"], "j": ["c", None]}), r"iloc\[1\]"),
        ("network", {"data": nx.path_graph(2), "directed": True}, "undirected"),
        ("network", nx.Graph([(0, 1, {"t": "friend"})]), "rename"),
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


def test_a_remedy_is_in_pythons_terms(karate):
    transnn.run(**karate, out="out")
    for change, remedy in [
        ({"initial": None}, 'initial={"probability": 0.01}'),
        (
            {"steps": None},
            "the network is static, so the number of steps must be given; set steps=",
        ),
        ({"transmission": None}, "set transmission="),
        ({"control": {"cost": 2}}, 'control={"beta": VALUE}'),
        ({"model": {"process": "sirs"}}, 'model={"waning": 0.1}'),
        ({"out": "out"}, "resume=True"),
        ({"out": "out", "resume": True, "seed": 2}, "overwrite=True"),
        ({"out": "out/summary.json"}, "a folder's name"),
    ]:
        with pytest.raises(transnn.InputError) as caught:
            transnn.run(**karate | change)
        assert remedy in str(caught.value)
        assert "--" not in str(caught.value)
        assert "network.links" not in str(caught.value)


def test_notices_of_a_network_in_memory_speak_of_no_file(karate):
    rows = [(0, 1, 0.5), (1, 2, 0)]
    frame = pd.DataFrame(rows, columns=["source", "target", "weight"])
    for network, place in (rows, "at link 2"), (frame, "iloc[1]"):
        keys = karate | {"network": network, "transmission": None}
        notices = " ".join(transnn.run(**keys).notices)
        assert place in notices
        assert "file" not in notices
        assert "1.0" not in notices


def test_errors_are_value_errors_that_pickle():
    error = pickle.loads(pickle.dumps(transnn.InputError("why")))
    assert isinstance(error, ValueError)
    assert str(error) == "why"


def test_a_folder_that_cannot_be_written(karate):
    Path("file").write_text("")
    with pytest.raises((OSError, transnn.InputError), match="file"):
        transnn.run(**karate).save("file/below")


def test_notices_are_warnings_at_the_callers_line():
    Path("a.csv").write_text("a,b\nb,c\n")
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
