"""Small valid experiments that combine the features at random, edge values included.

TRANSNN_COMBINATIONS=2000 tries so many of them.
"""

import os
import random
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import transnn

COURSES = {"sis": "SI", "sir": "SIR", "sirs": "SIR", "seir": "SEIR", "seirs": "SEIR"}
PERIODS = [1, 2, [0.5, 0, 0.5], {"distribution": "gamma", "mean": 3, "sd": 1}]
RATES = {"recovery": "infectious", "activation": "latent", "waning": "immune"}
ORDERS = ["random", "acquaintance", "degree", "adaptive-degree", "age"]
ABSURD = re.compile(r"\b(nan|inf|NaN|Infinity)\b|(?<![\w.])(\d{17,}|[\d.]+e\+\d\d)\b")
UNBOUNDED = r"\w*(log_likelihood|excess)\w*|s|lambda|delta_h"


class Draw(random.Random):
    """`job` names a function of the package, and `keys` has its arguments."""

    def __init__(self, seed):
        super().__init__(seed)
        kind = self.one(*["run"] * 4, *["control"] * 3, *["given"] * 2, "spreaders", "fit")
        self.job = kind if kind in ("spreaders", "fit") else self.one("run", "run", "sweep")
        self.nodes = [f"n{i}" for i in range(self.one(2, 3, 4, 5, 12, 30))]
        self.steps = self.randint(1, 9)
        self.keys = keys = {"network": self.network(), "model": self.model(kind == "control")}
        keys |= {"output": self.output(), "validate": {"exact": len(self.nodes) < 5 and "auto"}}
        keys["trajectories"] = self.one(1, 64, 300, 4500) + 30 * (kind == "spreaders")
        if kind != "spreaders":
            starts = {"nodes": ["n0"]}, {"probability": self.by_node()}, {"count": 1}
            keys["initial"] = self.one(*starts, *[{}] * 2 * ("importation" in keys["model"]))
            keys["initial"] |= self.some(0.1 * ("R" in self.states), immune=0.3)
            keys |= self.some(0.2, given={"final_size": self.one(1, 0.5)})
        if kind == "control":
            keys["control"] = self.control()
        else:
            keys |= self.some(0.5, measures={"m": self.measure(kind == "run")})
        if kind == "run":
            changes = [{"importation": 0.1}, {"transmission": 0.2}, {"transmission_factor": [0, 1]}]
            if "process" in keys["model"] and not (
                "measures" in keys or "immune" in keys["initial"]
            ):
                changes += [{"process": "sis"}] * 2
            own = {"x": {"measures": {"k": self.measure()}}, "y": {"model": self.choice(changes)}}
            keys["scenarios"] = self.some(0.5, **own)
        if kind in ("given", "fit"):
            keys["given"] = self.observations()
            keys["sampling"] = self.some(1 if kind == "fit" else 0.6, particles=self.one(4, 16))
        if kind == "fit":
            keys["sampling"]["effective_draws"] = 100
            keys["fit"] = {"model.infectivity": [0.1, 2]}
        if self.job == "sweep":
            keys["sweep"] = self.one({"model.infectivity": [0, 1.5]}, {"seed": [1, 2]})

    def one(self, *options):
        return self.choice(options)

    def some(self, chance, /, **keys):
        return {key: value for key, value in keys.items() if self.random() < chance}

    def by_node(self, values=(0, 1, 0.1, 0.3, 0.3, 0.8)):
        by_role = {"by": "role", "values": {"a": self.choice(values)}, "default": values[-1]}
        return self.one(self.choice(values), by_role, {n: self.choice(values) for n in self.nodes})

    def network(self):
        people = [(node, "aab"[i % 3], i * 7 % 5) for i, node in enumerate(self.nodes)]
        pd.DataFrame(people, columns=["node", "role", "age"]).to_csv("nodes.csv", index=False)
        count = self.one(1, len(self.nodes), 3 * len(self.nodes))
        pairs = sorted({tuple(sorted(self.sample(self.nodes, 2))) for _ in range(count)})
        links = pd.DataFrame(pairs, columns=["source", "target"])
        links["weight"] = [0.5, *self.choices([0, 0.3, 1], k=len(pairs) - 1)]
        links = links.assign(**self.some(0.3, layer=self.choices(["home", "work"], k=len(pairs))))
        keys = {"file": "links.csv", "node_list": "nodes.csv"} | self.some(0.3, directed=True)
        if self.random() < 0.5:
            hours = np.array([0, *self.choices(range(48), k=len(pairs) - 1)])
            dates = {"date": pd.Timestamp("2024-03-01 06:00") + pd.to_timedelta(hours, "h")}
            links = links.assign(**self.one({"time": hours, "end": hours + 15}, dates))
            end, unit = (48, "hours") if "end" in links else ("2024-03-03 06:00", None)
            keys |= {"window": "12 h", "time_unit": unit}
            keys |= self.one({"repeat": True, "end": end}, {"calendar": [1, 0, 1]})
        links.to_csv("links.csv", index=False)
        return keys

    def model(self, is_plain):
        process = self.one(*COURSES, "sis", *["sis" if is_plain else "table"] * 2)
        self.states = COURSES.get(process, "SEIR")
        keys = {"steps": self.steps, "step_length": "12 h"}
        table = {"S": {"caught": self.one("E", {"E": 0.5, "I": 0.5})}}
        table["E"] = {"period": self.choice(PERIODS), "next": {"I": 0.6, "R": 0.4}}
        table["I"] = {"infectivity": 1, "period": self.choice(PERIODS), "next": self.one(*"RS")}
        table["R"] = self.one({}, {"caught": "I", "susceptibility": 0.5})
        keys |= {"states": table} if process == "table" else {"process": process}
        for (rate, period), sign in zip(RATES.items(), ("i", "ei", "rs"), strict=True):
            if sign in process:
                lasting = {f"{period}_period": self.choice(PERIODS)}
                keys |= lasting if self.random() < 0.3 and not is_plain else {rate: self.by_node()}
        keys |= self.some(0.3 * (process == "sis" and "recovery" in keys), reinfection=False)
        keys |= self.some(0.7, transmission=self.one(0, 0.3, 1, "0.6 per day"))
        mixing = {"by": "role", "values": {"a": {"a": self.one(0, 3)}}}
        keys |= self.some(0.15, susceptibility=self.by_node((0, 0.5, 3)), mixing=mixing)
        outside = {"importation": self.by_node(), "transmission_factor": [2, 0, 0.5]}
        return keys | self.some(0 if is_plain else 0.3, **outside)

    def output(self):
        rows = {key: self.one(True, True, 40) for key in ("per_trajectory", "events", "curves")}
        keys = self.some(0.4, groups="role", transmissions=True, take_off=self.one(1, 0.5), **rows)
        keys |= self.some(0.15, capacity=1, nodes=self.one(False, ["n0"]))
        return keys | self.some(0.2, resolution="1 day", every=self.one(2, 4, 20))

    def measure(self, may_search=False):
        state, within = self.choice(self.states), self.some(0.5, within=3)
        many = {"at_least": self.one(1, 2)} | self.some(0.5, per="role")
        tracing = {"contact_enters": state} | within | self.some(0.5, found=0.5)
        grouped = {"state": state} | many, {"enters": state} | many | within
        fixed = {"step": 0}, {"step": self.randint(0, self.steps)}
        keys = {"when": self.one(*fixed, {"enters": state}, tracing, *grouped)}
        keys[self.one("contacts", "susceptibility", "infectivity")] = self.one(0, 0.5, 3)
        keys |= self.some(0.25, who={"role": "a"}, coverage=self.one(0, 0.5), delay=1, lasts=2)
        keys |= self.some(0.3 * ("contacts" in keys), links={"between": "role"})
        if "step" in keys["when"]:
            keys |= {
                "budget": self.one(0, 1, 2),
                "order": self.one(*ORDERS, *["best"] * may_search),
            }
        return keys

    def control(self):
        keys = {"beta": self.by_node(), "cost": self.by_node((0, 2, 50))}
        keys |= self.some(0.2, dose_cost=self.by_node((0, 3)), terminal_cost=self.by_node((0, 3)))
        keys |= self.some(0.2, budget=self.one(0, 1), design={"model": {"transmission": 0.2}})
        keys |= self.some(0.2, risk=0.1, delay=1, refine=False, look_ahead=2, floor=False)
        solved = ["transnn", "degree", "index"] + ["mdp", "receding"] * (len(self.nodes) < 6)
        policies = ["infected", "ring"] + solved * (self.states == "SI")
        return keys | {"policies": self.sample(policies, 2)}

    def observations(self):
        steps = sorted(self.sample(range(self.steps + 1), 2))
        tests = [[step, self.choice(self.nodes), self.one(*"+-")] for step in steps]
        tested = {"tests": tests, "sensitivity": 0.8, "specificity": 0.9}
        counted = {"counts": [[step, self.one(0, 0, min(step, 1))] for step in steps]}
        counted |= self.some(0.4, counted=self.choice(self.states), reporting=0.5, noise="binomial")
        return self.one(tested, counted, tested | counted)


