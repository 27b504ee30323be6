"""From a graph to a paper's figure: how tight are the bounds on Zachary's karate club?

Usage: python figure.py FIGURE.pdf
"""

import sys
from typing import Any

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import transnn

club: dict[str, Any] = {
    "network": nx.karate_club_graph(),
    "recovery": 0.2,
    "steps": 50,
    "initial": [0],
    "trajectories": 20_000,
}
result = transnn.run(**club, transmission=0.06)
grid = transnn.sweep(**club, sweep={"transmission": np.linspace(0.01, 0.15, 15)})

figure, (course, nodes, threshold) = plt.subplots(1, 3, figsize=(10, 3), layout="constrained")
result.plot(course)

last = result.nodes[result.nodes.step == 50]
nodes.scatter(last.probability, last.pair, s=12, color="C1", label="pair bound")
nodes.scatter(last.probability, last.transnn, s=12, color="C2", label="TransNN bound")
nodes.axline((0, 0), slope=1, color="grey", linewidth=0.8)
nodes.set(xlabel="sampled probability at step 50", ylabel="bound")
nodes.legend()

grid.plot(threshold)
threshold.plot("model.transmission", "pair", "-.", data=grid.table)
threshold.plot("model.transmission", "transnn", "--", data=grid.table)
threshold.set(xlabel="transmission", ylabel="fraction infected at step 50")

figure.savefig(sys.argv[1], dpi=120)
print(repr(result))
