"""Matrices, and graphs of NetworkX, igraph and graph-tool, which are read as their files would be.

None of those libraries is imported here: whoever has such a graph has imported it already.
"""

from __future__ import annotations

import datetime
import enum
import numbers
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._errors import Remedy, refusal, valid, warn
from ._labels import Labels, text_of
from ._tables import Part, cells_of


def _flat(ends: Any) -> Any:
    """Of the position of each link's source and target."""
    return np.ascontiguousarray(ends, np.uint32).ravel()


_SCALARS = (str, numbers.Number, np.generic, datetime.date, enum.Enum)


def _node_cells(values: Sequence[Any]) -> _core.Cells:
    """An odd value of an attribute that nobody uses must not make a graph unreadable."""
    try:
        return cells_of(pd.Series(values, dtype=object), Labels())
    except (ValueError, TypeError, OverflowError):
        texts = ["" if value is None else valid(text_of(value)) for value in values]
        return cells_of(pd.Series(texts, dtype=object), Labels())


def _described(attributes: Mapping[Any, Sequence[Any]]) -> list[tuple[str, _core.Cells]]:
    """Of the nodes' attributes, those that are no positions, arrays or other objects."""
    return [
        (valid(str(name)), _node_cells(values))
        for name, values in attributes.items()
        if isinstance(next((value for value in values if value is not None), None), _SCALARS)
    ]


def _graph(
    nodes: Sequence[Any],
    ends: Any,
    directed: bool | None,
    attributes: Mapping[Any, Any],
    of_nodes: Mapping[Any, Sequence[Any]],
) -> Part:
    names = [valid(str(name)) for name in attributes]
    cells = [cells_of(pd.Series(values, dtype=object), Labels()) for values in attributes.values()]

    def source(labels: Labels) -> _core.Source:
        texts, described = labels.texts_of(nodes), _described(of_nodes)
        return _core.Source.of_graph(texts, _flat(ends), directed, names, cells, described)

    return Part("graph", source, nodes)


def _columns(dicts: Sequence[Mapping[Any, Any]], defaults: Any) -> dict[Any, list[Any]]:
    defaults = defaults or {}
    names = dict(defaults)
    for own in dicts:
        names.update(own)
    return {name: [own.get(name, defaults.get(name)) for own in dicts] for name in names}


def graph_of_links(
    links: Iterable[Any],
    directed: bool | None,
    nodes: Iterable[Any] = (),
    defaults: Any = None,
    of_nodes: Mapping[Any, Sequence[Any]] | None = None,
) -> Part:
    """Of (source, target, ..., a dict of attributes)."""
    positions = {node: position for position, node in enumerate(nodes)}
    ends: list[int] = []
    dicts: list[Any] = []
    for link in links:
        try:
            ends.append(positions.setdefault(link[0], len(positions)))
            ends.append(positions.setdefault(link[1], len(positions)))
        except TypeError:
            raise refusal("network", f"a node of link {len(dicts) + 1} is not hashable") from None
        dicts.append(link[-1])
    return _graph(list(positions), ends, directed, _columns(dicts, defaults), of_nodes or {})


def _of_networkx(graph: Any) -> Part:
    links = graph.edges(data=True)
    of_nodes = _columns([own for _, own in graph.nodes(data=True)], graph.graph.get("node_default"))
    defaults = graph.graph.get("edge_default")
    return graph_of_links(links, graph.is_directed(), graph, defaults, of_nodes)


def _of_edge_view(view: Any) -> Part:
    """Of `graph.edges` and what calling it gives, whose tuples may hold a multigraph's keys."""
    directed = type(view).__name__.startswith(("In", "Out"))
    view = view.data() if hasattr(view, "data") else view
    if view._data is True:
        defaults = view._viewer._graph.graph.get("edge_default")
        return graph_of_links(view, directed, defaults=defaults)
    names = [] if view._data is False else [view._data]
    return graph_of_links(((*link[:2], dict.fromkeys(names, link[-1])) for link in view), directed)


