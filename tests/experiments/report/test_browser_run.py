"""The charts of a run, against its CSV files."""

import pytest
from results import column, rows, summary
from selenium.webdriver.common.keys import Keys


def cell(path, step, node):
    return next(
        row for row in rows(path / "nodes.csv") if (row["step"], row["node"]) == (str(step), node)
    )


def search(page, text):
    page.find("#node input").send_keys(Keys.CONTROL, "a", Keys.NULL, text)


def test_curves_are_those_of_steps_csv(page):
    path = page.open("bound")
    steps = rows(path / "steps.csv")

    def curve(name):
        return [row[name] for row in steps]

    page.assert_drawn("#prevalence", "Sampled", "line", curve("prevalence"))
    page.assert_drawn("#prevalence", "Sampled", "line", curve("step"), axis="x")
    page.assert_drawn("#prevalence", "Sampled", "band", curve("upper") + curve("lower")[::-1])
    page.assert_drawn(
        "#prevalence", "5 to 95% of trajectories", "band", curve("q95") + curve("q05")[::-1]
    )
    page.assert_drawn("#prevalence", "TransNN bound", "dashed", curve("transnn"))
    page.assert_drawn("#prevalence", "Pair bound", "dash-dotted", curve("pair"))
    page.assert_drawn("#prevalence", "Linear bound", "dotted", curve("linear"))
    page.assert_drawn("#prevalence", "Exact", "ring", summary(path)["exact_prevalence"])
    page.assert_drawn("#extinction", "Nobody infected", "line", curve("extinct"))
    title, shown = page.point_at("#prevalence", page.position("#prevalence", "x", 7), 150)
    assert title == "Step 7"
    page.assert_shown(
        shown["Sampled"], *(steps[7][key] for key in ["prevalence", "lower", "upper"])
    )


def test_the_scale_can_be_logarithmic(page):
    page.open("bound")
    page.choose("#prevalence", "Scale", "logarithmic")
    ticks = page.ticks("#prevalence", "y")
    assert ticks["0.1"] - ticks["0.2"] == pytest.approx(ticks["0.5"] - ticks["1"], abs=5e-3)


def test_the_heat_map_shows_a_cell_and_leads_to_its_node(page):
    path = page.open("bound")
    row = cell(path, 6, "10")
    title, shown = page.point_at_cell("#gap", "6", "10")
    assert title == "Node 10, step 6"
    page.assert_shown(shown["Sampled"], row["probability"], row["lower"], row["upper"])
    page.assert_shown(shown["Gap"], float(row["transnn"]) - float(row["exact"]))
    page.point_at_cell("#gap", "6", "10", click=True)
    assert page.find("#node input").get_attribute("value") == "10"


def test_another_bound_can_be_chosen(page):
    row = cell(page.open("bound"), 6, "10")
    page.choose("#cells", "Bound", "Pair bound")
    shown = page.point_at_cell("#gap", "6", "10")[1]
    page.assert_shown(shown["Gap"], float(row["pair"]) - float(row["exact"]))
    assert "Pair bound" in page.find("#scatter svg").text


def test_only_the_written_nodes_have_charts(page):
    page.open("two-nodes")
    assert list(page.ticks("#gap", "y")) == ["7", "12"]
    assert "2 of 300 nodes" in page.find("#sample-note").text
    path = page.open("no-nodes")
    assert "output.nodes is false" in page.find("#cells").text
    page.assert_drawn(
        "#prevalence", "Pair bound", "dash-dotted", column(path / "steps.csv", "pair")
    )


def test_darker_cells_have_larger_gaps(page):
    path = page.open("bound")
    fills = page.driver.execute_script(
        "return [...document.querySelectorAll('#gap .plot rect')]"
        ".map((cell) => d3.rgb(cell.getAttribute('fill')).r)"
    )
    by_node = sorted(rows(path / "nodes.csv"), key=lambda row: int(row["node"]))
    gaps = [float(row["transnn"]) - float(row["exact"]) for row in by_node]
    reds = [red for _, red in sorted(zip(gaps, fills, strict=True))]
    assert reds == sorted(reds, reverse=True)
    assert reds[0] - reds[-1] > 200


