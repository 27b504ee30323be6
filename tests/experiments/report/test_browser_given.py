"""The charts of observations and of a fit, against their CSV files."""

from results import column, section_text, summary


def test_a_fit_shows_the_counts_the_posterior_and_the_first_cases(page):
    path = page.open("fit")
    page.assert_drawn("#forecast", "Median", "line", column(path / "forecast.csv", "q50"))
    page.assert_drawn("#forecast", "Seen", "dot", summary(path)["observed"]["counts"])
    chances = column(path / "first_cases.csv", "probability")
    page.assert_drawn("#first-cases", "Sampled", "dot", [one for one in chances if float(one) > 0])
    assert len(page.all("#posterior-charts figure")) == 3
    assert "effective draws" in section_text(path, "verdict")


def test_a_run_opens_with_what_it_is_given(page):
    path = page.open("seen")
    assert section_text(path, "verdict").startswith("\nAll on this page is given 1 test and 3")
    page.assert_drawn("#forecast", "Seen", "dot", [1, 2, 1])
