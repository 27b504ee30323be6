"""What the report says without JavaScript."""

import json
import re

import pytest
from results import copy_of, folder, numbers, rows, section_text, summary, transnn


def answer(name, question):
    """The opening's words from this question on."""
    text = section_text(folder(name), "verdict")
    return text[text.index(question) + len(question) :]


def assert_percent(text, fraction):
    """The text's first number is this fraction in per cent, to three digits."""
    assert numbers(text)[0] == pytest.approx(100 * fraction, abs=0.5 * fraction)


def test_samples_are_never_called_a_proof():
    text = section_text(folder("sampled"), "verdict")
    assert "No violation of the TransNN bound was found" in text
    assert "consistent with it, at 99.9% confidence for all 252 cells" in text
    assert "not a proof" in text


def test_the_advised_trajectories_give_the_promised_width():
    text = section_text(folder("sampled"), "verdict")
    half_width, trajectories = numbers(text[text.index("Narrowing") :])[:2]
    path = copy_of("sampled")
    result = transnn(
        "run", "bound", "--set", f"sampling.half_width={half_width}", "--out", path, "--overwrite"
    )
    assert result.returncode == 0, result.stderr
    assert summary(path)["trajectories"] == trajectories


def test_the_exact_law_decides_where_it_is_known():
    text = section_text(folder("bound"), "verdict")
    loosest = summary(folder("bound"))["checks"]["transnn_bound"]["loosest"]
    assert "holds in this experiment, by the exact law" in text
    assert f"At node {loosest['node']} at step {loosest['step']}" in text
    assert "undecided" not in text


def test_a_violation_outside_the_theory_is_explained():
    for name in ["counterexample", "sampled-violation"]:
        text = section_text(folder(name), "verdict")
        assert "violated; theory does not promise it here" in text
        assert "Is it guaranteed here?No: the start is dependent" in text
        assert "node c at step 1, where the bound is 0.5556" in text


def test_a_guaranteed_violation_is_not_played_down():
    path = copy_of("sampled-violation")
    edited = summary(path)
    edited["checks"]["transnn_bound"]["guaranteed"] = True
    (path / "summary.json").write_text(json.dumps(edited))
    assert transnn("report", path).returncode == 0
    text = section_text(path, "verdict")
    assert "violated, although theory guarantees it" in text
    assert "a false alarm, as in at most 0.1% of experiments, or a fault" in text


def test_a_violated_bound_of_the_user_is_in_the_opening():
    path = copy_of("bound")
    bound = path.parent / "mine.csv"
    bound.write_text(
        "step,node,value\n"
        + "".join(f"{step},{node},0.001\n" for step in range(21) for node in range(12))
    )
    for required in [False, True]:
        transnn(
            "run",
            "bound",
            "--set",
            f"validate.bound={bound}",
            "--set",
            f"validate.require_bound={str(required).lower()}",
            "--out",
            path,
            "--overwrite",
        )
        text = section_text(path, "verdict")
        assert "this is violated: probability ≤ your own bound" in text
        assert ("exit status 3" in text) == required


def test_the_best_policy_and_its_cost_are_named():
    text = answer("paper", "Which policy is best?mdp")
    optimum = summary(folder("paper"))["control"]["optimum"]
    assert numbers(text)[0] / optimum == pytest.approx(1, abs=5e-6)
    assert "It is optimal." in text


def test_the_page_opens_with_what_was_asked_unless_a_check_is_violated():
    for name, opening in [
        ("paper", "The best policy is mdp, which is optimal"),
        ("floor", "The best policy is (index|ring), at most"),
        ("no-floor", "The best policy is ring, of those that were tried"),
        ("trade-off", "The best policy is (index|ring), at"),
        ("sir", "The chance of take-off is .*, and the attack rate"),
        ("no-nodes", "The chance of take-off is"),
        ("message-counterexample", "The message-passing bound is violated"),
    ]:
        assert re.search("^\n" + opening, section_text(folder(name), "verdict"))


def test_a_gap_that_is_only_rounding_is_zero():
    assert "its own mean gap is 0," in answer("counterexample", "better one?")


def test_the_floor_limits_the_distance_from_the_optimum():
    best = min(rows(folder("floor") / "policies.csv"), key=lambda row: float(row["cost"]))
    assert answer("floor", "Which policy is best?").startswith(best["policy"])
    assert_percent(answer("floor", "It costs at most"), float(best["excess_at_most"]))
    assert re.search(
        "^The MDP was not solved.*There is no floor under the costs: an infected",
        answer("no-floor", "How far from optimal?"),
    )


def test_the_share_of_the_gap_that_the_pair_bound_closes():
    checks = summary(folder("one-case"))["checks"]
    closed = 1 - checks["pair_bound"]["mean_gap"] / checks["transnn_bound"]["mean_gap"]
    assert_percent(answer("one-case", "The pair bound closes"), closed)
    assert "The pair bound is guaranteed here" in answer("counterexample", "better one?")


def test_the_chance_of_take_off_needs_no_table_of_nodes():
    extinct = float(rows(folder("no-nodes") / "steps.csv")[-1]["extinct"])
    assert_percent(answer("no-nodes", "Does it take off?"), 1 - extinct)


def test_the_radius_gives_a_verdict_only_where_its_bracket_settles_it():
    verdicts = {
        "subcritical": "spectral radius is below 1",
        "one-case": "may last",
        "critical": "pair radius is below 1",
        "undecided": "does not settle",
    }
    for name in [*verdicts, "sir"]:
        text = answer(name, "Does it take off?")
        assert [other for other, words in verdicts.items() if words in text] == (
            [name] if name in verdicts else []
        )


def test_with_immunity_the_opening_is_of_those_ever_infected():
    text = section_text(folder("sir"), "verdict")
    assert "No violation of the message-passing bound was found" in text
    attack = float(rows(folder("sir") / "steps.csv")[-1]["attack"])
    assert_percent(answer("sir", "ever infected by step 30, is"), attack)
    assert "spectral radius" not in section_text(folder("sir-sweep"), "verdict")


def test_bounds_that_are_not_proven_raise_no_alarm_and_are_folded_away():
    text = section_text(folder("seirs"), "verdict")
    assert "No bound is proven for this model" in text
    assert "For the TransNN bound, " in text
    assert "violat" not in text
    assert "are not proven for this model are left out" in section_text(folder("seirs"), "checks")


def test_the_settings_say_how_to_repeat_the_run():
    for name in ["bound", "three-keys"]:
        text = section_text(folder(name), "settings")
        for key in ["command", "version", "input_hash"]:
            assert summary(folder(name))[key].replace(f"{folder(name).parent}/", "") in text
        assert "sampling.seed1" in text
    assert "[0.6, 0.2, 0.4]" in section_text(folder("three-keys"), "settings")
