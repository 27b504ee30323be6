"""The charts of a run with control, against its CSV files."""

from page import DOWNLOADS
from results import rows, summary
from selenium.webdriver.support.ui import WebDriverWait


def assert_grid(page, figure, table, column):
    """The cells in the legend's second colour are the table's rows with a 1."""
    colour = page.all(f"{figure} .legend path")[1].get_attribute("fill")
    drawn = page.driver.execute_script(
        "return [...document.querySelectorAll(arguments[0])]"
        ".map((cell) => cell.getAttribute('fill'))",
        f"{figure} .plot rect",
    )
    by_node = sorted(rows(table), key=lambda row: int(row["node"]))
    assert [fill == colour for fill in drawn] == [row[column] == "1" for row in by_node]


def test_costs_stand_beside_v0_and_j2(page):
    path = page.open("paper")
    policies = rows(path / "policies.csv")
    assert "none" not in page.ticks("#costs", "y")
    page.choose("#costs", "Policies", "all")
    for name, mark, key in [
        ("Sampled", "dot", "cost"),
        ("Exact", "ring", "exact"),
        ("TransNN bound", "diamond", "transnn"),
        ("Pair bound", "triangle", "pair"),
    ]:
        values = [row[key] for row in policies if row[key]]
        page.assert_drawn("#costs", name, mark, values, axis="x")
    page.assert_drawn("#costs", "rule", "dotted", [summary(path)["control"]["optimum"]], "x")
    title, shown = page.point_at("#costs", 300, page.ticks("#costs", "y")["transnn"])
    row = next(row for row in policies if row["policy"] == "transnn")
    assert title == "Policy transnn"
    page.assert_shown(
        shown["Sampled"], row["cost"], row["approximate_lower"], row["approximate_upper"]
    )
    assert "approximate 99.9% interval" in page.find("#costs figcaption").text
    page.assert_drawn(
        "#policy-prevalence",
        "transnn",
        "line",
        [row["prevalence"] for row in rows(path / "policies/transnn/steps.csv")],
    )


def test_the_grids_are_those_of_the_policies(page):
    files = page.open("paper") / "policies"
    assert_grid(page, "#mdp-states", files / "mdp/example.csv", "infected")
    assert_grid(page, "#mdp-actions", files / "mdp/example.csv", "vaccinate")
    assert_grid(page, "#transnn-actions", files / "transnn/schedule.csv", "vaccinate")
    row = rows(files / "transnn/schedule.csv")[2 * 5 + 3]
    page.assert_shown(page.point_at_cell("#transnn-adjoint", "2", "4")[1]["λ"], row["lambda"])
    assert page.point_at_cell("#transnn-information", "0", "1")[1]["s"] == "∞"
    page.choose("#mdp-actions", "Show", "Probability")
    page.assert_shown(
        page.point_at_cell("#mdp-actions", "2", "4")[1]["Probability"],
        rows(files / "mdp/vaccinations.csv")[2 * 5 + 3]["probability"],
    )


def test_many_nodes_are_sampled_and_it_is_said(page):
    page.open("control-many")
    assert "of 600 nodes" in page.find("#degree-actions figcaption").text


def test_each_cost_is_divided_by_the_floor(page):
    path = page.open("floor")
    floor = summary(path)["control"]["floor"]
    for row in rows(path / "policies.csv"):
        shown = page.point_at("#floor", 300, page.ticks("#floor", "y")[row["policy"]])[1]
        page.assert_shown(
            shown["Sampled"],
            float(row["cost"]) / floor["value"],
            float(row["approximate_lower"]) / floor["approximate_upper"],
            1 + float(row["approximate_excess"]),
        )
    assert len(page.all("#index-prices .plot rect")) % 40 == 0


def test_the_tails_stand_side_by_side_and_the_table_is_saved(page):
    path = page.open("scarce")
    policies = rows(path / "policies.csv")
    page.choose("#cost-spread", "Policies", "all")
    for figure, name, mark, key in [
        ("#cost-spread", "Median", "ring", "q50"),
        ("#cost-spread", "Mean of the worst 5%", "triangle", "tail_mean"),
        ("#over-capacity", "Sampled", "dot", "over_capacity"),
    ]:
        page.assert_drawn(figure, name, mark, [row[key] for row in policies], axis="x")
    assert len(page.all("#cost-distribution .plot path")) == len(policies) - 1
    assert "the first that lasts" in page.find("#mdp-states figcaption").text
    for button in page.all("#control > .controls button"):
        button.click()
    WebDriverWait(page.driver, 30, 0.05).until(
        lambda _: {".csv", ".tex"} <= {file.suffix for file in DOWNLOADS.glob("*-policies.*")}
    )
    assert next(DOWNLOADS.glob("*-policies.csv")).read_text() == (path / "policies.csv").read_text()
    latex = next(DOWNLOADS.glob("*-policies.tex")).read_text()
    assert f"\nmdp & {float(policies[1]['cost']):.5g} & " in latex


def test_sweeps_chart_the_mean_against_the_tail_and_the_solving_times(page):
    points = rows(page.open("risk") / "sweep.csv")
    page.assert_drawn("#mean-and-tail", "ring", "triangle", [points[0]["tail_mean_ring"]])
    seconds = summary(page.open("solving-time"))["timing"]["solve_seconds"]["mdp"]
    for figure, place, point in [("#solving-steps", 12, 2), ("#solving-nodes", 8, 4)]:
        _, shown = page.point_at(figure, page.position(figure, "x", place) - 2, 120)
        page.assert_shown(shown["mdp"], seconds[point])