def agree(first, second):
    np.testing.assert_allclose(first, second, atol=1e-9)


def check_numbers(table):
    main = next((n for n in ("probability", "prevalence", "cost", "size") if n in table), None)
    for name, values in table.items():
        if values.dtype.kind in "fi" and not re.fullmatch(UNBOUNDED, name):
            assert not (abs(values) > 1e9).any(), name
        if (stem := name.removesuffix("lower")) != name:
            value = table.get(stem[:-1] or main, values)
            assert not ((value < values - 1e-9) | (value > table[stem + "upper"] + 1e-9)).any(), (
                name
            )


def check_epidemic(tables, nodes, count):
    """The tables of one folder, which are of `count` trajectories, tell one story."""
    steps = tables["steps"]
    rows, infected = steps["step"], steps["prevalence"] * nodes
    agree(sum(values for name, values in steps.items() if name.startswith("in_")), 1)
    if len(set(tables.get("nodes", {}).get("node", ()))) == nodes:
        kept = np.isin(rows, tables["nodes"]["step"])
        agree(tables["nodes"]["probability"].reshape(-1, nodes).sum(1), infected[kept])
    for name in {"final_size", "peak_height", "costs"} & tables.keys():
        assert tables[name]["trajectories"].sum() == count, name
    if groups := tables.get("groups"):
        agree((groups["prevalence"] * groups["nodes"]).reshape(len(rows), -1).sum(1), infected)
    if generations := tables.get("generations"):
        agree(generations["cases"][1:].sum(), tables["transmissions"]["infections"].sum())
    if (curves := tables.get("curves")) and len(set(curves["trajectory"])) == count:
        rises = curves["infected"] - np.roll(curves["infected"], 1) * (curves["step"] > 0)
        agree(np.bincount(curves["step"], rises, rows[-1] + 1).cumsum()[rows], infected * count)
    if (each := tables.get("trajectories")) and len(each["trajectory"]) == count:
        for name, column in (("peak_height", "peak"), ("final_size", "final_size")):
            if known := tables.get(name):
                assert each[column].sum() == known["infected"] @ known["trajectories"], name
        if (events := tables.get("events")) and len(set(events["trajectory"])) == count:
            last = pd.DataFrame(events).groupby(["trajectory", "node"])["state"].last()
            agree((last == "I").sum(), infected[-1] * count)


