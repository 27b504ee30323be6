"""Sorts a network that is in memory by its type. What it means is for the library to read."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from . import _core
from ._errors import InputError, refusal, shown, valid
from ._graphs import Graph, graph_from, graph_of_links
from ._labels import Labels, text_of
from ._matrices import Matrix, matrix_from
from ._tables import Table, frame_from, table_of_frame, table_of_rows
from ._tasks import Runner
from ._values import Setting, is_list

Part: TypeAlias = Graph | Matrix | Table

_KEYS_OF_TABLES = {"columns", "format", "header", "title_rows", "bipartite"}
_KEYS_OF_FILES = {"member", "encoding", "separator"}


def _is_link(item: object) -> bool:
    """A tuple is a link even between tuples, whereas a list of tuples is a step's links."""
    if isinstance(item, np.ndarray):
        return item.ndim == 1 and item.size > 0
    if isinstance(item, list):
        return bool(item) and not all(isinstance(cell, tuple | list) for cell in item)
    return isinstance(item, tuple)


def _part_of_links(links: list[Any], keys: Mapping[str, Any]) -> Part:
    for number, link in enumerate(links, 1):
        if not (_is_link(link) and len(link) == len(links[0]) >= 2):
            problem = f"link {number} is {shown(link)}; write every link alike, as a tuple"
            raise refusal("network", f"{problem} such as (source, target) or (source, target, 0.5)")
    if len(links[0]) in (3, 4) and all(isinstance(link[-1], Mapping) for link in links):
        return graph_of_links(((link[0], link[1], link[-1]) for link in links), None)
    return table_of_rows(links, keys)


def _parts(data: Any, keys: Mapping[str, Any], *, is_step: bool = False) -> Part | list[Part]:
    """The network, or one for each step."""
    if (frame := frame_from(data)) is not None:
        return table_of_frame(frame, keys)
    depth = data.ndim if isinstance(data, np.ndarray) else None
    if depth == 2 and ("columns" in keys or keys.get("format") == "edge-list"):
        return Table([pd.Series(column) for column in np.asanyarray(data).T], [], {"header": False})
    if depth != 3 and (part := graph_from(data) or matrix_from(data)):
        if isinstance(part, Graph) and part.directed is False and keys.get("directed"):
            raise refusal("network", "the graph is undirected; pass a directed one instead")
        return part
    if is_list(data):
        items = sorted(data, key=text_of) if isinstance(data, set | frozenset) else list(data)
        if not items and not is_step:
            raise refusal("network", "the list is empty; a network needs nodes or links")
        if not items:
            return graph_of_links([], None)
        if _is_link(items[0]) or is_step:
            return _part_of_links(items, keys)
        if all(isinstance(item, dict) for item in items):
            return table_of_frame(pd.DataFrame(items), keys)
        if not isinstance(data, set | frozenset):
            return [_parts(item, keys, is_step=True) for item in items]  # type: ignore[misc]
    raise refusal(
        "network",
        f"it cannot take a {type(data).__name__} here; give a graph, a matrix, a table, a list of "
        "links, a list of those for the steps, a file's name or a dict of keys",
    )


def _checked(keys: Mapping[str, Any]) -> _core.Experiment:
    """An experiment that holds these network keys, once the library has accepted their values."""
    holder = _core.Experiment()
    settings = [Setting(f"network.{key}", value, "network") for key, value in keys.items()]
    holder.change([setting.change(Labels()) for setting in settings])
    return holder


def _all_labels(labels: Labels, cells: list[Any]) -> Labels:
    """A table's cells with the same text are one node, as in a file. Their order means nothing."""
    cells = [cell for cell in dict.fromkeys(cells) if cell not in labels]
    if all(type(cell) is int for cell in cells):
        cells.sort()
    texts = [valid(text_of(cell)) for cell in cells]
    return Labels([*labels.nodes, *cells], [*labels.texts, *texts]) if cells else labels


def read_network(
    data: object, given: Mapping[str, Any], runner: Runner
) -> tuple[_core.Network, Labels, dict[str, Any]]:
    """The network, its nodes, and the keys that follow from it. `given` say how it is read."""
    keys = {key: value for key, value in given.items() if value is not None}
    listed = list(keys.pop("node_list")) if is_list(keys.get("node_list")) else []
    if not all(map(pd.api.types.is_hashable, listed)):
        raise refusal("network", f"node_list is {shown(listed)}; a node must be hashable")
    options = _checked(keys)
    whole = _parts(data, keys)
    parts = whole if isinstance(whole, list) else [whole]
    if not isinstance(whole, list | Table) and not whole.nodes and not listed:
        raise refusal("network", f"the {whole.kind} has no nodes; a network needs some")
    tables = [part for part in parts if isinstance(part, Table)]
    if unfit := sorted(keys.keys() & (_KEYS_OF_FILES | (set() if tables else _KEYS_OF_TABLES))):
        key = f"network.{unfit[0]}"
        raise refusal("network", f"{key} does not apply to a {parts[0].kind}; remove it", key=key)

    nodes = [part.nodes for part in parts] + [listed] * bool(listed)
    joined = nodes[0] if len(nodes) == 1 else [node for some in nodes for node in some]
    labels = Labels.of(joined if isinstance(joined, range) else list(dict.fromkeys(joined)))
    readings = [
        (
            part.source(labels) if part.nodes or isinstance(part, Table) else _core.Source(),
            f"step {step}'s {part.kind}" if whole is parts else f"the {part.kind}",
            _checked({**part.keys, **keys}) if part.keys else options,
        )
        for step, part in enumerate(parts)
    ]
    task = _core.read_network(readings, whole is parts, labels.texts_of(listed))
    try:
        network = runner.wait(task)
    except InputError as error:
        place = ": ".join(filter(None, ["argument network", error.place]))
        raise InputError(error.problem, place, error.key, error.remedies) from None
    roles = [] if whole is parts else network.roles()
    cells = [cell for table in tables for cell in table.labelled_cells(roles)]
    timeline = {"network.window": 1, "network.start": 0, "network.end": len(parts)}
    stepped = whole is parts and network.is_temporal()
    return network, _all_labels(labels, cells), timeline if stepped else {}
