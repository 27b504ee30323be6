"""Graphs of NetworkX, igraph and graph-tool, and plain lists of links.

None of those libraries is imported here: whoever has such a graph has imported it already.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import InputError, refusal, shown
from ._links import Links, numbers_of

_TIME_ATTRIBUTES = ("time", "timestamp", "t")
_TIME_LIKE = (*_TIME_ATTRIBUTES, "start", "end", "date", "datetime", "duration", "spells")


def _add_attributes(
    links: Links, names: Collection[Any], values: Callable[[Any], list[Any]], weight: object
) -> Links:
    """`values(name)` has that attribute of each link, or None. `weight` is weight_column."""
    if weight not in (None, "-") and links.sources.size and weight not in list(names):
        raise refusal(
            "network",
            f"weight_column is {shown(weight)}, but the links' attributes are {shown(list(names))}",
        )
    weight = "weight" if weight is None else weight
    if weight in list(names):
        weights = values(weight)
        if missing := sum(value is None for value in weights):
            links.notices.append(f"{missing} of the links have no {weight}, and were given 1")
        links.weights = numbers_of([1 if value is None else value for value in weights], "weight")
    starts = (*_TIME_ATTRIBUTES, "start") if "end" in names else _TIME_ATTRIBUTES
    used = [weight]
    if time := next((name for name in starts if name in names and name != weight), None):
        used += [time, "end"]
        try:
            links.times = numbers_of(values(time), time, dates=True)
        except InputError as error:
            raise InputError(f"{error}. If {time} is not a contact's time, rename it") from None
        if "end" in names:
            links.ends = numbers_of(values("end"), "end", dates=True)
    if skipped := [name for name in _TIME_LIKE if name in names and name not in used]:
        links.notices.append(
            f"skipped the links' {', '.join(skipped)}; the attribute time makes a link a contact, "
            "which lasts until its end if it has one"
        )
    return links


def _numbered(ends: Any, directed: bool, vertices: Sequence[int], names: Any) -> Links:
    """Links between numbered vertices, which go by their names if those tell them apart."""
    pairs = np.searchsorted(vertices, np.asarray(ends, dtype=np.int64).reshape(-1, 2))
    links = Links(vertices, pairs[:, 0], pairs[:, 1], directed)
    if names is None:
        return links
    try:
        distinct = len(set(names) - {None}) == len(vertices)
    except TypeError:
        distinct = False
    if distinct:
        links.nodes = names
    else:
        links.notices.append("the vertices' names do not tell them apart, so they go by number")
    return links


def _of_networkx(graph: Any, weight: object) -> Links:
    positions = {node: position for position, node in enumerate(graph)}
    sources, targets, attributes = [], [], []
    names: dict[Any, Any] = {}
    for source, target, own in graph.edges(data=True):
        sources.append(positions[source])
        targets.append(positions[target])
        attributes.append(own)
        names.update(own)
    links = Links(
        list(positions), np.array(sources, int), np.array(targets, int), graph.is_directed()
    )
    return _add_attributes(links, names, lambda name: [a.get(name) for a in attributes], weight)


def _of_igraph(graph: Any, weight: object) -> Links:
    # Graph.from_networkx keeps the nodes in the second.
    naming = [name for name in ("name", "_nx_name") if name in graph.vs.attributes()]
    names = graph.vs[naming[0]] if naming else None
    links = _numbered(graph.get_edgelist(), graph.is_directed(), range(graph.vcount()), names)
    return _add_attributes(links, graph.es.attributes(), lambda name: graph.es[name], weight)


def _of_graph_tool(graph: Any, weight: object) -> Links:
    vertices = graph.get_vertices().tolist()
    names = [graph.vp["name"][vertex] for vertex in vertices] if "name" in graph.vp else None
    links = _numbered(graph.get_edges(), graph.is_directed(), vertices, names)

    def values(name: str) -> list[Any]:
        return [row[2] for row in graph.iter_edges([graph.ep[name]])]

    return _add_attributes(links, list(graph.ep.keys()), values, weight)


_READERS = {"networkx": _of_networkx, "igraph": _of_igraph, "graph_tool": _of_graph_tool}


def graph_reader(data: object) -> Callable[[Any, object], Links] | None:
    """The function of (graph, weight_column) that reads `data`, if that is a graph."""
    for module, reader in _READERS.items():
        if isinstance(data, getattr(sys.modules.get(module), "Graph", ())):
            return reader
    return None


def _may_be_matrix(rows: Sequence[Any]) -> bool:
    if not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        return False
    cells = [cell for row in rows for cell in row]
    if not all(isinstance(cell, int | float) for cell in cells):
        return False
    return all(0 <= cell <= 1 for cell in cells) or not any(cells[:: len(rows) + 1])


def links_of_rows(rows: Sequence[Any], weight: object) -> Links:
    """Of (source, target), and then a dict of attributes or any of a weight, a time and an end."""
    if _may_be_matrix(rows):
        raise refusal(
            "network",
            "this square list could be a matrix or links; pass a matrix as a NumPy array, and "
            "links as tuples",
        )
    positions: dict[Any, int] = {}
    pairs = np.empty((len(rows), 2), int)
    for link, row in enumerate(rows):
        fits = isinstance(row, tuple | list) and 2 <= len(row) <= 5 and len(row) == len(rows[0])
        try:
            if fits:
                pairs[link] = [positions.setdefault(node, len(positions)) for node in row[:2]]
        except TypeError:
            fits = False
        if not fits:
            raise refusal(
                "network",
                f"link {link + 1} is {shown(row)}; write every link alike, as (source, target) "
                "and then any of a weight, a time and an end",
            )
    links = Links(list(positions), pairs[:, 0], pairs[:, 1], directed=False)
    if all(len(row) == 3 and isinstance(row[2], Mapping) for row in rows):
        names = dict.fromkeys(name for row in rows for name in row[2])
        return _add_attributes(links, names, lambda name: [r[2].get(name) for r in rows], weight)
    numbers = [
        numbers_of([row[place] for row in rows], what, dates=what != "weight")
        for place, what in zip(range(2, len(rows[0])), ("weight", "time", "end"), strict=False)
    ]
    links.weights, links.times, links.ends = (numbers + [np.empty(0)] * 3)[:3]
    return links
