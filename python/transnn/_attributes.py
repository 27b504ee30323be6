"""What is known of a network's nodes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from . import _core
from ._experiment import Keys, Path, calling

if TYPE_CHECKING:
    from typing_extensions import Unpack


def attributes(experiment: Path | None = None, **keys: Unpack[Keys]) -> pd.DataFrame:
    """The nodes' attributes as the library read them: a row for each node, with text or None.

    It takes the arguments of `run`, and needs only the network.

    >>> import networkx as nx, transnn
    >>> transnn.attributes(network=nx.karate_club_graph()).club.value_counts().to_dict()
    {'Mr. Hi': 17, 'Officer': 17}
    """
    with calling(experiment, keys) as call:
        labels, columns = call.runner.wait(_core.attributes(call.experiment))
    nodes = pd.Index(call.labels.nodes_of(labels), name="node", tupleize_cols=False)
    cells = {name: [value or None for value in values] for name, values in columns}
    return pd.DataFrame(cells, nodes, dtype=object)
