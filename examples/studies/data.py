"""What do two weeks of counts say of a disease, and three positive tests of the hidden cases?"""

import matplotlib.pyplot as plt

import transnn

town = {"generator": "watts-strogatz", "nodes": 200, "mean_degree": 8, "rewiring": 0.2}
model = {"process": "sir", "step_length": "1 day", "steps": 40}
counts = {"counts": dict(enumerate([1, 0, 2, 2, 3, 2, 5, 4, 7, 6, 9, 8, 10, 9], start=1))}
priors = {"transmission": (0.01, 0.2), "recovery": (0.05, 0.5)}
fit = transnn.fit(network=town, model=model, initial={"count": 1}, given=counts, fit=priors)

model |= dict(zip(priors, fit.table["q50"], strict=True))
tests = {"tests": [(6, 20, "positive"), (7, 23, "positive"), (8, 26, "positive")]}
seen = transnn.run(
    network=town, model=model, initial={"count": 1}, given=tests, trajectories=300_000
)
hidden = seen.nodes.query("step == 8 and node not in ['20', '23', '26']").nlargest(10, "ever")

figure, ((curve, pair), (cases, first)) = plt.subplots(2, 2, figsize=(9, 6), layout="constrained")
fit.plot(curve)
fit.plot(pair, x="model.transmission", y="model.recovery")
cases.bar("node", "ever", data=hidden)
cases.set(xlabel="untested node", ylabel="chance of infection by day 8")
seen.plot(first, y="first_cases")
figure.savefig("data.pdf")
