"""A table, a list of tuples and a graph's attributes are read as their file would be."""

import datetime
import io
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from test_networks import links, run, static

import transnn

DAY = pd.Timestamp("2024-05-01")
HOURS = pd.to_timedelta([0, 1, 3], unit="h")
CHAIN = {"source": list("abc"), "target": list("bcd")}
SUMMER = pd.date_range("2024-03-30", periods=3, tz="Europe/Paris")


def read(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


def outcome(network):
    """The links with their nodes as texts, or the keys that a refusal offers."""
    try:
        found = links(network, transmission=0.5, steps=3)
    except transnn.InputError as error:
        return [remedy.settings for remedy in error.remedies]
    return {(step, str(source), str(target), w) for step, source, target, w in found}


FRAMES = {
    "weights": (CHAIN | {"weight": [0.5, 0.25, 0.1]}, {}),
    "missing weight": (CHAIN | {"weight": [0.5, None, 0.1]}, {}),
    "flags": (CHAIN | {"weight": [True, False, True]}, {}),
    "padded labels": ({"source": ["a", "b "], "target": [" b", "c"]}, {}),
    "float32 times": (CHAIN | {"time": np.float32([0.6, 0.7, 0.8])}, {"window": 0.1}),
    "days": (CHAIN | {"date": pd.date_range(DAY, periods=3)}, {}),
    "summer time": (CHAIN | {"date": SUMMER}, {"window": 86400}),
    "spans as times": (CHAIN | {"time": HOURS}, {"window": 3600}),
    "spans": (CHAIN | {"time": DAY + HOURS, "duration": HOURS / 2}, {"window": 7200}),
    "events": (
        {"i": list("aab"), "j": list("bbc"), "event": list("+-+"), "t": [0, 2, 1]},
        {"window": 1, "end": 3, "columns": ["source", "target", "event", "time"]},
    ),
    "named columns": (
        {"ward": list("xyx"), "nurse": list("abc"), "patient": list("pqq")},
        {"columns": {"source": "nurse", "target": "patient"}},
    ),
}


@pytest.mark.parametrize("backend", ["numpy", "numpy_nullable", "pyarrow", "arrow", "polars"])
@pytest.mark.parametrize("name", FRAMES)
def test_a_table_gives_the_network_of_its_file(name, backend):
    columns, keys = FRAMES[name]
    data = pd.DataFrame(columns)
    data.to_csv("links.csv", index=False)
    if backend != "numpy":
        arrow = pytest.importorskip("pyarrow")
    if backend == "arrow":
        data = arrow.Table.from_pandas(data)
    elif backend == "polars":
        data = pytest.importorskip("polars").from_pandas(data)
    elif backend != "numpy":
        data = data.convert_dtypes(dtype_backend=backend)
    expected = outcome({"file": "links.csv"} | keys)
    assert isinstance(expected, set)
    assert outcome({"data": data} | keys) == expected


@pytest.mark.parametrize(
    "text",
    [
        "ward,nurse,patient\nx,a,p\ny,b,q\nx,c,q\n",
        "i,j,wave\na,b,1\nb,c,2\n",
        "source,target\na,NA\nb,a\n",
    ],
)
def test_a_table_is_refused_with_the_remedies_of_its_file(text):
    Path("links.csv").write_text(text)
    expected = outcome("links.csv")
    assert isinstance(expected, list)
    assert outcome(read(text, keep_default_na=False)) == expected


def test_columns_of_any_type_can_be_skipped():
    arrow, polars = pytest.importorskip("pyarrow"), pytest.importorskip("polars")
    odd = {"tags": [[1], [], None], "more": [{"a": 1}] * 3, "raw": [b"\xff", b"", None]}
    table = arrow.table(CHAIN | odd | {"date": [datetime.date(2024, 5, d) for d in (1, 2, 3)]})
    expected = {(0, "a", "b", 1), (1, "b", "c", 1), (2, "c", "d", 1)}
    for data in table, table.to_pandas(types_mapper=pd.ArrowDtype), polars.from_arrow(table):
        assert links({"data": data, "directed": True}, transmission=1, steps=None) == expected


def test_a_span_sets_no_other_columns_unit():
    frame = pd.DataFrame({"i": ["a"], "j": ["b"], "time": [DAY], "duration (h)": [1]})
    network = {"data": frame.assign(delay=HOURS[1]), "directed": True, "window": 3600}
    assert links(network, transmission=0.5, steps=None) == {(0, "a", "b", 0.5)}


def test_a_span_or_a_date_is_refused_beside_plain_numbers():
    frame = pd.DataFrame(CHAIN | {"time": [1, 2, 3]})
    for key, value in ("window", HOURS[1]), ("start", DAY), ("end", DAY):
        with pytest.raises(transnn.InputError, match=f"network.{key}"):
            run({"data": frame, key: value}, transmission=1, steps=None)


def test_a_naive_start_and_end_are_in_the_timezone():
    frame = pd.DataFrame(CHAIN | {"time": DAY + HOURS})
    frame.to_csv("links.csv", index=False)
    keys = {"directed": True, "timezone": "Asia/Tokyo", "window": HOURS[1]}
    keys |= {"start": DAY - HOURS[1], "end": (DAY + HOURS[2]).to_pydatetime()}
    for data in frame, "links.csv":
        found = links({"data": data} | keys, transmission=1, steps=None)
        assert found == {(1, "a", "b", 1), (2, "b", "c", 1)}


def test_a_naive_start_is_in_the_zone_of_a_tables_dates():
    frame = pd.DataFrame(CHAIN | {"time": DAY.tz_localize("Asia/Tokyo") + HOURS})
    network = {"data": frame, "directed": True, "window": 3600, "start": DAY - HOURS[1]}
    assert {link[0] for link in links(network, transmission=1, steps=None)} == {1, 2, 4}


def test_the_chunks_of_a_table_are_no_steps():
    with pytest.raises(transnn.InputError, match="link 1"):
        run(read("source,target\na,b\nb,c\n", chunksize=1), transmission=1)


@pytest.mark.parametrize("kind", ["frame", "category", "float16", "tuples", "graph"])
def test_float32_times_fall_into_their_own_steps(kind):
    rows = [(k, k + 1, np.float32(k / 10)) for k in range(20)]
    frame = pd.DataFrame(rows, columns=["i", "j", "t"])
    data = {
        "frame": {"data": frame},
        "category": {"data": frame.astype({"t": "category"})},
        "float16": {"data": frame.astype({"t": "float16"})},
        "tuples": {"data": rows, "columns": ["source", "target", "time"]},
        "graph": {"data": nx.Graph((i, j, {"t": t}) for i, j, t in rows)},
    }[kind]
    if kind == "category" and data["data"].t.cat.categories.dtype != np.float32:
        pytest.skip("before version 2, pandas itself widens the values of a category")
    network = data | {"window": np.float32(0.1)}
    result = run(network, transmission=1, recovery=0, steps=None, initial=0)
    assert result.probability[-1].tolist() == [1] * 21


@pytest.mark.parametrize("text", ["7,8\n1,2\n2,3\n3,4\n", "ann,bob\nbob,cy\ncy,di\ndi,ann\n"])
def test_a_first_link_is_not_lost_as_the_names_of_columns(text):
    with pytest.raises(transnn.InputError, match="header=None"):
        run(read(text), transmission=0.5)
    assert len(outcome(read(text, header=None))) == 8
    assert len(outcome(read(text).set_axis(["source", "target"], axis=1))) == 6


def test_spells_and_the_keys_of_parallel_links_are_not_guessed_at():
    with pytest.raises(transnn.InputError, match="spells"):
        run(nx.Graph([("a", "b", {"spells": [(0, 1), (3, 4)]})]), transmission=0.5)
    with pytest.raises(transnn.InputError, match="column 3"):
        run(list(nx.MultiGraph([(0, 1), (0, 1), (1, 2)]).edges), transmission=0.5)


def test_a_matrix_is_one_however_pandas_read_it():
    text = ",1,2,3\n1,0,.5,0\n2,.5,0,.2\n3,0,.2,0\n"
    expected = static([(1, 2, 0.5), (2, 3, 0.2)], False)
    assert links(read(text, index_col=0)) == links(read(text)) == expected
    bare = read("a,b,c\n0,.5,0\n.5,0,.2\n0,.2,0\n")
    assert links(bare) == static([("a", "b", 0.5), ("b", "c", 0.2)], False)


@pytest.mark.parametrize("size", [100, 101])
def test_a_large_matrix_gives_the_network_of_its_file(size):
    frame = nx.to_pandas_adjacency(nx.cycle_graph(range(1, size + 1), nx.DiGraph)) / 2
    frame.iloc[3, 3] = None
    frame.to_csv("matrix.csv")
    assert outcome(frame) == outcome("matrix.csv")
    assert run(frame).labels == list(frame)


@pytest.mark.parametrize("places", ["xyx", "xyz", [1, 2, 1], [1, 2, 3]])
def test_a_cross_table_must_be_square(places):
    table = pd.crosstab(pd.Series(range(3), name="who"), pd.Series(list(places), name="where"))
    assert len(links({"data": table, "bipartite": True})) == 6
    with pytest.raises(transnn.InputError, match=r"square|labels"):
        run(table, transmission=0.5)


def test_a_third_item_is_a_weight_only_on_evidence():
    events = [("a", "b", 0), ("b", "c", 1)]
    for rows in events, list(nx.MultiGraph([(0, 1), (1, 2)]).edges):
        with pytest.raises(transnn.InputError, match="columns"):
            run(rows, transmission=1)
    network = {"data": events, "columns": ["source", "target", "time"], "directed": True}
    assert links(network, transmission=1) == {(0, "a", "b", 1), (1, "b", "c", 1)}


def test_longer_tuples_have_a_weight_a_time_and_an_end():
    network = {"directed": True, "window": 1}
    timed = [("a", "b", 0.5, 0), ("b", "c", 1, 1)]
    assert links(network | {"data": timed}) == {(0, "a", "b", 0.5), (1, "b", "c", 1)}
    lasting = [("a", "b", 0.5, 0, 2)]
    assert links(network | {"data": lasting}) == {(0, "a", "b", 0.5), (1, "a", "b", 0.5)}


def test_other_shapes_of_a_table():
    frame = pd.DataFrame({"weight": [0.5, 0.25], "source": [7, 8], "target": [8, 9]})
    shapes = frame.to_records(index=False), frame.itertuples(index=False), frame.to_dict("records")
    array = {"data": frame.to_numpy(), "columns": ["weight", "source", "target"]}
    for network in *shapes, array:
        assert links(network) == static([(7, 8, 0.5), (8, 9, 0.25)], False)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_view_of_the_edges_is_read_as_its_graph_is(kind):
    graph = kind([(1, 0, {"weight": 0.5}), (1, 2, {"weight": 0.25})])
    views = [graph.edges, graph.edges(data=True), graph.edges(data="weight")]
    views += [graph.in_edges] if graph.is_directed() else []
    views += [graph.edges(keys=True, data=True)] if graph.is_multigraph() else []
    for view in views:
        assert links(view) == links(graph)
    assert links(graph.edges([1]), transmission=1) == links(graph, transmission=1)


@pytest.mark.parametrize("name", ["Time", "onset", "timestamp"])
def test_an_attribute_has_the_role_of_a_column_of_its_name(name):
    graph = nx.DiGraph([("a", "b", {name: 0}), ("b", "c", {name: 1})])
    assert links(graph, transmission=1) == {(0, "a", "b", 1), (1, "b", "c", 1)}


def test_attributes_may_be_dates_and_durations():
    dated = nx.DiGraph([(0, 1, {"time": "2024-05-01 08:00"}), (1, 2, {"time": DAY + 9 * HOURS[1]})])
    assert links({"data": dated, "window": 3600}, transmission=1) == {(0, 0, 1, 1), (1, 1, 2, 1)}
    lasting = nx.DiGraph([(0, 1, {"start": 0, "duration": 2}), (1, 2, {"start": 1, "duration": 1})])
    assert links(lasting, transmission=1) == {(0, 0, 1, 1), (1, 0, 1, 1), (1, 1, 2, 1)}


def test_a_run_that_needs_weights_is_refused_without_them():
    counted = nx.Graph([("a", "b", {"count": 2})])
    for network in counted, [counted, counted]:
        with pytest.raises(transnn.InputError, match="count"):
            run(network, transmission=0.5, model={"weights": "exposure"})
    partial = nx.DiGraph([("a", "b", {"weight": 0.002}), ("b", "c")])
    for network in partial, [partial, partial]:
        with pytest.raises(transnn.InputError, match='"b" to "c"'):
            run(network)
    assert links(partial, transmission=1) == static([("a", "b", 1), ("b", "c", 1)])
    partial.graph["edge_default"] = {"weight": 0.25}
    assert links(partial) == static([("a", "b", 0.002), ("b", "c", 0.25)])


def test_a_step_may_be_a_list_of_links_or_a_table():
    steps = [[(0, 1), (1, 2)], [(2, 3), (0, 3)]]
    expected = {(k, i, j, 1) for k, step in enumerate(steps) for i, j in step}
    frames = [pd.DataFrame(step, columns=["source", "target"]) for step in steps]
    for data in steps, frames, [set(step) for step in steps], [*steps, []]:
        assert links({"data": data, "directed": True}, transmission=1, steps=None) == expected
    grid = nx.grid_2d_graph(2, 2)
    assert links(list(grid.edges), transmission=1) == links(grid, transmission=1)
