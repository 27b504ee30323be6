"""A result holds what the program's folder does."""

import contextlib
import copy
import gc
import html
import json
import pickle
import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import transnn


def tables_in(folder):
    found = {str(f.relative_to(folder)): f.read_bytes() for f in Path(folder).rglob("*.csv")}
    assert found
    return found


def assert_table_is_file(table, file):
    labels = dict.fromkeys(["node", "source", "target"], str)
    read = pd.read_csv(file, dtype=labels)
    # pandas' own parser may miss a number's last digit.
    for name in read.select_dtypes(float):
        read[name] = [float(cell) for cell in pd.read_csv(file, dtype=str)[name]]
    pd.testing.assert_frame_equal(table, read, check_dtype=False, check_exact=True)


@pytest.mark.parametrize(
    ("words", "keys"),
    [
        ("paper --set control.cost=2", {"control": {"cost": 2}}),
        ("temporal --seed 5 --set output.every=7", {"seed": 5, "output": {"every": 7}}),
        ("temporal --set model.process=sir", {"model": {"process": "sir"}}),
    ],
)
def test_a_run_gives_the_programs_bytes(program, words, keys):
    program(f"run {words} --trajectories 5000 --out program")
    result = transnn.run(words.split()[0], trajectories=5000, threads=3, **keys)
    assert tables_in(result.save("python")) == tables_in("program")
    assert sorted(result.files) == sorted(tables_in("program"))
    for file in result.files:
        assert_table_is_file(result.table(file), Path("program", file))
    theirs = json.loads(Path("program/summary.json").read_text())
    assert result.summary.keys() == theirs.keys()
    for key in "input_hash", "checks", "final", "settings", "notices":
        assert result.summary[key] == theirs[key]
    assert Path("python/report.html").exists()


def test_a_graph_gives_the_bytes_of_its_file(program, karate):
    edges = "".join(f"{u},{v}\n" for u, v in karate["network"].edges)
    Path("club.csv").write_text("source,target\n" + edges)
    program(
        "run --network club.csv --transmission 0.1 --recovery 0.2 --steps 10 --initial 0 "
        "--trajectories 4096 --out program"
    )
    assert tables_in("program").items() <= tables_in(transnn.run(**karate).save("python")).items()


@pytest.mark.parametrize("process", ["sis", "sir"])
def test_arrays_are_the_columns_of_the_table(process):
    result = transnn.run(
        network=[(0, 1, 0.5), (1, 2, 0.25)],
        recovery=0.3,
        steps=7,
        initial=[0],
        model={"process": process},
        output={"every": 3},
    )
    assert result.kept_steps.tolist() == [0, 3, 6, 7] == result.nodes.step.unique().tolist()
    for name in result.nodes.columns[2:]:
        array, column = getattr(result, name), result.nodes[name]
        if array is None:
            assert column.isna().all()
        else:
            assert np.array_equal(array, column.to_numpy().reshape(4, 3))
            assert not array.flags.writeable
    assert (result.ever is None) == result.final_size.empty == (process == "sis")
    assert result.policies.empty


def test_arrays_are_views_that_outlive_their_result(karate):
    result = transnn.run(**karate)
    assert np.shares_memory(result.transnn, result.under("none").transnn)
    bound, expected = result.transnn, result.transnn.copy()
    del result
    gc.collect()
    transnn.run(**karate | {"transmission": 0.9})
    assert np.array_equal(bound, expected)


def test_tables_can_be_edited_without_harm(karate):
    result = transnn.run(**karate)
    result.nodes.loc[0, "transnn"] = 7.0
    assert result.transnn[0, 0] == 1


def test_only_some_nodes(karate):
    whole = transnn.run(**karate)
    some = transnn.run(**karate, output={"nodes": [33, 2]})
    assert some.labels == [2, 33]
    assert np.array_equal(some.upper, whole.upper[:, [2, 33]])
    none = transnn.run(**karate, output={"nodes": False})
    assert none.probability.shape == none.lower.shape == (11, 0)
    assert none.nodes.empty
    assert none.steps.equals(whole.steps)