def _named(vertices: Sequence[int], names: Any) -> Sequence[Any]:
    """Vertices go by their names if those tell them apart."""
    if names is None:
        return vertices
    if all(map(pd.api.types.is_hashable, names)) and len(set(names) - {None}) == len(vertices):
        return list(names)
    warn("the vertices' names do not tell them apart, so they go by number")
    return vertices


def _of_igraph(graph: Any) -> Part:
    # Graph.from_networkx keeps the nodes in the second.
    naming = [name for name in ("name", "_nx_name") if name in graph.vs.attributes()]
    nodes = _named(range(graph.vcount()), graph.vs[naming[0]] if naming else None)
    attributes = {name: graph.es[name] for name in graph.es.attributes()}
    of_nodes = {name: graph.vs[name] for name in graph.vs.attributes() if name not in naming[:1]}
    return _graph(nodes, graph.get_edgelist(), graph.is_directed(), attributes, of_nodes)


def _of_graph_tool(graph: Any) -> Part:
    vertices = graph.get_vertices().tolist()
    names = [graph.vp["name"][vertex] for vertex in vertices] if "name" in graph.vp else None
    attributes = {name: [row[2] for row in graph.iter_edges([p])] for name, p in graph.ep.items()}
    ends = np.searchsorted(vertices, graph.get_edges())
    of_nodes = {name: [p[v] for v in vertices] for name, p in graph.vp.items() if name != "name"}
    return _graph(_named(vertices, names), ends, graph.is_directed(), attributes, of_nodes)


def of_matrix(matrix: Any, names: Sequence[Any] = ()) -> Part:
    """Entry (i, j) is the link by which i infects j."""
    shape, dense = matrix.shape, isinstance(matrix, np.ndarray)
    if len(shape) != 2 or shape[0] != shape[1]:
        as_links = Remedy({"network.columns": ["source", "target"]}, "if its rows are links")
        remedies = [as_links] if dense and len(shape) == 2 else []
        raise refusal("network", f"the matrix has the shape {shape}, and must be square", *remedies)
    if shape[0] > _core.max_nodes:
        raise refusal("network", f"it has {shape[0]:,} nodes, and the limit is {_core.max_nodes:,}")
    if matrix.dtype.kind not in "biuf":
        raise refusal("network", f"the matrix holds {matrix.dtype}; it must hold real numbers")
    if np.ma.is_masked(matrix):
        raise refusal("network", "the matrix has masked entries; .filled(0) makes them no link")
    if dense:
        rows, columns = np.nonzero(matrix)
        values = np.asarray(matrix)[rows, columns]
    else:
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
        (rows, columns), values = matrix.nonzero(), matrix.data[matrix.data != 0]
    if (odd := np.flatnonzero(~np.isfinite(values))).size:
        row, column, value = rows[odd[0]], columns[odd[0]], values[odd[0]]
        raise refusal("network", f"entry ({row}, {column}) is {value}; write 0 for no link")
    nodes, ends = names or range(shape[0]), _flat(np.column_stack([rows, columns]))
    weights = np.empty(0) if values.dtype == bool else values.astype(float)
    return Part(
        "matrix", lambda ls: _core.Source.of_matrix(ls.texts_of(nodes), ends, weights), nodes
    )


_READERS: list[tuple[str, str, Callable[[Any], Part]]] = [
    ("numpy", "ndarray", of_matrix),
    ("scipy.sparse", "spmatrix", of_matrix),
    ("scipy.sparse", "sparray", of_matrix),
    ("networkx", "Graph", _of_networkx),
    ("networkx.classes.reportviews", "OutEdgeView", _of_edge_view),
    ("networkx.classes.reportviews", "OutEdgeDataView", _of_edge_view),
    ("igraph", "Graph", _of_igraph),
    ("graph_tool", "Graph", _of_graph_tool),
]


def graph_from(data: object) -> Part | None:
    for module, kind, reader in _READERS:
        if isinstance(data, getattr(sys.modules.get(module), kind, ())):
            return reader(data)
    return None
