"""The charts of spreaders and of best orders, against their files."""

from results import rows


def test_spreaders_are_drawn_against_their_degree_and_rank(page):
    path = page.open("spreaders")
    table = sorted(rows(path / "spreaders.csv"), key=lambda row: int(row["rank"]))
    page.assert_drawn("#spreader-ranks", "Node", "dot", [float(row["size"]) for row in table])
    page.choose("#spreader-degrees", "Against", "Strength")


def test_a_swept_best_order_lies_over_its_floor(page):
    path = page.open("swept-best")
    floor = [float(row["proven_floor_vaccine_in_best"]) for row in rows(path / "sweep.csv")[3:]]
    page.assert_drawn("#sweep-floor-2-0", "Proven floor", "dotted", floor)
