"""The charts of a sweep, against sweep.csv."""

from page import PageTest
from results import column, rows


def points(path, **settings):
    return [row for row in rows(path / "sweep.csv")
            if all(row[key.replace("_", ".")] == value for key, value in settings.items())]


class Sweep(PageTest):
    def test_curves_follow_the_selectors(self):
        path = self.open("three-keys")
        for generator in ["ring", "erdos-renyi"]:
            self.choose("#sweep", "network.generator", generator)
            line = points(path, network_generator=generator, model_recovery="0.2")
            self.assert_drawn("#curves", "0.2: Sampled", "line", [p["prevalence"] for p in line])
            self.assert_drawn("#curves", "0.2: TransNN bound", "dashed",
                              [p["transnn"] for p in line])
            self.assert_drawn("#curves", "0.2: Pair bound", "dash-dotted",
                              [p["pair"] for p in line])
            self.assert_drawn("#gap-closed", "0.2", "line", [p["gap_closed"] for p in line])
        self.choose("#sweep", "Horizontal axis", "model.recovery")
        self.assert_drawn("#curves", "0.02: Sampled", "line", [0.2, 0.4, 0.6], axis="x")
        self.choose("#sweep", "Horizontal axis", "network.generator")
        line = points(path, model_recovery="0.6", model_transmission="0.2")
        self.assert_drawn("#curves", "0.2: Sampled", "dot", [p["prevalence"] for p in line])

    def test_the_lines_lie_where_the_spectral_radius_is_one(self):
        self.open("three-keys")
        # On a ring of degree 4 the radius is 1 - recovery + 4 transmission.
        rules = [float(rule.get_attribute("d")[1:].split(",")[0])
                 for rule in self.all('#curves .plot [data-name="rule"]')]
        for rule, recovery in zip(rules, [0.2, 0.4, 0.6], strict=True):
            self.assertAlmostEqual(rule, self.position("#curves", "x", recovery / 4), delta=0.2)
        border = self.path("#map", "spectral radius 1", "line").get_attribute("d")
        columns = list(self.ticks("#map", "x").values())
        upright = [float(edge.split(",")[0]) for edge in border.split("M") if "V" in edge]
        for edge, below in zip(upright, [3, 2, 1], strict=True):
            self.assertAlmostEqual(edge, (columns[below - 1] + columns[below]) / 2, delta=0.2)

    def test_the_heat_map_shows_the_chosen_quantity(self):
        path = self.open("three-keys")
        self.choose("#sweep", "Quantity", "Largest gap")
        title, shown = self.point_at_cell("#map", "0.2", "0.4")
        point, = points(path, network_generator="ring", model_recovery="0.4",
                        model_transmission="0.2")
        self.assertEqual(
            title, "model.recovery = 0.4, network.generator = ring, model.transmission = 0.2")
        self.assert_shown(shown["Largest gap"], point["max_gap"])
        self.assertEqual(len(self.all("#points-table tbody tr")), 24)

    def test_costs_are_compared_with_the_optimum(self):
        path = self.open("control-sweep")
        point, = points(path, control_cost="1", control_beta="0.3")
        excess = 100 * (float(point["cost_transnn_exact"]) / float(point["cost_mdp_exact"]) - 1)
        shown = self.point_at_cell("#map", "1", "0.3")[1]["transnn: extra cost in %"]
        self.assertAlmostEqual(float(shown), excess, delta=0.002)
        self.choose("#sweep-costs", "control.beta", "0.3")
        shown = self.point_at("#sweep-costs", self.ticks("#sweep-costs", "x")["1"], 150)[1]
        self.assert_shown(shown["mdp"],
                          *(point["cost_mdp" + end] for end in ["", "_lower", "_upper"]))

    def test_a_sweep_over_the_cost_sets_doses_against_infections(self):
        table = self.open("trade-off") / "sweep.csv"
        self.assert_drawn("#trade-off", "index", "ring", column(table, "vaccinations_index"), "x")
        point = rows(table)[1]
        shown = self.point_at("#sweep-floor", self.position("#sweep-floor", "x", 2), 150)[1]
        self.assertAlmostEqual(float(shown["index"].split()[0]),
                               float(point["cost_index"]) / float(point["floor"]), places=3)