def tables_in(folder):
    """Those with rows, since a point that no trajectory met may keep only the headers."""
    texts = {file.relative_to(folder): file.read_text() for file in Path(folder).rglob("*.csv")}
    return {file: text for file, text in texts.items() if text.count("\n") > 1}


def check(result):
    summary = result.summary
    assert not summary.get("failed")
    report = re.sub(rf'(?s)<script>.*?</script>|"({UNBOUNDED})":{{[^}}]*}}', "", result.report())
    assert not ABSURD.findall(f"{result} {report}")
    if not isinstance(result, transnn.Result):
        check_numbers({name: column.to_numpy() for name, column in result.table.items()})
        return
    folders = {}
    for file in map(Path, result.files):
        table = {name: column.to_numpy() for name, column in result.table(str(file)).items()}
        check_numbers(folders.setdefault(file.parent, {}).setdefault(file.stem, table))
    count = (summary.get("given") or summary)["trajectories"]
    for tables in folders.values():
        if "steps" in tables:
            check_epidemic(tables, summary["network"]["nodes"], count)
    for name in list(summary.get("scenarios") or ())[1:]:
        check(result.scenario(name))


@pytest.mark.parametrize("seed", range(int(os.environ.get("TRANSNN_COMBINATIONS", "40"))))
def test_features_work_together(seed, program):
    draw = Draw(seed)
    print(draw.job, draw.keys)
    try:
        result = getattr(transnn, draw.job)(**draw.keys, threads=1)
    except transnn.InputError as error:
        # Only sampling can tell that a condition is too rare.
        if re.search("no trajectory agreed|none of the|filter collapsed", error.problem):
            return
        raise
    check(result)
    expected = tables_in(result.save("whole"))
    assert tables_in(transnn.load("whole").save("loaded")) == expected
    if seed % 8:
        return
    command = f"{draw.job} whole/experiment.toml --threads 1"
    if draw.job in ("run", "sweep"):
        for shard in (1, 2):
            program(f"{command} --shard {shard}/2 --out shard{shard}")
        program("merge shard1 shard2 --out merged")
        assert tables_in("merged") == expected
    if draw.job == "run" and "given" not in draw.keys:
        program(f"{command} --trajectories {draw.keys['trajectories'] // 2 or 1} --out again")
        command += " --resume"
    program(f"{command} --out again")
    assert tables_in("again") == expected