def test_each_policy_has_its_epidemic():
    result = transnn.run("paper", trajectories=4096)
    assert result.under("mdp").exact.sum() < result.exact.sum()
    assert result.under("mdp").transnn is None
    assert result.under("transnn").schedule.equals(result.table("policies/transnn/schedule.csv"))


def test_a_sweep(program, karate):
    program("sweep paper --set sweep.control.cost=[2,50] --trajectories 4096 --out program")
    grid = transnn.sweep("paper", sweep={"control": {"cost": [2, 50]}}, trajectories=4096)
    assert tables_in(grid.save("python")) == tables_in("program")
    assert_table_is_file(grid.table, "program/sweep.csv")

    alone = transnn.run(**karate)
    del karate["transmission"], karate["initial"]
    grid = transnn.sweep(**karate, sweep={"transmission": np.array([0.1, 0.2]), "initial": [1, 0]})
    assert grid.swept == ["model.transmission", "initial.nodes"]
    assert grid.point(1).labels == alone.labels
    assert np.array_equal(grid.point(1).infected, alone.infected)


def test_folders_of_release_1_0_load(project):
    old = project / "tests/experiments/format-1"
    assert_table_is_file(transnn.load(old / "run").nodes, old / "run/nodes.csv")
    assert_table_is_file(transnn.load(old / "run").policies, old / "run/policies.csv")
    assert_table_is_file(transnn.load(old / "sweep").table, old / "sweep/sweep.csv")
    assert transnn.load(old / "sweep").point(0).probability.size > 0
    again = pickle.loads(pickle.dumps(transnn.load(old / "run")))
    assert tables_in(again.save("again")) == tables_in(old / "run")


def test_a_pickle_of_release_1_1_loads(project):
    result = pickle.loads((project / "tests/experiments/format-2/result.pickle").read_bytes())
    assert result.labels == [1, 2, "c"]
    assert result.infected[0].tolist() == [5001, 0, 0]
    assert result.final_size.trajectories.sum() == 5001
    assert transnn.load(result.save("again")).steps.equals(result.steps)


def test_every_table_is_an_attribute():
    result = transnn.run("paper", trajectories=4096)
    assert result.peak_height.equals(result.table("peak_height.csv"))
    assert result.under("index").prices.equals(result.table("policies/index/prices.csv"))
    assert "peak_height" in dir(result)
    assert not hasattr(result, "prices")


def test_schedules_and_bounds_go_back_in(karate):
    first = transnn.run("paper", trajectories=4096)
    cost = first.policies.set_index("policy").exact["transnn"]
    schedule = transnn.solve_transnn("paper").schedule
    for plan in schedule, schedule.astype(bool), first.under("transnn").schedule:
        again = transnn.run("paper", control={"schedule": plan, "policies": ["schedule"]})
        assert again.policies.set_index("policy").exact["schedule"] == cost
    assert transnn.run(again.save("own") / "experiment.toml").policies.equals(again.policies)

    bounds = transnn.bounds(**karate)
    table = transnn.run(**karate).nodes
    for bound, verdict in [
        (bounds.linear, "consistent"),
        (table, "consistent"),
        (bounds.pair / 2, "violated"),
    ]:
        result = transnn.run(**karate, validate={"bound": bound})
        assert result.summary["checks"]["user_bound"]["verdict"] == verdict
        assert verdict in repr(result)
    with pytest.raises(transnn.InputError, match=r"validate\.bound"):
        transnn.run(**karate, validate={"bound": bounds.pair.T})


def test_a_schedule_is_never_ignored():
    control = {"schedule": transnn.solve_transnn("paper").schedule}
    with pytest.raises(transnn.InputError, match=r'under\("schedule"\)\.exact'):
        transnn.exact("paper", control=control)
    law = transnn.run("paper", control=control | {"policies": ["schedule"]}).under("schedule").exact
    bound = transnn.bounds("paper", control=control).transnn
    assert law[-1].sum() <= bound[-1].sum() < transnn.exact("paper").probability[-1].sum()


