"""The charts of single epidemics, groups and transmissions, against their CSV files."""

from results import folder, rows, section_text, summary


def test_an_outbreak_opens_with_its_chance_its_size_and_who_is_at_risk():
    text = section_text(folder("outbreak"), "verdict")
    questions = ["Does it take off?", "And if it does?", "Who is most at risk?", "Does the bound"]
    assert sorted(questions, key=text.index) == questions
    assert summary(folder("outbreak"))["outbreak"]["most_at_risk"][0]["node"] in text
    assert section_text(folder("sir-sweep"), "verdict").startswith("\nThe attack rate is")
    assert section_text(folder("three-keys"), "verdict").startswith("\nThe prevalence")
    assert section_text(folder("bound"), "verdict").startswith("\nThe TransNN bound")


def test_the_charts_show_what_was_recorded(page):
    path = page.open("outbreak")
    assert len(page.all('#fan .plot [data-name="One trajectory"]')) == 100
    last = [row for row in rows(path / "groups.csv") if row["step"] == "100"]
    attack = sorted((float(row["attack"]) for row in last), reverse=True)
    page.assert_drawn("#group-attack", "Sampled", "dot", attack)
    few = 30 / summary(path)["trajectories"]
    generations = rows(path / "generations.csv")
    offspring = [row["offspring"] for row in generations if float(row["cases"]) >= few]
    page.assert_drawn("#generations", "Reproduction number", "line", offspring)
    route = rows(path / "group_transmissions.csv")[2]
    title, shown = page.point_at_cell("#routes", route["target"], route["source"])
    assert title == "From 0 to 2"
    page.assert_shown(shown["Infections"], route["infections"])
    title, shown = page.point_at("#size-chance", page.position("#size-chance", "x", 100), 150)
    sizes = rows(path / "final_size.csv")
    least = int(title.split()[-1])
    reaching = sum(int(row["trajectories"]) for row in sizes if int(row["infected"]) >= least)
    page.assert_shown(shown["Chance"].split()[0], reaching / summary(path)["trajectories"])
