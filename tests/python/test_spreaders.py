"""Every node as the first case, and the best order."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import transnn

STAR = {
    "network": nx.relabel_nodes(nx.star_graph(4), lambda node: (node, "x")),
    "model": {"process": "sir"},
    "transmission": 0.5,
    "recovery": 1,
    "steps": 5,
}


def test_spreaders_keep_their_nodes_in_memory_and_their_table_in_a_folder(tmp_path):
    found = transnn.spreaders(**STAR, out=tmp_path / "r")
    table = found.table
    assert table.node.tolist() == [(node, "x") for node in range(5)]
    exact = [3, 2.25, 2.25, 2.25, 2.25]
    assert ((table.lower <= exact) & (exact <= table.upper)).all()
    assert found.groups is None
    assert found.plot().collections[0].get_offsets()[:, 0].tolist() == [4, 1, 1, 1, 1]
    assert found.method in str(found)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(found)).table, table)
    pd.testing.assert_series_equal(transnn.load(tmp_path / "r").table["size"], table["size"])
    with pytest.raises(transnn.InputError, match="overwrite"):
        transnn.spreaders(**STAR, out=tmp_path / "r")


def test_a_function_as_a_trigger_is_sampled_forward():
    def hub(step, states):
        return np.broadcast_to(np.arange(5) == 0, states.shape)

    found = transnn.spreaders(
        **STAR, measures={"shield": {"when": hub, "susceptibility": 0}}, trajectories=5000
    )
    assert found.method == "forward"
    assert found.table["size"].tolist()[1:] == [1, 1, 1, 1]


def test_the_exact_chain_gets_the_best_order_not_its_stand_in():
    links = [("a", "b", 0.9), ("b", "c", 0.9), *(("hub", leaf, 0.9) for leaf in "xyz")]
    law = transnn.exact(
        network={"data": links, "directed": True},
        recovery=1,
        steps=3,
        initial="a",
        measures={"shot": {"susceptibility": 0, "budget": 1, "order": "best"}},
    )
    assert law.probability[1:].sum() == 0
