"""Graphs of NetworkX, igraph and graph-tool, which the library reads as it would their files.

None of those libraries is imported here: whoever has such a graph has imported it already.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from . import _core
from ._errors import refusal, valid, warn
from ._labels import Labels
from ._tables import cells_of


@dataclass(frozen=True)
class Graph:
    kind: ClassVar = "graph"
    keys: ClassVar[Mapping[str, Any]] = {}
    nodes: Sequence[Any]
    ends: Any  # For each link, the positions in `nodes` of its source and its target.
    directed: bool | None  # None for a list of links, which does not say.
    attributes: Mapping[Any, Sequence[Any]]

    def source(self, labels: Labels) -> _core.Source:
        columns = [pd.Series(values, dtype=object) for values in self.attributes.values()]
        return _core.Source.of_graph(
            labels.texts_of(self.nodes),
            np.ascontiguousarray(self.ends, np.uint32).ravel(),
            self.directed,
            [valid(str(name)) for name in self.attributes],
            [cells_of(column, Labels()) for column in columns],
        )


def graph_of_links(
    links: Iterable[Any], directed: bool | None, nodes: Iterable[Any] = (), defaults: Any = None
) -> Graph:
    """Of (source, target, a dict of attributes)."""
    positions = {node: position for position, node in enumerate(nodes)}
    ends: list[int] = []
    dicts: list[Any] = []
    defaults = defaults or {}
    names = dict(defaults)
    for source, target, own in links:
        try:
            ends.append(positions.setdefault(source, len(positions)))
            ends.append(positions.setdefault(target, len(positions)))
        except TypeError:
            raise refusal("network", f"a node of link {len(dicts) + 1} is not hashable") from None
        dicts.append(own)
        names.update(own)
    attributes = {name: [own.get(name, defaults.get(name)) for own in dicts] for name in names}
    return Graph(list(positions), ends, directed, attributes)


def _of_networkx(graph: Any) -> Graph:
    links = graph.edges(data=True)
    return graph_of_links(links, graph.is_directed(), graph, graph.graph.get("edge_default"))


def _of_edge_view(view: Any) -> Graph:
    """Of `graph.edges` and what calling it gives, whose tuples may hold a multigraph's keys."""
    directed = type(view).__name__.startswith(("In", "Out"))
    view = view.data() if hasattr(view, "data") else view
    links = (
        (link[0], link[1], link[-1] if view._data is True else {view._data: link[-1]})
        if view._data is not False
        else (link[0], link[1], {})
        for link in view
    )
    graph = getattr(view._viewer, "_graph", None)
    defaults = graph.graph.get("edge_default") if graph and view._data is True else None
    return graph_of_links(links, directed, defaults=defaults)


def _named(vertices: Sequence[int], names: Any) -> Sequence[Any]:
    """Vertices go by their names if those tell them apart."""
    if names is None:
        return vertices
    if all(map(pd.api.types.is_hashable, names)) and len(set(names) - {None}) == len(vertices):
        return list(names)
    warn("the vertices' names do not tell them apart, so they go by number")
    return vertices


def _of_igraph(graph: Any) -> Graph:
    # Graph.from_networkx keeps the nodes in the second.
    naming = [name for name in ("name", "_nx_name") if name in graph.vs.attributes()]
    nodes = _named(range(graph.vcount()), graph.vs[naming[0]] if naming else None)
    attributes = {name: graph.es[name] for name in graph.es.attributes()}
    return Graph(nodes, graph.get_edgelist(), graph.is_directed(), attributes)


def _of_graph_tool(graph: Any) -> Graph:
    vertices = graph.get_vertices().tolist()
    names = [graph.vp["name"][vertex] for vertex in vertices] if "name" in graph.vp else None
    attributes = {name: [row[2] for row in graph.iter_edges([p])] for name, p in graph.ep.items()}
    ends = np.searchsorted(vertices, graph.get_edges())
    return Graph(_named(vertices, names), ends, graph.is_directed(), attributes)


_READERS = [
    ("networkx", "Graph", _of_networkx),
    ("networkx.classes.reportviews", "OutEdgeView", _of_edge_view),
    ("networkx.classes.reportviews", "OutEdgeDataView", _of_edge_view),
    ("igraph", "Graph", _of_igraph),
    ("graph_tool", "Graph", _of_graph_tool),
]


def graph_from(data: object) -> Graph | None:
    for module, kind, reader in _READERS:
        if isinstance(data, getattr(sys.modules.get(module), kind, ())):
            return reader(data)
    return None
