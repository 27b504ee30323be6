"""The charts of a run, against its CSV files."""

from selenium.webdriver.common.keys import Keys

from page import PageTest
from results import column, rows, summary


def cell(path, step, node):
    return next(row for row in rows(path / "nodes.csv")
                if (row["step"], row["node"]) == (str(step), node))


class Run(PageTest):
    def search(self, text):
        self.find("#node input").send_keys(Keys.CONTROL, "a", Keys.NULL, text)

    def test_curves_are_those_of_steps_csv(self):
        path = self.open("bound")
        steps = rows(path / "steps.csv")

        def curve(name):
            return [row[name] for row in steps]

        self.assert_drawn("#prevalence", "Sampled", "line", curve("prevalence"))
        self.assert_drawn("#prevalence", "Sampled", "line", curve("step"), axis="x")
        self.assert_drawn("#prevalence", "Sampled", "band", curve("upper") + curve("lower")[::-1])
        self.assert_drawn("#prevalence", "5 to 95% of trajectories", "band",
                          curve("q95") + curve("q05")[::-1])
        self.assert_drawn("#prevalence", "TransNN bound", "dashed", curve("transnn"))
        self.assert_drawn("#prevalence", "Pair bound", "dash-dotted", curve("pair"))
        self.assert_drawn("#prevalence", "Linear bound", "dotted", curve("linear"))
        self.assert_drawn("#prevalence", "Exact", "ring", summary(path)["exact_prevalence"])
        self.assert_drawn("#extinction", "Nobody infected", "line", curve("extinct"))
        title, shown = self.point_at("#prevalence", self.position("#prevalence", "x", 7), 150)
        self.assertEqual(title, "Step 7")
        self.assert_shown(shown["Sampled"], *(steps[7][key]
                                              for key in ["prevalence", "lower", "upper"]))

    def test_the_scale_can_be_logarithmic(self):
        self.open("bound")
        self.choose("#prevalence", "Scale", "logarithmic")
        ticks = self.ticks("#prevalence", "y")
        self.assertAlmostEqual(ticks["0.1"] - ticks["0.2"], ticks["0.5"] - ticks["1"], places=2)

    def test_the_heat_map_shows_a_cell_and_leads_to_its_node(self):
        path = self.open("bound")
        row = cell(path, 6, "10")
        title, shown = self.point_at_cell("#gap", "6", "10")
        self.assertEqual(title, "Node 10, step 6")
        self.assert_shown(shown["Sampled"], row["probability"], row["lower"], row["upper"])
        self.assert_shown(shown["Gap"], float(row["transnn"]) - float(row["exact"]))
        self.point_at_cell("#gap", "6", "10", click=True)
        self.assertEqual(self.find("#node input").get_attribute("value"), "10")

    def test_another_bound_can_be_chosen(self):
        row = cell(self.open("bound"), 6, "10")
        self.choose("#cells", "Bound", "Pair bound")
        shown = self.point_at_cell("#gap", "6", "10")[1]
        self.assert_shown(shown["Gap"], float(row["pair"]) - float(row["exact"]))
        self.assertIn("Pair bound", self.find("#scatter svg").text)

    def test_only_the_written_nodes_have_charts(self):
        self.open("two-nodes")
        self.assertEqual(list(self.ticks("#gap", "y")), ["7", "12"])
        self.assertIn("2 of 300 nodes", self.find("#sample-note").text)
        path = self.open("no-nodes")
        self.assertIn("output.nodes is false", self.find("#cells").text)
        self.assert_drawn("#prevalence", "Pair bound", "dash-dotted",
                          column(path / "steps.csv", "pair"))

    def test_darker_cells_have_larger_gaps(self):
        path = self.open("bound")
        fills = self.driver.execute_script(
            "return [...document.querySelectorAll('#gap .plot rect')]"
            ".map((cell) => d3.rgb(cell.getAttribute('fill')).r)")
        by_node = sorted(rows(path / "nodes.csv"), key=lambda row: int(row["node"]))
        gaps = [float(row["transnn"]) - float(row["exact"]) for row in by_node]
        reds = [red for _, red in sorted(zip(gaps, fills, strict=True))]
        self.assertEqual(reds, sorted(reds, reverse=True))
        self.assertGreater(reds[0] - reds[-1], 200)

    def test_a_node_can_be_searched(self):
        path = self.open("bound")
        self.search("7")
        self.assert_drawn("#node", "Sampled", "line", [
            row["probability"] for row in rows(path / "nodes.csv") if row["node"] == "7"])
        self.search("nobody")
        self.assertEqual(self.find("#node output").text, "No node has this label.")

    def test_the_violations_of_the_check_are_marked(self):
        for name in ["counterexample", "sampled-violation"]:
            path = self.open(name)
            crosses = self.path("#gap", "violated", "cross").get_attribute("d").count("M")
            self.assertEqual(crosses, summary(path)["checks"]["transnn_bound"]["violated"])
            self.path("#scatter", "violated", "cross")
            title, shown = self.point_at(
                "#scatter", self.position("#scatter", "x", 5 / 9),
                self.position("#scatter", "y", float(cell(path, 1, "c")["probability"])))
            self.assertEqual((title, shown["The bound is"]), ("Node c, step 1", "violated"))

    def test_the_worst_cell_is_shown_although_nodes_csv_lacks_its_step(self):
        worst = summary(self.open("unwritten-violation"))["checks"]["transnn_bound"]["worst"]
        title, shown = self.point_at("#scatter", self.position("#scatter", "x", worst["claimed"]),
                                     self.position("#scatter", "y", worst["probability"]))
        self.assertEqual((title, shown["The bound is"]), ("Node c, step 1", "violated"))
        self.assert_drawn("#node", "Sampled", "line", [0, 1, 5, 10], axis="x")

    def test_the_slider_moves_the_network_through_time(self):
        path = self.open("temporal")
        self.find("#network input").send_keys(Keys.HOME, Keys.RIGHT, Keys.RIGHT)
        self.assertEqual(len(self.all("#network .node")), 100)
        drawn = sum((links.get_attribute("d") or "").count("M")
                    for links in self.all('#network [data-name="links"]'))
        self.assertEqual(2 * drawn, sum(row["step"] == "2" for row in rows(path / "links.csv")))
        place = self.all("#network .node")[5].get_attribute("transform")[10:-1].split(",")
        title, shown = self.point_at("#network", *map(float, place))
        self.assertEqual(title, "Node 5, step 2")
        self.assert_shown(shown["TransNN bound"], cell(path, 2, "5")["transnn"])

    def test_a_large_run_keeps_its_worst_cells_and_says_so(self):
        path = self.open("thinned")
        self.assertIn("of 5,000 nodes", self.find("#sample-note").text)
        cells = rows(path / "nodes.csv")
        cells.sort(key=lambda row: float(row["probability"]) - float(row["transnn"]))
        for row in cells[:3]:
            self.search(row["node"])
            x = self.position("#node", "x", int(row["step"]))
            self.assert_shown(self.point_at("#node", x, 150)[1]["TransNN bound"], row["transnn"])
        kept = {option.get_attribute("value") for option in self.all("#node option")[:20]}
        self.search(next(str(node) for node in range(20) if str(node) not in kept))
        self.assertIn("Not among", self.find("#node output").text)

    def test_a_huge_run_is_small_and_opens_at_its_loosest_cell(self):
        path = self.open("huge")
        self.assertLess((path / "report.html").stat().st_size, 5_000_000)
        loosest = summary(path)["checks"]["transnn_bound"]["loosest"]
        self.assertEqual(self.find("#node input").get_attribute("value"), loosest["node"])
        shown = self.point_at("#node", self.position("#node", "x", loosest["step"]), 150)[1]
        self.assert_shown(shown["TransNN bound"], loosest["claimed"])

    def test_a_long_run_says_which_steps_it_keeps(self):
        self.open("long")
        self.assertIn("of 3,001 steps", self.find("#sample-note").text)
        self.assertIn("of 3,001 steps", self.find("#prevalence figcaption").text)
