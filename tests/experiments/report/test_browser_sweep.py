"""The charts of a sweep, against sweep.csv."""

import pytest
from results import column, rows


def points(path, **settings):
    return [
        row
        for row in rows(path / "sweep.csv")
        if all(row[key.replace("_", ".")] == value for key, value in settings.items())
    ]


def test_curves_follow_the_selectors(page):
    path = page.open("three-keys")
    drawn = 0
    for generator in ["ring", "erdos-renyi"]:
        page.choose("#sweep", "network.generator", generator)
        line = points(path, network_generator=generator, model_recovery="0.2")
        page.assert_drawn("#curves", "0.2: Sampled", "line", [p["prevalence"] for p in line])
        page.assert_drawn("#curves", "0.2: TransNN bound", "dashed", [p["transnn"] for p in line])
        page.assert_drawn("#curves", "0.2: Pair bound", "dash-dotted", [p["pair"] for p in line])
        closed = [p["gap_closed"] for p in line if p["gap_closed"]]
        if closed:
            page.assert_drawn("#gap-closed", "0.2", "line", closed)
        drawn += len(closed)
    assert drawn > 0
    page.choose("#sweep", "Horizontal axis", "model.recovery")
    page.assert_drawn("#curves", "0.02: Sampled", "line", [0.2, 0.4, 0.6], axis="x")
    page.choose("#sweep", "Horizontal axis", "network.generator")
    line = points(path, model_recovery="0.6", model_transmission="0.2")
    page.assert_drawn("#curves", "0.2: Sampled", "dot", [p["prevalence"] for p in line])


def test_the_lines_lie_where_the_spectral_radius_is_one(page):
    page.open("three-keys")
    # On a ring of degree 4 the radius is 1 - recovery + 4 transmission.
    rules = [
        float(rule.get_attribute("d")[1:].split(",")[0])
        for rule in page.all('#curves .plot [data-name="rule"][data-mark="dotted"]')
    ]
    for rule, recovery in zip(rules, [0.2, 0.4, 0.6], strict=True):
        assert rule == pytest.approx(page.position("#curves", "x", recovery / 4), abs=0.2)
    border = page.path("#map", "spectral radius 1", "line").get_attribute("d")
    columns = list(page.ticks("#map", "x").values())
    upright = [float(edge.split(",")[0]) for edge in border.split("M") if "V" in edge]
    for edge, below in zip(upright, [3, 2, 1], strict=True):
        assert edge == pytest.approx((columns[below - 1] + columns[below]) / 2, abs=0.2)


def test_the_heat_map_shows_the_chosen_quantity(page):
    path = page.open("three-keys")
    page.choose("#sweep", "Quantity", "Largest gap")
    title, shown = page.point_at_cell("#map", "0.2", "0.4")
    (point,) = points(
        path, network_generator="ring", model_recovery="0.4", model_transmission="0.2"
    )
    assert title == "model.recovery = 0.4, network.generator = ring, model.transmission = 0.2"
    page.assert_shown(shown["Largest gap"], point["max_gap"])
    assert len(page.all("#points-table tbody tr")) == 24


def test_costs_are_compared_with_the_optimum(page):
    path = page.open("control-sweep")
    (point,) = points(path, control_cost="1", control_beta="0.3")
    excess = 100 * (float(point["cost_transnn_exact"]) / float(point["cost_mdp_exact"]) - 1)
    shown = page.point_at_cell("#map", "1", "0.3")[1]["transnn: extra cost in %"]
    assert float(shown) == pytest.approx(excess, abs=0.002)
    page.choose("#sweep-costs", "control.beta", "0.3")
    shown = page.point_at("#sweep-costs", page.ticks("#sweep-costs", "x")["1"], 150)[1]
    page.assert_shown(
        shown["mdp"],
        point["cost_mdp"],
        point["approximate_lower_mdp"],
        point["approximate_upper_mdp"],
    )


def test_a_sweep_over_the_cost_sets_doses_against_infections(page):
    table = page.open("trade-off") / "sweep.csv"
    page.assert_drawn("#trade-off", "index", "ring", column(table, "vaccinations_index"), "x")
    point = rows(table)[1]
    shown = page.point_at("#sweep-floor", page.position("#sweep-floor", "x", 2), 150)[1]
    assert float(shown["index"].split()[0]) == pytest.approx(
        float(point["cost_index"]) / float(point["floor"]), abs=5e-4
    )
