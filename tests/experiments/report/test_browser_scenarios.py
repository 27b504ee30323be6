"""The charts of scenarios, against scenarios.csv and sweep.csv."""

from results import column, rows, section_text


def test_scenarios_stand_side_by_side_and_against_their_cost(page):
    path = page.open("scenarios")
    table = rows(path / "scenarios.csv")
    assert list(page.ticks("#scenario-sizes", "y")) == [row["scenario"] for row in table]
    page.choose("#scenario-averted", "Cost", "Node-steps covered by stay_home")
    page.assert_drawn(
        "#scenario-averted",
        "tracing",
        "diamond",
        [float(table[2]["covered_stay_home"])],
        axis="x",
    )
    page.assert_drawn("#scenario-averted", "tracing", "diamond", [60 * float(table[2]["averted"])])
    groups = {r["group"]: r["attack"] for r in rows(path / "scenarios/tracing/groups.csv")}
    by_block = [float(groups[block]) for block in page.ticks("#scenario-groups", "x")]
    page.assert_drawn("#scenario-groups", "tracing", "diamond", by_block)
    attack = column(path / "scenarios/tracing/steps.csv", "attack")
    page.assert_drawn("#scenario-attack", "tracing", "line", attack)
    assert "tracing averts" in section_text(path, "verdict")


def test_a_swept_budget_gives_its_curve(page):
    path = page.open("swept-budget")
    averted = column(path / "sweep.csv", "averted_vaccines")
    page.assert_drawn("#sweep-averted", "vaccines", "line", averted)
