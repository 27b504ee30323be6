"""Every kind of network gives the links that it shows, pointing the way that it says."""

import datetime
import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import transnn

ARCS = [(0, 1, 0.5), (1, 2, 0.25), (3, 1, 0.75)]
MATRIX = np.zeros((4, 4))
for source, target, weight in ARCS:
    MATRIX[source, target] = weight


def run(network, **keys):
    defaults = {"recovery": 0.5, "steps": 2, "initial": {"probability": 0.5}, "trajectories": 64}
    return transnn.run(network=network, **defaults | keys)


def links(network, **keys):
    """The model's (step, source, target, probability), each direction on its own."""
    return set(run(network, **keys).table("links.csv").itertuples(index=False, name=None))


def static(arcs, directed=True):
    one_way = {(0, source, target, weight) for source, target, weight in arcs}
    return one_way if directed else one_way | {(0, t, s, w) for _, s, t, w in one_way}


def of_networkx(directed):
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_weighted_edges_from(ARCS)
    return graph


def of_igraph(directed):
    return pytest.importorskip("igraph").Graph(
        [arc[:2] for arc in ARCS], directed=directed, edge_attrs={"weight": [a[2] for a in ARCS]}
    )


def of_graph_tool(directed):
    graph = pytest.importorskip("graph_tool").Graph(directed=directed)
    graph.ep["weight"] = graph.new_edge_property("double")
    graph.add_edge_list(ARCS, eprops=[graph.ep["weight"]])
    return graph


def of_matrix(kind):
    return lambda directed: kind(MATRIX if directed else MATRIX + MATRIX.T)


def of_frame(directed):
    return {"data": pd.DataFrame(ARCS, columns=["from", "to", "weight"]), "directed": directed}


KINDS = {
    "networkx": of_networkx,
    "igraph": of_igraph,
    "graph-tool": of_graph_tool,
    "array": of_matrix(np.array),
    "columns first": of_matrix(np.asfortranarray),
    "float32": of_matrix(np.float32),
    "csr": of_matrix(scipy.sparse.csr_array),
    "csc": of_matrix(scipy.sparse.csc_matrix),
    "dok": of_matrix(scipy.sparse.dok_array),
    "square frame": of_matrix(pd.DataFrame),
    "frame": of_frame,
    "tuples": lambda directed: {"data": ARCS, "directed": directed},
}


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_the_same_links_and_counts(kind, directed):
    result = run(KINDS[kind](directed))
    assert links(KINDS[kind](directed)) == static(ARCS, directed)
    assert result.labels == [0, 1, 2, 3]
    assert result.summary["network"]["directed"] is directed
    assert np.array_equal(result.infected, run(of_networkx(directed)).infected)


def test_a_row_infects_its_column():
    half = np.array([[0, 1], [0, 0]])
    arrow = {"data": half, "directed": True}
    assert run(arrow, recovery=1, initial=[0]).probability[1].tolist() == [0, 1]
    assert run(arrow, recovery=1, initial=[1]).probability[1].tolist() == [0, 0]
    assert links(arrow | {"transpose": True}) == {(0, 1, 0, 1)}
    assert links({"data": half, "directed": False}) == {(0, 0, 1, 1), (0, 1, 0, 1)}


@pytest.mark.parametrize("recovery", [None, "self-loops"])
def test_the_diagonal_is_the_chance_of_staying_infected(recovery):
    result = run(np.diag([1.0, 0.25]), recovery=recovery, initial=[0, 1])
    assert result.transnn[1].tolist() == [1, 0.25]


