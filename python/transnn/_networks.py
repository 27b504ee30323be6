"""Sorts a network that is in memory by its type. What it means is for the library to read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, ValuesView
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._errors import InputError, refusal, shown, valid
from ._graphs import graph_from, graph_of_links, of_matrix
from ._labels import Labels, text_of
from ._tables import Part, frame_from, is_numeric, table_of, table_of_frame, table_of_rows
from ._tasks import Runner
from ._values import Setting, in_order, is_list


def _is_link(item: object) -> bool:
    """A tuple is a link even between tuples, whereas a list of tuples is a step's links."""
    if isinstance(item, np.ndarray):
        return item.ndim == 1 and item.size > 0
    if isinstance(item, list):
        return bool(item) and not all(isinstance(cell, tuple | list) for cell in item)
    return isinstance(item, tuple)


def _part_of_links(links: list[Any], keys: Mapping[str, Any]) -> Part:
    is_uniform = set(map(type, links)) == {tuple} and len(set(map(len, links))) == 1
    for number, link in enumerate(links[:1] if is_uniform else links, 1):
        if not (_is_link(link) and len(link) == len(links[0]) >= 2):
            problem = f"link {number} is {shown(link)}; write every link alike, as a tuple"
            raise refusal("network", f"{problem} such as (source, target) or (source, target, 0.5)")
    if len(links[0]) in (3, 4) and all(isinstance(link[-1], Mapping) for link in links):
        return graph_of_links(links, None)
    return table_of_rows(links, keys)


def _part(data: Any, keys: Mapping[str, Any]) -> Part:
    if (frame := frame_from(data)) is not None:
        # This is a matrix to the library too, but would take long as text.
        is_large = len(frame) > 100 and frame.index.equals(frame.columns) and frame.index.is_unique
        if (
            is_large
            and is_numeric(frame)
            and keys.keys().isdisjoint({"columns", "format", "bipartite"})
        ):
            return of_matrix(frame.to_numpy(float, na_value=0), frame.index.tolist())
        return table_of_frame(frame, keys)
    is_table = "columns" in keys or keys.get("format") == "edge-list"
    if is_table and isinstance(data, np.ndarray) and data.ndim == 2:
        return table_of([cells for _, cells in pd.DataFrame(data).items()], [], {"header": False})
    if part := graph_from(data):
        return part
    if is_list(data):
        links = list(in_order(data))
        if links and all(isinstance(link, dict) for link in links):
            return table_of_frame(pd.DataFrame(links), keys)
        return _part_of_links(links, keys) if links else graph_of_links([], None)
    raise refusal(
        "network",
        f"it cannot take a {type(data).__name__} here; give a graph, a matrix, a table, a list of "
        "links, a list of those for the steps, a file's name or a dict of keys",
    )


def _holds_steps(data: object) -> bool:
    if isinstance(data, np.ndarray):
        return data.ndim == 3
    return (
        isinstance(data, list)
        and bool(data)
        and not (_is_link(data[0]) or isinstance(data[0], dict))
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
    data: Any, given: Mapping[str, Any], runner: Runner
) -> tuple[_core.Network, Labels, dict[str, Any]]:
    """The network, its nodes, and the keys that follow from it. `given` say how it is read."""
    keys = {key: value for key, value in given.items() if value is not None}
    listed = list(keys.pop("node_list")) if is_list(keys.get("node_list")) else []
    if not all(map(pd.api.types.is_hashable, listed)):
        raise refusal("network", f"node_list is {shown(listed)}; a node must be hashable")
    options = _checked(keys)
    # A reader's items are chunks of one table, and not steps.
    is_reader = hasattr(type(data), "get_chunk") or hasattr(type(data), "read_all")
    if isinstance(data, Iterator | Sequence | ValuesView | pd.Series) and not is_reader:
        data = list(data)
    are_steps = _holds_steps(data)
    parts = [_part(item, keys) for item in (data if are_steps else [data])]
    nodes = parts[0].nodes
    if are_steps or listed or parts[0].cells:
        nodes = list(dict.fromkeys([*(node for part in parts for node in part.nodes), *listed]))
    labels = Labels.of(nodes)
    readings = [
        (
            part.source(labels),
            f"step {step}'s {part.kind}" if are_steps else f"the {part.kind}",
            _checked({**part.keys, **keys}) if part.keys else options,
        )
        for step, part in enumerate(parts)
    ]
    task = _core.read_network(readings, are_steps, labels.texts_of(listed))
    try:
        network = runner.wait(task)
    except InputError as error:
        place = ": ".join(filter(None, ["argument network", error.place]))
        raise InputError(error.problem, place, error.key, error.remedies) from None
    network.suggest_zone(parts[0].zone)
    cells = [cell for part in parts if part.cells for cell in part.cells(network.roles())]
    timeline = {"network.window": 1, "network.start": 0, "network.end": len(parts)}
    return (
        network,
        _all_labels(labels, cells),
        timeline if are_steps and network.is_temporal() else {},
    )
