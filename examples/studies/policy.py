"""With ten doses a step, how does a policy of one's own compare with `index` and the floor?"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import transnn

graph = nx.barabasi_albert_graph(150, 3, seed=1)
degree = np.array([graph.degree[node] for node in transnn.attributes(network=graph).index])


def infected_hubs(_step: int, states: np.ndarray) -> np.ndarray:
    places = np.argsort(-degree * states, kind="stable").argsort()
    return np.where(places < 10, states == 1, False)


model = {"transmission": 0.08, "recovery": 0.3, "steps": 20}
control = {"beta": 0.3, "cost": 10, "budget": 10, "policies": ["index", {"mine": infected_hubs}]}
result = transnn.run(
    network=graph, model=model, initial={"count": 15}, control=control,
    output={"capacity": 20}, trajectories=4000,
)  # fmt: skip

figure, axes = plt.subplots(1, 3, figsize=(10, 3), layout="constrained")
for ax, y in zip(axes, ["prevalence", "cost", "over_capacity"], strict=True):
    result.compare(ax, y=y)
figure.savefig("policy.pdf")