def test_a_bound_that_is_not_proven_shows_only_if_asked_for(karate):
    plt = pytest.importorskip("matplotlib.pyplot")
    seir = karate | {"model": {"process": "seir", "activation": 0.2}, "recovery": 0.9}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result, bounds = transnn.run(**seir), transnn.bounds(**seir)
    assert result.summary["checks"]["transnn_bound"]["verdict"] == "violated"
    assert "violated" not in repr(result)
    assert "violated" not in repr(transnn.sweep(**seir, sweep={"seed": [1, 2]}))
    assert [len(result.plot(node=node).lines) for node in (None, 1)] == [1, 1]
    assert bounds.transnn is None
    assert bounds.message is not None

    seir["validate"] = {"unproven": True}
    asked = transnn.run(**seir)
    assert "violated" in repr(asked)
    assert "TransNN bound (not proven)" in [line.get_label() for line in asked.plot().lines]
    assert np.array_equal(transnn.bounds(**seir).transnn, asked.transnn)
    plt.close("all")


def test_results_pickle_whole(karate):
    result = transnn.run(**karate, control={"beta": 0.3, "cost": 5})
    again = pickle.loads(pickle.dumps(copy.deepcopy(result)))
    assert again.labels == result.labels
    assert again.summary == result.summary
    assert np.array_equal(again.lower, result.lower)
    assert tables_in(again.save("again")) == tables_in(result.save("first"))
    shutil.rmtree("first")
    assert np.array_equal(transnn.run("again/experiment.toml").infected, result.infected)
    under = pickle.loads(pickle.dumps(result.under("degree")))
    assert under.nodes.equals(result.under("degree").nodes)


def test_sweeps_pickle_whole(karate):
    grid = transnn.sweep(**karate, sweep={"seed": [1, 2]})
    again = pickle.loads(pickle.dumps(grid))
    assert again.table.equals(grid.table)
    assert again.point(1).nodes.equals(grid.point(1).nodes)
    assert tables_in(again.save("again")) == tables_in(grid.save("first"))


def test_a_saved_folder_has_its_name_and_can_be_moved(karate, program, monkeypatch):
    monkeypatch.setenv("HOME", str(Path.cwd()))
    transnn.run(**karate, name="The club", description="Of Zachary").save("~/first")
    Path("first").rename("moved")
    loaded = transnn.load("moved")
    assert (loaded.summary["name"], loaded.summary["description"]) == ("The club", "Of Zachary")
    program("run moved/experiment.toml --out again")
    assert tables_in("again").items() <= tables_in("moved").items()


def test_saving_replaces_nothing_unasked(karate):
    first, second = transnn.run(**karate), transnn.run(**karate, seed=2)
    first.save("out")
    with pytest.raises(transnn.InputError, match="overwrite"):
        second.save("out")
    assert np.array_equal(transnn.load("out").infected, first.infected)
    second.save("out", overwrite=True)
    assert np.array_equal(transnn.load("out").infected, second.infected)


def test_a_linked_subfolder_is_not_written_through(karate):
    control = {"control": {"beta": 0.3, "cost": 5, "policies": ["ring"]}}
    other, own = (transnn.run(**karate | control, seed=s).save(f"{s}") for s in (1, 2))
    before = tables_in(other)
    shutil.rmtree(own / "policies")
    (own / "policies").symlink_to(other.resolve() / "policies")
    with contextlib.suppress(transnn.InputError):
        transnn.run(**karate | control, seed=3).save(own, overwrite=True)
    assert tables_in(other) == before


def test_a_table_that_was_sorted_is_refused(karate):
    folder = transnn.run(**karate).save("out")
    header, *rows = (folder / "steps.csv").read_text().splitlines(keepends=True)
    (folder / "steps.csv").write_text("".join([header, *reversed(rows)]))
    with pytest.raises(transnn.InputError, match=r"steps\.csv"):
        transnn.load(folder)


def test_a_run_whose_folder_was_moved_leaves_the_new_one_alone(karate):
    def replace_the_folder(_stage, _fraction):
        if Path("out/transnn-partial").exists() and not Path("moved").exists():
            Path("out").rename("moved")
            other.save("out")

    other = transnn.run(**karate)
    with contextlib.suppress(transnn.InputError, OSError):
        # Progress is reported ten times a second, so the run has to last for several reports.
        transnn.run(
            "temporal", trajectories=2_000_000, threads=1, out="out", progress=replace_the_folder
        )
    assert Path("moved").exists()
    assert np.array_equal(transnn.load("out").infected, other.infected)


