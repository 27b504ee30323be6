"""A whole script for CyNetDiff: FILE TRANSMISSION EPIDEMICS gives the mean size and its error.

SIR with a recovery of 1 is the independent cascade model. FILE lists each link once or both ways,
as whole numbers. NumPy reads it, which is several times as quick as NetworkX.
"""

import array
import sys

import numpy as np
from cynetdiff.models import IndependentCascadeModel

pairs = np.loadtxt(sys.argv[1], dtype=np.int64, comments="#")
nodes = int(pairs.max()) + 1
arcs = np.sort(np.concatenate([pairs @ [nodes, 1], pairs @ [1, nodes]]))
sources, targets = np.divmod(arcs[np.diff(arcs, prepend=-1) != 0], nodes)
starts = np.searchsorted(sources, np.arange(nodes))
model = IndependentCascadeModel(
    array.array("I", starts.astype(np.uint32).tobytes()),
    array.array("I", targets.astype(np.uint32).tobytes()),
    activation_prob=float(sys.argv[2]),
    rng=np.random.default_rng(1),
)
sizes = []
for first in np.random.default_rng(2).integers(nodes, size=int(sys.argv[3])).tolist():
    model.set_seeds([first])
    model.advance_until_completion()
    sizes.append(model.get_num_activated_nodes())
print(np.mean(sizes), np.std(sizes) / np.sqrt(len(sizes)))
