"""What the report says without JavaScript."""

import json
import unittest

from results import copy_of, folder, numbers, rows, section_text, summary, transnn


def answer(name, question):
    """The opening's words from this question on."""
    text = section_text(folder(name), "verdict")
    return text[text.index(question) + len(question):]


class Words(unittest.TestCase):
    def assert_percent(self, text, fraction):
        """The text's first number is this fraction in per cent, to three digits."""
        self.assertAlmostEqual(numbers(text)[0], 100 * fraction, delta=0.5 * fraction)

    def test_samples_are_never_called_a_proof(self):
        text = section_text(folder("sampled"), "verdict")
        self.assertIn("No violation of the TransNN bound was found", text)
        self.assertIn("consistent with it, at 99.9% confidence for all 252 cells", text)
        self.assertIn("not a proof", text)

    def test_the_advised_trajectories_give_the_promised_width(self):
        text = section_text(folder("sampled"), "verdict")
        half_width, trajectories = numbers(text[text.index("Narrowing"):])[:2]
        path = copy_of("sampled")
        result = transnn("run", "bound", "--set", f"sampling.half_width={half_width}",
                         "--out", path, "--overwrite")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(summary(path)["trajectories"], trajectories)

    def test_the_exact_law_decides_where_it_is_known(self):
        text = section_text(folder("bound"), "verdict")
        loosest = summary(folder("bound"))["checks"]["transnn_bound"]["loosest"]
        self.assertIn("holds in this experiment, by the exact law", text)
        self.assertIn(f"At node {loosest['node']} at step {loosest['step']}", text)
        self.assertNotIn("undecided", text)

    def test_a_violation_outside_the_theory_is_explained(self):
        for name in ["counterexample", "sampled-violation"]:
            text = section_text(folder(name), "verdict")
            self.assertIn("violated; theory does not promise it here", text)
            self.assertIn("Is it guaranteed here?No: the start is dependent", text)
            self.assertIn("node c at step 1, where the bound is 0.5556", text)

    def test_a_guaranteed_violation_is_not_played_down(self):
        path = copy_of("sampled-violation")
        edited = summary(path)
        edited["checks"]["transnn_bound"]["guaranteed"] = True
        (path / "summary.json").write_text(json.dumps(edited))
        self.assertEqual(transnn("report", path).returncode, 0)
        text = section_text(path, "verdict")
        self.assertIn("violated, although theory guarantees it", text)
        self.assertIn("a false alarm, as in at most 0.1% of experiments, or a fault", text)

    def test_a_violated_bound_of_the_user_is_in_the_opening(self):
        path = copy_of("bound")
        bound = path.parent / "mine.csv"
        bound.write_text("step,node,value\n" + "".join(
            f"{step},{node},0.001\n" for step in range(21) for node in range(12)))
        for required in [False, True]:
            transnn("run", "bound", "--set", f"validate.bound={bound}", "--set",
                    f"validate.require_bound={str(required).lower()}", "--out", path, "--overwrite")
            text = section_text(path, "verdict")
            self.assertIn("this is violated: probability ≤ your own bound", text)
            self.assertEqual("exit status 3" in text, required)

    def test_the_best_policy_and_its_cost_are_named(self):
        text = answer("paper", "Which policy is best?mdp")
        optimum = summary(folder("paper"))["control"]["optimum"]
        self.assertAlmostEqual(numbers(text)[0] / optimum, 1, places=5)
        self.assertIn("It is optimal.", text)

    def test_the_page_opens_with_what_was_asked_unless_a_check_is_violated(self):
        for name, opening in [("paper", "The best policy is mdp, which is optimal"),
                              ("floor", "The best policy is (index|ring), at most"),
                              ("no-floor", "The best policy is ring, of those that were tried"),
                              ("trade-off", "The best policy is (index|ring), at"),
                              ("sir", "The chance of take-off is .*, and the attack rate"),
                              ("no-nodes", "The chance of take-off is"),
                              ("message-counterexample", "The message-passing bound is violated")]:
            self.assertRegex(section_text(folder(name), "verdict"), "^\n" + opening)

    def test_a_gap_that_is_only_rounding_is_zero(self):
        self.assertIn("its own mean gap is 0,", answer("counterexample", "better one?"))

    def test_the_floor_limits_the_distance_from_the_optimum(self):
        best = min(rows(folder("floor") / "policies.csv"), key=lambda row: float(row["cost"]))
        self.assertTrue(answer("floor", "Which policy is best?").startswith(best["policy"]))
        self.assert_percent(answer("floor", "It costs at most"), float(best["excess_at_most"]))
        self.assertRegex(answer("no-floor", "How far from optimal?"),
                         "^The MDP was not solved.*There is no floor.*reinfection")

    def test_the_share_of_the_gap_that_the_pair_bound_closes(self):
        checks = summary(folder("one-case"))["checks"]
        closed = 1 - checks["pair_bound"]["mean_gap"] / checks["transnn_bound"]["mean_gap"]
        self.assert_percent(answer("one-case", "The pair bound closes"), closed)
        self.assertIn("The pair bound is guaranteed here", answer("counterexample", "better one?"))

    def test_the_chance_of_take_off_needs_no_table_of_nodes(self):
        extinct = float(rows(folder("no-nodes") / "steps.csv")[-1]["extinct"])
        self.assert_percent(answer("no-nodes", "Does it take off?"), 1 - extinct)

    def test_the_radius_gives_a_verdict_only_where_its_bracket_settles_it(self):
        verdicts = {"subcritical": "spectral radius is below 1", "one-case": "may last",
                    "critical": "pair radius is below 1", "undecided": "does not settle"}
        for name in [*verdicts, "sir"]:
            text = answer(name, "Does it take off?")
            self.assertEqual([other for other, words in verdicts.items() if words in text],
                             [name] if name in verdicts else [])

    def test_with_immunity_the_opening_is_of_those_ever_infected(self):
        text = section_text(folder("sir"), "verdict")
        self.assertIn("No violation of the message-passing bound was found", text)
        attack = float(rows(folder("sir") / "steps.csv")[-1]["attack"])
        self.assert_percent(answer("sir", "ever infected by step 30, is"), attack)
        self.assertNotIn("spectral radius", section_text(folder("sir-sweep"), "verdict"))
        self.assertIn("Is it guaranteed here?No:", section_text(folder("seirs"), "verdict"))

    def test_the_settings_say_how_to_repeat_the_run(self):
        for name in ["bound", "three-keys"]:
            text = section_text(folder(name), "settings")
            for key in ["command", "version", "input_hash"]:
                self.assertIn(summary(folder(name))[key], text)
            self.assertIn("sampling.seed1", text)