def test_sparse_entries_mean_what_they_do_in_scipy():
    matrix = scipy.sparse.coo_array(([0.25, 0.25, 0], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    network = {"data": matrix, "directed": True}
    assert links(network) == {(0, 0, 1, 0.5)}
    assert links(network, transmission=0.1) == {(0, 0, 1, 0.1)}
    assert matrix.nnz == 3


def test_a_labelled_matrix_is_read_by_its_labels():
    frame = pd.DataFrame([[0.5, 0], [0, 0]], index=["b", "a"], columns=["a", "b"])
    assert links({"data": frame, "directed": True}) == {(0, "b", "a", 0.5)}


class Nameless:
    pass


def test_any_hashable_object_is_a_node():
    nodes = [1, "1", -1, "NA", "", " a ", "a\nb", "a\0b", "\ud800", "x" * 5000, "x" * 5001, "=1+1"]
    nodes += [(0, 1), "(0, 1)", frozenset("ab"), 2.5, "7.0", 7, b"b", Nameless(), Nameless(), "é"]
    nodes += [datetime.date(2024, 1, 31), "1 #0", "#", 'say "a", b']
    graph = nx.path_graph(nodes, nx.DiGraph)
    result = run(graph, transmission=1, recovery=1, steps=len(nodes) - 1, initial=[1])
    assert [result.labels[row.argmax()] for row in result.probability] == nodes
    assert {id(node) for node in result.labels} == {id(node) for node in nodes}
    assert result.nodes.node[: len(nodes)].tolist() == result.labels

    folder = result.save("out")
    assert "0x" not in (folder / "nodes.csv").read_text()
    assert np.array_equal(transnn.run(folder / "experiment.toml").infected, result.infected)


def test_nodes_name_starts_and_rates():
    grid = nx.grid_2d_graph(2, 2)
    recovery = dict.fromkeys(grid, 1.0) | {(0, 1): 0.25}
    for initial in (0, 1), [(0, 1)], {(0, 1)}, {"probability": {(0, 1): 1}}:
        result = run(grid, transmission=0, recovery=recovery, initial=initial)
        assert dict(zip(result.labels, result.transnn[1], strict=True))[0, 1] == 0.75
    for recovery in np.array([0.5, 0.25, 1, 0]), pd.Series([0, 1, 0.25, 0.5], [3, 2, 1, 0]):
        result = run(MATRIX, transmission=0, recovery=recovery, initial=range(4))
        assert result.transnn[1].tolist() == [0.5, 0.75, 0, 1]


def test_isolated_nodes_count():
    graph = nx.Graph([("a", "b")])
    graph.add_node("alone")
    frame = pd.DataFrame({"source": ["a"], "target": ["b"]})
    listed = [{"data": data, "node_list": ["a", "b", "alone"]} for data in (frame, [("a", "b")])]
    for network in graph, *listed:
        assert run(network, transmission=0.5).labels == ["a", "alone", "b"]
    assert run(nx.empty_graph(3), transmission=0.5).labels == [0, 1, 2]


def test_parallel_links_follow_the_rule_for_duplicates():
    graph = nx.MultiGraph([(0, 1, {"weight": 0.25}), (0, 1, {"weight": 0.5})])
    with pytest.raises(transnn.InputError, match=r"argument network.*duplicates"):
        run(graph)
    assert links({"data": graph, "duplicates": "sum"}) == static([(0, 1, 0.75)], False)
    with pytest.warns(transnn.Notice, match="merged"):
        assert links(nx.MultiDiGraph([(0, 1), (0, 1)]), transmission=0.5) == {(0, 0, 1, 0.5)}


def test_attributes_give_weights_and_times():
    graph = nx.DiGraph([(0, 1, {"weight": 0.5, "p": 0.25}), (1, 2, {"p": 0.75})])
    assert links({"data": graph, "weight_column": "p"}) == static([(0, 1, 0.25), (1, 2, 0.75)])
    contacts = nx.MultiDiGraph([(0, 1, {"time": 20}), (0, 1, {"time": 40})])
    assert links({"data": contacts, "window": 20}, transmission=1) == {(0, 0, 1, 1), (1, 0, 1, 1)}


def test_igraph_goes_by_names_that_are_distinct():
    graph = of_igraph(True)
    assert links(graph.from_networkx(nx.DiGraph([("b", "a")])), transmission=1) == {
        (0, "b", "a", 1)
    }
    graph.vs["name"] = list("dcba")
    assert (0, "d", "c", 0.5) in links(graph)
    graph.vs["name"] = list("aabb")
    with pytest.warns(transnn.Notice, match="by number"):
        assert links(graph) == static(ARCS)


def test_a_view_of_graph_tool_keeps_its_vertices():
    view = pytest.importorskip("graph_tool").GraphView(of_graph_tool(True), lambda v: int(v) != 0)
    assert links(view) == static(ARCS[1:])


def test_a_list_has_a_graph_for_each_step():
    graphs = [nx.Graph(), nx.DiGraph([("a", "b")]), nx.Graph(), nx.Graph([("b", "c")]), nx.Graph()]
    expected = {(1, "a", "b", 1), (3, "b", "c", 1), (3, "c", "b", 1)}
    assert links(graphs, transmission=1, steps=None) == expected
    assert run(graphs, transmission=1, steps=None).summary["steps"] == 5
    assert run({"data": graphs, "repeat": True}, transmission=1, steps=12).summary["period"] == 5
    stack = np.array([MATRIX, MATRIX.T])
    assert links(stack) == static(ARCS) | {(1, t, s, w) for s, t, w in ARCS}


START = pd.Timestamp("2024-03-31 00:00")
HOURS = pd.to_timedelta([0, 1, 3], unit="h")
CONTACTS = {
    "numbers": {"t": [0, 3600, 10800]},
    "dates": {"when": START + HOURS},
    "zoned dates": {"time": START.tz_localize("Europe/Paris") + HOURS},
    "text": {"time": (START + HOURS).astype(str)},
    "time spans": {"time": HOURS},
}


@pytest.mark.parametrize("times", CONTACTS)
def test_a_table_of_contacts(times):
    frame = pd.DataFrame(CONTACTS[times] | {"i": [7, 8, 9], "j": [8, 9, 7], "ward": list("xyx")})
    found = links({"data": frame, "directed": True, "window": 3600}, transmission=1, steps=None)
    assert found == {(0, 7, 8, 1), (1, 8, 9, 1), (3, 9, 7, 1)}


@pytest.mark.parametrize(
    "hour", [datetime.timedelta(hours=1), HOURS[1], HOURS[1].to_timedelta64().astype("m8[ns]")]
)
@pytest.mark.parametrize("start", [START - HOURS[1], np.datetime64("2024-03-30T23:00", "ns")])
def test_the_keys_of_time_take_dates_and_spans(hour, start):
    frame = pd.DataFrame({"time": START + HOURS, "i": [7, 8, 9], "j": [8, 9, 7]})
    network = {"data": frame, "directed": True, "window": hour, "start": start}
    assert links(network, transmission=1, steps=None) == {(1, 7, 8, 1), (2, 8, 9, 1), (4, 9, 7, 1)}


def test_dates_keep_their_fractions_of_a_second():
    moments = pd.Timestamp("1969-12-31 23:59:59.5") + pd.to_timedelta([0, 250, 1000], unit="ms")
    frame = pd.DataFrame({"time": moments, "i": [7, 8, 9], "j": [8, 9, 7]})
    found = links({"data": frame, "directed": True, "window": 0.25}, transmission=1, steps=None)
    assert found == {(0, 7, 8, 1), (1, 8, 9, 1), (4, 9, 7, 1)}
    with pytest.raises(transnn.InputError, match=r"iloc\[1\]"):
        run(frame.assign(time=frame.time.mask(frame.i == 8)), transmission=1)


def test_a_long_table_keeps_every_row():
    names = [f"n{node}" for node in range(40_001)]
    frame = pd.DataFrame({"source": names[:-1], "target": names[1:]})
    found = transnn.bounds(network=frame, transmission=1, recovery=1, steps=1, initial=names[::2])
    reached = {node for node, p in zip(found.labels, found.transnn[1], strict=True) if p == 1}
    assert reached == set(names[1::2])
    assert run(frame, transmission=1, steps=1).summary["network"]["arcs"] == 80_000


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_a_table_of_texts(dtype):
    frame = pd.DataFrame({"source": ["a,b", "=1"], "target": ["=1", "é"]}, dtype=dtype)
    assert links(frame, transmission=1) == static([("a,b", "=1", 1), ("=1", "é", 1)], False)


def test_contacts_last_until_their_end():
    frame = pd.DataFrame({"source": ["a"], "target": ["b"], "start": [START]})
    for more in {"end": START + HOURS[2]}, {"duration": HOURS[2]}:
        network = {"data": frame.assign(**more), "directed": True, "window": 3600}
        assert {link[0] for link in links(network, transmission=1, steps=None)} == {0, 1, 2}


@pytest.mark.parametrize("dtype", [object, "category", "Int64", "uint64", "int8", float])
def test_a_table_keeps_its_nodes_whatever_their_dtype(dtype):
    frame = pd.DataFrame(ARCS, columns=["source", "target", "weight"])
    frame = frame.astype({"source": dtype, "target": dtype})
    for data in frame, frame.set_index(["source", "target"]), frame[::-1]:
        assert links(data) == static(ARCS, False)


def test_a_table_gives_the_bytes_of_its_file(program):
    pairs = list(itertools.combinations(["a b", 'q"', "x,y", "é", "007"], 2))
    frame = pd.DataFrame(pairs, columns=["src", "dst"]).assign(w=np.linspace(0.01, 0.9, 10))
    frame.to_csv("links.csv", index=False)
    program("run --network links.csv --recovery 0.5 --steps 5 --initial 007 --out file")
    saved = run(frame, steps=5, initial="007", trajectories=None).save("frame")
    for name in "nodes.csv", "links.csv":
        assert (saved / name).read_bytes() == (saved.parent / "file" / name).read_bytes()


def test_files_are_read_by_the_library(tmp_path):
    nx.write_graphml(of_networkx(True), "a.graphml")
    for name in "a.graphml", tmp_path / "a.graphml", {"file": "a.graphml"}:
        assert links(name) == static((str(s), str(t), w) for s, t, w in ARCS)


def test_links_with_dicts_of_attributes_are_read_as_their_graph_is():
    graph = nx.Graph([(0, 1, {"weight": 0.5, "p": 0.25, "time": 0})])
    graph.add_edge(1, 2, weight=0.75, p=0.125, time=1)
    assert links(graph.edges(data=True)) == links(graph)
    listed = {"data": list(graph.edges(data=True)), "directed": True, "weight_column": "p"}
    assert links(listed) == {(0, 0, 1, 0.25), (1, 1, 2, 0.125)}
