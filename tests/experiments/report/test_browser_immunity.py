"""The charts of a process with immunity, against its CSV files."""

from results import column, numbers, rows


def test_curves_are_those_of_steps_csv(page):
    steps = page.open("sir") / "steps.csv"
    for figure, name, mark, key in [
        ("#attack", "Sampled", "line", "attack"),
        ("#attack", "Message-passing bound", "dashed", "message"),
        ("#compartments", "Susceptible", "dotted", "susceptible"),
        ("#compartments", "Infected", "line", "prevalence"),
        ("#compartments", "Immune", "dashed", "immune"),
        ("#incidence", "New cases", "line", "incidence"),
    ]:
        page.assert_drawn(figure, name, mark, column(steps, key))
    assert "Exposed" not in page.find("#compartments svg").text


def test_a_bar_holds_the_final_sizes_that_it_names(page):
    sizes = rows(page.open("sir") / "final_size.csv")
    major = max(
        (row for row in sizes if int(row["infected"]) > 30),
        key=lambda row: int(row["trajectories"]),
    )
    for size in [2, int(major["infected"])]:
        x = page.position("#final-size", "x", size)
        title, shown = page.point_at("#final-size", x, 150)
        first, last = numbers(title)
        count = sum(
            int(row["trajectories"]) for row in sizes if first <= int(row["infected"]) <= last
        )
        assert count > 0
        page.assert_shown(shown["Fraction of trajectories"], count / 2048)


def test_a_node_is_shown_against_the_message_passing_bound(page):
    cells = rows(page.open("sir") / "nodes.csv")
    node = page.find("#ever-node input").get_attribute("value")
    own = [row for row in cells if row["node"] == node]
    page.assert_drawn("#ever-node", "Sampled", "line", [row["ever"] for row in own])
    page.assert_drawn(
        "#ever-node", "Message-passing bound", "dashed", [row["message"] for row in own]
    )


def test_a_bound_that_is_not_proven_is_drawn_only_on_request(page):
    page.open("latency-counterexample")
    assert "Not guaranteed here: the TransNN" in page.find("#prevalence figcaption").text
    path = page.open("seirs")
    assert not page.all('figure [data-name$=" bound"]')
    page.assert_drawn(
        "#compartments", "Exposed", "dash-dotted", column(path / "steps.csv", "exposed")
    )
    page.assert_drawn(
        "#extinction", "Nobody infectious", "line", column(path / "steps.csv", "extinct")
    )
    exact = column(path / "nodes.csv", "ever_exact")
    page.assert_drawn(
        "#attack", "Exact", "ring", [sum(exact[7 * step : 7 * step + 7]) / 7 for step in range(11)]
    )
    page.assert_drawn(
        "#policy-attack", "ring", "dashed", column(path / "policies/ring/steps.csv", "attack")
    )


def test_a_sweep_shows_the_attack_rate_and_no_threshold(page):
    table = page.open("sir-sweep") / "sweep.csv"
    page.assert_drawn("#attack", "Sampled", "line", column(table, "attack"))
    page.assert_drawn("#attack", "Message-passing bound", "dashed", column(table, "message"))
    page.assert_drawn("#take-off", "Sampled", "line", column(table, "take_off"))
    assert page.all('#radius, [data-name="rule"]') == []
