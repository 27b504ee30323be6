"""Who spreads most on a large network, and in which order should people be vaccinated?"""

import matplotlib.pyplot as plt

import transnn

network = {"generator": "barabasi-albert", "nodes": 500, "mean_degree": 6}
model = {"process": "sir", "transmission": 0.04, "recovery": 0.25, "steps": 150}
ranking = transnn.spreaders(network=network, model=model)
grid = transnn.sweep(
    network=network,
    model=model,
    initial={"count": 2},
    measures={"vaccine": {"susceptibility": 0}},
    sweep={
        "measures.vaccine.order": ["acquaintance", "degree", "best"],
        "measures.vaccine.budget": [0, 5, 10, 20],
    },
    trajectories=4000,
    output={"points": False},
)

figure, (sizes, orders) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
ranking.plot(sizes)
grid.plot(orders).set(xlabel="vaccines", ylabel="fraction ever infected")
figure.savefig("spreaders.pdf")