def test_a_run_writes_only_where_it_is_told_and_can_be_extended(karate):
    more = karate | {"trajectories": 9000}
    whole = transnn.run(**more)
    assert not list(Path().iterdir())
    transnn.run(**karate, out="out")
    assert np.array_equal(transnn.run(**more, out="out", resume=True).infected, whole.infected)


def test_a_notebook_gets_the_report_as_text_in_a_frame():
    result = transnn.run(network=[('"></iframe><b>', "b", 0.5)], recovery=0.5, steps=1, initial="b")
    page = result._repr_html_()
    assert page.count("<") == 4
    assert html.unescape(page.partition('srcdoc="')[2].partition('"')[0]) == result.report()
    assert len(repr(result)) < 100


def test_plots_draw_the_tables(karate):
    plt = pytest.importorskip("matplotlib.pyplot")
    result = transnn.run(**karate)
    ax = plt.subplots()[1]
    assert result.plot(ax) is ax
    drawn = {line.get_label(): line.get_ydata() for line in ax.lines}
    assert np.array_equal(drawn["sampled"], result.steps.prevalence)
    assert np.array_equal(drawn["pair bound"], result.steps.pair)
    assert np.array_equal(result.plot(node=0).lines[0].get_ydata(), result.probability[:, 0])
    grid = transnn.sweep(**karate, sweep={"seed": [1, 2], "model.reinfection": [True]})
    assert np.array_equal(grid.plot().lines[0].get_ydata(), grid.table.prevalence)
    assert len(grid.plot(x="model.reinfection").lines) == 2
    plt.close("all")


def test_plots_say_what_is_approximate_or_cut_short(karate):
    plt = pytest.importorskip("matplotlib.pyplot")

    def legend(ax):
        return [text.get_text() for text in ax.get_legend().get_texts()]

    result = transnn.run(**karate)
    assert "approximate interval" in legend(result.plot())
    assert "confidence interval" in legend(result.plot(node=0))
    control = {"beta": 0.3, "cost": 5, "policies": ["ring"]}
    grid = transnn.sweep(
        **karate, model={"process": "sir"}, control=control, sweep={"seed": [1, 2]}
    )
    assert legend(grid.plot(y="cost_ring")) == ["confidence interval"]
    attack = grid.plot(y="attack")
    assert legend(attack) == ["approximate interval"]
    assert f"{100 * grid.table.still_running.max():.3g}%" in attack.get_title()
    plt.close("all")


def test_solutions_alone_are_those_of_a_run():
    run = transnn.run("paper", control={"policies": ["none", "mdp", "transnn", "index"]}, seed=4)
    bounds = pickle.loads(pickle.dumps(transnn.bounds("paper")))
    for name in "transnn", "linear", "pair":
        assert np.array_equal(getattr(bounds, name), getattr(run, name))
        assert np.array_equal(bounds.steps[name], run.steps[name])
    assert np.array_equal(transnn.exact("paper").probability, run.exact)
    assert transnn.solve_mdp("paper").cost == run.summary["control"]["optimum"]
    schedule = transnn.solve_transnn("paper").schedule
    assert np.array_equal(schedule.ravel(), run.under("transnn").schedule.vaccinate)
    prices = transnn.fit_index("paper", seed=4).prices
    assert np.array_equal(prices.ravel(), run.table("policies/index/prices.csv").price)


def test_the_mdp_speaks_of_the_graphs_nodes():
    mdp = transnn.solve_mdp(
        network={"data": [((0, 0), (0, 1), 0.9)], "directed": True},
        recovery=1,
        steps=2,
        initial=[(0, 0)],
        control={"beta": 0, "cost": 10},
    )
    assert mdp.vaccinate(0, [(0, 0)]) == [(0, 1)]
    assert mdp.vaccinate(0, [(0, 1)]) == []
    assert mdp.cost == pytest.approx(11)