def test_a_node_can_be_searched(page):
    path = page.open("bound")
    search(page, "7")
    page.assert_drawn(
        "#node",
        "Sampled",
        "line",
        [row["probability"] for row in rows(path / "nodes.csv") if row["node"] == "7"],
    )
    search(page, "nobody")
    assert page.find("#node output").text == "No node has this label."


def test_the_violations_of_the_check_are_marked(page):
    for name in ["counterexample", "sampled-violation"]:
        path = page.open(name)
        crosses = page.path("#gap", "violated", "cross").get_attribute("d").count("M")
        assert crosses == summary(path)["checks"]["transnn_bound"]["violated"]
        page.path("#scatter", "violated", "cross")
        title, shown = page.point_at(
            "#scatter",
            page.position("#scatter", "x", 5 / 9),
            page.position("#scatter", "y", float(cell(path, 1, "c")["probability"])),
        )
        assert (title, shown["The bound is"]) == ("Node c, step 1", "violated")


def test_the_worst_cell_is_shown_although_nodes_csv_lacks_its_step(page):
    worst = summary(page.open("unwritten-violation"))["checks"]["transnn_bound"]["worst"]
    title, shown = page.point_at(
        "#scatter",
        page.position("#scatter", "x", worst["claimed"]),
        page.position("#scatter", "y", worst["probability"]),
    )
    assert (title, shown["The bound is"]) == ("Node c, step 1", "violated")
    page.assert_drawn("#node", "Sampled", "line", [0, 1, 5, 10], axis="x")


def test_the_slider_moves_the_network_through_time(page):
    path = page.open("temporal")
    page.find("#network input").send_keys(Keys.HOME, Keys.RIGHT, Keys.RIGHT)
    assert len(page.all("#network .node")) == 100
    drawn = sum(
        (links.get_attribute("d") or "").count("M")
        for links in page.all('#network [data-name="links"]')
    )
    assert 2 * drawn == sum(row["step"] == "2" for row in rows(path / "links.csv"))
    place = page.all("#network .node")[5].get_attribute("transform")[10:-1].split(",")
    title, shown = page.point_at("#network", *map(float, place))
    assert title == "Node 5, step 2"
    page.assert_shown(shown["TransNN bound"], cell(path, 2, "5")["transnn"])


def test_a_large_run_keeps_its_worst_cells_and_says_so(page):
    path = page.open("thinned")
    assert "of 5,000 nodes" in page.find("#sample-note").text
    cells = rows(path / "nodes.csv")
    cells.sort(key=lambda row: float(row["probability"]) - float(row["transnn"]))
    for row in cells[:3]:
        search(page, row["node"])
        x = page.position("#node", "x", int(row["step"]))
        page.assert_shown(page.point_at("#node", x, 150)[1]["TransNN bound"], row["transnn"])
    kept = {option.get_attribute("value") for option in page.all("#node option")[:20]}
    search(page, next(str(node) for node in range(20) if str(node) not in kept))
    assert "Not among" in page.find("#node output").text


def test_a_huge_run_is_small_and_opens_at_its_loosest_cell(page):
    path = page.open("huge")
    assert (path / "report.html").stat().st_size < 5000000
    loosest = summary(path)["checks"]["transnn_bound"]["loosest"]
    assert page.find("#node input").get_attribute("value") == loosest["node"]
    shown = page.point_at("#node", page.position("#node", "x", loosest["step"]), 150)[1]
    page.assert_shown(shown["TransNN bound"], loosest["claimed"])


def test_a_long_run_says_which_steps_it_keeps(page):
    page.open("long")
    assert "of 3,001 steps" in page.find("#sample-note").text
    assert "of 3,001 steps" in page.find("#prevalence figcaption").text
