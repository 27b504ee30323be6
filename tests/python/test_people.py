"""Attributes and layers of networks in memory."""

from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import transnn

ROLES = {0: "NUR", 1: "PAT", 2: "MED"}
BY_ROLE = {"by": "role", "values": {"PAT": 2, "MED": 0.5}, "default": 1}


def star() -> Any:
    graph = nx.star_graph(2)
    nx.set_node_attributes(graph, ROLES, "role")
    nx.set_node_attributes(graph, {node: np.zeros(2) for node in graph}, "position")
    return graph


def after_one_step(network: Any, transmission: Any = 0.25, **model: Any) -> list[float]:
    initial = {"count": 1, "among": [0]}
    law = transnn.exact(
        network=network,
        transmission=transmission,
        recovery=1,
        steps=1,
        initial=initial,
        model=model,
    )
    return list(law.probability[1])


@pytest.mark.parametrize(
    "node_list",
    [
        pd.DataFrame({"id": [2, 0, 1], "role": ["MED", "NUR", "PAT"]}),
        pd.DataFrame({"role": ROLES}),
        {node: {"role": role} for node, role in ROLES.items()},
    ],
)
def test_a_table_of_nodes_gives_attributes(node_list: Any) -> None:
    network = {"data": [(0, 1), (0, 2)], "node_list": node_list}
    assert transnn.attributes(network=network).role.to_dict() == ROLES
    assert after_one_step(network, susceptibility=BY_ROLE) == [0, 0.5, 0.125]


def test_a_graph_gives_its_plain_attributes() -> None:
    assert transnn.attributes(network=star()).to_dict() == {"role": ROLES}
    odd = nx.Graph([(0, 1)])
    nx.set_node_attributes(odd, "\ud800", "note")
    assert list(transnn.attributes(network=odd)) == ["note"]
    assert transnn.attributes(network=[star(), star()]).to_dict() == {"role": ROLES}
    mixing = {"by": "role", "values": pd.DataFrame({"PAT": {"NUR": 3}})}
    assert after_one_step(star(), mixing=mixing) == [0, 0.75, 0.25]
    assert after_one_step(star(), susceptibility=np.array([1, 2, 3])) == [0, 0.5, 0.75]


def test_layers_come_from_a_dict_a_column_or_an_attribute(tmp_path: Path) -> None:
    table = pd.DataFrame({"source": 0, "target": [1, 2, 1], "layer": ["work", "work", "home"]})
    graph = nx.from_pandas_edgelist(table, edge_attr="layer", create_using=nx.MultiGraph)
    (tmp_path / "home.csv").write_text("0,1\n")
    by_layer = {"by": "layer", "values": {"home": 0.5, "work": 0.25}}
    for network in (
        table,
        graph,
        {"layers": {"work": star(), "home": [(0, 1)]}},
        {"layers": {"work": star(), "home": tmp_path / "home.csv"}},
    ):
        assert after_one_step(network, by_layer) == [0, 0.625, 0.25]


def test_a_folder_keeps_attributes_and_layers(tmp_path: Path) -> None:
    meetings = pd.DataFrame({"time": [0, 1, 2], "source": 0, "target": [1, 2, 1]})
    result = transnn.run(
        network={"layers": {"work": meetings, "home": star()}, "time_unit": "hours"},
        transmission={"by": "layer", "values": {"home": "0.5 per day", "work": 0.25}},
        recovery=0.5,
        steps="3 h",
        initial={"count": 1, "among": {"role": "NUR"}},
        model={"susceptibility": BY_ROLE},
        trajectories=256,
        out=tmp_path / "run",
    )
    transnn.load(tmp_path / "run").save(tmp_path / "copy")
    for folder in "run", "copy":
        again = transnn.run(tmp_path / folder / "experiment.toml")
        assert np.array_equal(again.probability, result.probability)


def test_a_table_of_nodes_beside_a_generator_is_refused_with_what_to_do() -> None:
    people = pd.DataFrame({"node": range(3), "role": list("abc")})
    with pytest.raises(transnn.InputError, match="save it as a CSV file"):
        transnn.attributes(network={"generator": "ring", "nodes": 3, "node_list": people})
