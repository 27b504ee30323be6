"""The charts of a process with immunity, against its CSV files."""

from page import PageTest
from results import column, numbers, rows


class Immunity(PageTest):
    def test_curves_are_those_of_steps_csv(self):
        steps = self.open("sir") / "steps.csv"
        for figure, name, mark, key in [
            ("#attack", "Sampled", "line", "attack"),
            ("#attack", "Message-passing bound", "dashed", "message"),
            ("#compartments", "Susceptible", "dotted", "susceptible"),
            ("#compartments", "Infected", "line", "prevalence"),
            ("#compartments", "Immune", "dashed", "immune"),
            ("#incidence", "New cases", "line", "incidence"),
        ]:
            self.assert_drawn(figure, name, mark, column(steps, key))
        self.assertNotIn("Exposed", self.find("#compartments svg").text)

    def test_a_bar_holds_the_final_sizes_that_it_names(self):
        sizes = rows(self.open("sir") / "final_size.csv")
        major = max((row for row in sizes if int(row["infected"]) > 30),
                    key=lambda row: int(row["trajectories"]))
        for size in [2, int(major["infected"])]:
            x = self.position("#final-size", "x", size)
            title, shown = self.point_at("#final-size", x, 150)
            first, last = numbers(title)
            count = sum(int(row["trajectories"]) for row in sizes
                        if first <= int(row["infected"]) <= last)
            self.assertGreater(count, 0)
            self.assert_shown(shown["Fraction of trajectories"], count / 2048)

    def test_a_node_is_shown_against_the_message_passing_bound(self):
        cells = rows(self.open("sir") / "nodes.csv")
        node = self.find("#ever-node input").get_attribute("value")
        own = [row for row in cells if row["node"] == node]
        self.assert_drawn("#ever-node", "Sampled", "line", [row["ever"] for row in own])
        self.assert_drawn("#ever-node", "Message-passing bound", "dashed",
                          [row["message"] for row in own])

    def test_a_process_without_a_proven_bound_says_so(self):
        path = self.open("seirs")
        self.assertIn("Not guaranteed here: the TransNN", self.find("#prevalence figcaption").text)
        self.assert_drawn("#compartments", "Exposed", "dash-dotted",
                          column(path / "steps.csv", "exposed"))
        self.assert_drawn("#extinction", "Nobody infectious", "line",
                          column(path / "steps.csv", "extinct"))
        exact = column(path / "nodes.csv", "ever_exact")
        self.assert_drawn("#attack", "Exact", "ring",
                          [sum(exact[7 * step:7 * step + 7]) / 7 for step in range(11)])
        self.assert_drawn("#policy-attack", "ring", "dashed",
                          column(path / "policies/ring/steps.csv", "attack"))

    def test_a_sweep_shows_the_attack_rate_and_no_threshold(self):
        table = self.open("sir-sweep") / "sweep.csv"
        self.assert_drawn("#attack", "Sampled", "line", column(table, "attack"))
        self.assert_drawn("#attack", "Message-passing bound", "dashed", column(table, "message"))
        self.assert_drawn("#take-off", "Sampled", "line", column(table, "take_off"))
        self.assertEqual(self.all('#radius, [data-name="rule"]'), [])
