"""`transnn report` on whole and on damaged folders."""

import json

from results import ROOT, copy_of, folder, summary, transnn


def edit_summary(path, **changes):
    (path / "summary.json").write_text(json.dumps({**summary(path), **changes}))


def edit_text(path, change):
    path.write_text(change(path.read_text(encoding="utf-8")), encoding="utf-8")


def assert_refused(path, message):
    before = (path / "report.html").read_bytes()
    result = transnn("report", path)
    assert result.returncode == 2, result.stderr
    assert message in result.stderr
    assert (path / "report.html").read_bytes() == before


def test_a_moved_folder_gives_the_same_report():
    for name in ["paper", "labels", "three-keys"]:
        path = copy_of(name)
        (path / "report.html").unlink()
        assert transnn("report", path).returncode == 0
        assert (path / "report.html").read_bytes() == (folder(name) / "report.html").read_bytes(), (
            name
        )


def test_the_page_carries_the_licence_of_d3():
    page = (folder("bound") / "report.html").read_text(encoding="utf-8")
    assert "Mike Bostock" in page[page.index("<footer>") : page.index("</footer>")]


def test_a_missing_folder_is_refused():
    result = transnn("report", ROOT / "nothing")
    assert result.returncode == 2
    assert "no such folder" in result.stderr


def test_damaged_tables_are_refused(subtests):
    for change, message in [
        (lambda text: "", "the file is empty"),
        (lambda text: text[:-5], "ends in the middle"),
        (lambda text: text[: text.index("\n3,") + 1], "nodes.csv:37: the file ends too soon"),
        (lambda text: text.replace("transnn", "other"), "the column transnn is missing"),
        (
            lambda text: text.replace("\n0,0,2048,", "\n0,0,many,"),
            'nodes.csv:2: infected cannot be "many"',
        ),
        (lambda text: text.replace("\n0,0,2048,", "\n0,0,"), "nodes.csv:2: the row has"),
    ]:
        with subtests.test(message):
            path = copy_of("bound")
            edit_text(path / "nodes.csv", change)
            assert_refused(path, message)


def test_damaged_summaries_are_refused(subtests):
    for name, changes, message in [
        ("bound", {"format": 2}, "has format 2"),
        ("bound", {"checks": None}, "summary.json is damaged"),
        ("bound", {"every": 0}, "summary.json is damaged"),
        ("bound", {"steps": -1}, "summary.json is damaged"),
        ("bound", {"steps": 10**9}, "its steps cannot be right"),
        ("three-keys", {"keys": []}, "summary.json is damaged"),
    ]:
        with subtests.test(**changes):
            path = copy_of(name)
            edit_summary(path, **changes)
            assert_refused(path, message)


def test_an_unfinished_folder_says_how_to_finish():
    path = copy_of("bound")
    (path / "summary.json").unlink()
    assert_refused(path, "--resume")
