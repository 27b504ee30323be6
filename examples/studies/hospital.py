"""On a ward, who infects whom, which first case is worst, and who should get ten vaccines?"""

import matplotlib.pyplot as plt
import networkx as nx

import transnn

ward = nx.barabasi_albert_graph(60, 3, seed=1)
roles = ["NUR"] * 20 + ["MED"] * 8 + ["ADM"] * 6 + ["PAT"] * 26
nx.set_node_attributes(ward, dict(enumerate(roles)), "role")
model = {
    "process": "seir", "step_length": "12 h", "steps": "90 days", "transmission": "0.05 per day",
    "latent_period": "2 days", "infectious_period": "4 days",
    "mixing": {"by": "role", "values": {"NUR": {"PAT": 3}}},
}  # fmt: skip
vaccine = {"susceptibility": 0.3, "budget": 10, "order": "degree"}
plans = {"patients": vaccine | {"who": {"role": "PAT"}}, "best": vaccine | {"order": "best"}}
scenarios = {name: {"measures": {"vaccine": plan}} for name, plan in plans.items()}
output = {"groups": "role", "transmissions": True}
result = transnn.run(
    network=ward, model=model, initial={"count": 1}, scenarios=scenarios, output=output
)
first = transnn.spreaders(network=ward, model=model, output={"groups": "role"})

figure, (routes, sizes, averted) = plt.subplots(1, 3, figsize=(11, 3), layout="constrained")
result.plot(routes, y="transmissions")
first.plot(sizes)
result.compare(averted)
figure.savefig("hospital.pdf")
