"""Sorts a network that is in memory by its type. What it means is for the library to read."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence, ValuesView
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._errors import InputError, refusal, shown, valid
from ._graphs import graph_from, graph_of_links, of_matrix
from ._kinds import is_list, is_table
from ._labels import Labels, text_of
from ._tables import Part, cells_of, frame_from, is_numeric, table_of, table_of_frame, table_of_rows
from ._tasks import Runner
from ._values import Setting, checked_path, in_order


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
    has_rows = "columns" in keys or keys.get("format") == "edge-list"
    if has_rows and isinstance(data, np.ndarray) and data.ndim == 2:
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


def _part_or_file(data: Any, keys: Mapping[str, Any]) -> Part:
    if isinstance(data, str | os.PathLike):
        return Part("file", lambda _: _core.Source.of_file(checked_path("network", data)))
    return _part(data, keys)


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


def _node_table(listing: object) -> pd.DataFrame | None:
    """Of a table of nodes, or a dict with a dict of attributes for each."""
    if is_table(listing) and all(map(is_table, listing.values())):
        nodes = pd.Index(list(listing), name="node", tupleize_cols=False)
        return pd.DataFrame(list(listing.values()), nodes)
    return pd.DataFrame(listing) if is_table(listing) else frame_from(listing)


def _node_columns(table: pd.DataFrame, labels: Labels) -> list[tuple[str, _core.Cells]]:
    """As in its CSV file, the index comes first."""
    index = pd.Series(table.index.to_flat_index(), name=table.index.name or "")
    columns = [index, *(column for _, column in table.items())]
    return [(valid(text_of(column.name)), cells_of(column, labels)) for column in columns]


def is_in_memory(layers: object) -> bool:
    """Whether some layer is neither a file nor a dict of keys that the library can load."""
    return is_table(layers) and any(
        "data" in layer if is_table(layer) else not isinstance(layer, str | os.PathLike)
        for layer in layers.values()
    )


def _layer(name: str, layer: Any, keys: Mapping[str, Any]) -> tuple[Part, dict[str, Any]]:
    own = dict(layer) if is_table(layer) else {"data": layer}
    data = own.pop("data" if "data" in own else "file", None)
    if data is None:
        raise refusal("network", f'beside one in memory, the layer {name} needs "data" or "file"')
    return _part_or_file(data, {**keys, **own}), own


def read_network(
    data: Any, given: Mapping[str, Any], runner: Runner
) -> tuple[_core.Network, Labels, dict[str, Any]]:
    """The network, its nodes, and the keys that follow from it. `given` say how it is read."""
    keys = {key: value for key, value in given.items() if value is not None}
    layers = {valid(str(name)): layer for name, layer in keys.pop("layers", {}).items()}
    if (table := _node_table(keys.get("node_list"))) is not None:
        del keys["node_list"]
    listed = list(keys.pop("node_list")) if is_list(keys.get("node_list")) else []
    if not all(map(pd.api.types.is_hashable, listed)):
        raise refusal("network", f"node_list is {shown(listed)}; a node must be hashable")
    options = _checked(keys)
    # A reader's items are chunks of one table, and not steps.
    is_reader = hasattr(type(data), "get_chunk") or hasattr(type(data), "read_all")
    is_whole = is_reader or isinstance(data, str)
    if isinstance(data, Iterator | Sequence | ValuesView | pd.Series) and not is_whole:
        data = list(data)
    are_steps = _holds_steps(data)
    if layers:
        given_parts = [_layer(name, layer, keys) for name, layer in layers.items()]
        owners = [f"the layer {name}'s" for name in layers]
    elif are_steps:
        given_parts = [(_part(item, keys), {}) for item in data]
        owners = [f"step {step}'s" for step in range(len(data))]
    else:
        given_parts, owners = [(_part_or_file(data, keys), {})], ["the"]
    parts = [part for part, _ in given_parts]
    nodes = parts[0].nodes
    if len(parts) > 1 or listed or parts[0].cells:
        nodes = list(dict.fromkeys([*(node for part in parts for node in part.nodes), *listed]))
    labels = Labels.of(nodes)
    readings = [
        (
            part.source(labels),
            f"{owner} {part.kind}",
            _checked({**part.keys, **keys, **own}) if part.keys or own else options,
        )
        for owner, (part, own) in zip(owners, given_parts, strict=True)
    ]
    columns, rows = ([], 0) if table is None else (_node_columns(table, labels), len(table))
    task = _core.read_network(
        readings, are_steps, list(layers), labels.texts_of(listed), columns, rows
    )
    try:
        network, roles = runner.wait(task)
    except InputError as error:
        place = ": ".join(filter(None, ["argument network", error.place]))
        raise InputError(error.problem, place, error.key, error.remedies) from None
    network.suggest_zone(parts[0].zone)
    cells = [
        cell
        for part, own in zip(parts, roles, strict=True)
        if part.cells
        for cell in part.cells(own)
    ]
    timeline = {"network.window": 1, "network.start": 0, "network.end": len(parts)}
    return (
        network,
        _all_labels(labels, cells),
        timeline if are_steps and network.is_temporal() else {},
    )
