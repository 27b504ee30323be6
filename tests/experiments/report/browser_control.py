"""The charts of a run with control, against its CSV files."""

from page import PageTest
from results import rows, summary


class Control(PageTest):
    def assert_grid(self, figure, table, column):
        """The cells in the legend's second colour are the table's rows with a 1."""
        colour = self.all(f"{figure} .legend path")[1].get_attribute("fill")
        drawn = self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".map((cell) => cell.getAttribute('fill'))",
            f"{figure} .plot rect")
        by_node = sorted(rows(table), key=lambda row: int(row["node"]))
        self.assertEqual([fill == colour for fill in drawn],
                         [row[column] == "1" for row in by_node])

    def test_costs_stand_beside_v0_and_j2(self):
        path = self.open("paper")
        policies = rows(path / "policies.csv")
        self.assertNotIn("none", self.ticks("#costs", "y"))
        self.choose("#costs", "Policies", "all")
        for name, mark, key in [("Sampled", "dot", "cost"), ("Exact", "ring", "exact"),
                                ("TransNN bound", "diamond", "transnn"),
                                ("Pair bound", "triangle", "pair")]:
            values = [row[key] for row in policies if row[key]]
            self.assert_drawn("#costs", name, mark, values, axis="x")
        self.assert_drawn("#costs", "rule", "dotted", [summary(path)["control"]["optimum"]], "x")
        title, shown = self.point_at("#costs", 300, self.ticks("#costs", "y")["transnn"])
        row = next(row for row in policies if row["policy"] == "transnn")
        self.assertEqual(title, "Policy transnn")
        self.assert_shown(shown["Sampled"], row["cost"], row["lower"], row["upper"])
        self.assert_drawn("#policy-prevalence", "transnn", "line", [
            row["prevalence"] for row in rows(path / "policies/transnn/steps.csv")])

    def test_the_grids_are_those_of_the_policies(self):
        files = self.open("paper") / "policies"
        self.assert_grid("#mdp-states", files / "mdp/example.csv", "infected")
        self.assert_grid("#mdp-actions", files / "mdp/example.csv", "vaccinate")
        self.assert_grid("#transnn-actions", files / "transnn/schedule.csv", "vaccinate")
        row = rows(files / "transnn/schedule.csv")[2 * 5 + 3]
        self.assert_shown(self.point_at_cell("#transnn-adjoint", "2", "4")[1]["λ"], row["lambda"])
        self.assertEqual(self.point_at_cell("#transnn-information", "0", "1")[1]["s"], "∞")
        self.choose("#mdp-actions", "Show", "Probability")
        self.assert_shown(self.point_at_cell("#mdp-actions", "2", "4")[1]["Probability"],
                          rows(files / "mdp/vaccinations.csv")[2 * 5 + 3]["probability"])

    def test_many_nodes_are_sampled_and_it_is_said(self):
        self.open("control-many")
        self.assertIn("of 600 nodes", self.find("#degree-actions figcaption").text)

    def test_each_cost_is_divided_by_the_floor(self):
        path = self.open("floor")
        floor = summary(path)["control"]["floor"]
        for row in rows(path / "policies.csv"):
            shown = self.point_at("#floor", 300, self.ticks("#floor", "y")[row["policy"]])[1]
            self.assert_shown(shown["Sampled"], float(row["cost"]) / floor["value"],
                              float(row["lower"]) / floor["upper"],
                              1 + float(row["excess_at_most"]))
        self.assertEqual(len(self.all("#index-prices .plot rect")) % 40, 0)
