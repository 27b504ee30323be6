"""What holds for every report: safety, saving, small screens and printing."""

import base64
import html
from xml.etree import ElementTree

from page import DOWNLOADS
from results import ODD_LABELS, ROOT, folder, old_folder
from selenium.webdriver.support.ui import WebDriverWait

# The figures that are broken or unlabelled, or have text beyond their edges.
FAULTY_FIGURES = """
return [...document.querySelectorAll("figure")].filter((figure) => {
  const svg = figure.querySelector("svg");
  const box = svg.getBoundingClientRect();
  const cut = [...svg.querySelectorAll("text")].map((text) => text.getBoundingClientRect()).some(
    (text) => text.left < box.left - 1 || text.right > box.right + 1 || text.top < box.top - 1 ||
      text.bottom > box.bottom + 1);
  const labels = svg.querySelectorAll(".axis-label").length;
  return cut || /NaN|undefined|Infinity/.test(figure.outerHTML.replace(/"data:[^"]*"/g, "")) ||
    !svg.querySelector(".plot path") || (labels !== 2 && !figure.id.endsWith("network"));
}).map((figure) => figure.id);"""

# Moves every menu to its next option, where it has one.
NEXT_OPTIONS = """
for (const menu of document.querySelectorAll("select")) {
  menu.selectedIndex = Math.min(menu.selectedIndex + 1, menu.length - 1);
  menu.dispatchEvent(new Event("change"));
}"""

OVERFLOW = "return document.documentElement.scrollWidth - document.documentElement.clientWidth"


def save(page, figure, name):
    page.find(f"#{figure} button").click()
    path = DOWNLOADS / f"{name}-{figure}.svg"
    WebDriverWait(page.driver, 30, 0.05).until(lambda _: path.exists() and path.stat().st_size)
    return path


def test_every_chart_is_whole_on_a_desktop_and_a_phone(page, subtests):
    for name, figures in [
        ("paper", 27),
        ("labels", 18),
        ("long", 8),
        ("three-keys", 4),
        ("control-sweep", 4),
        ("sir", 16),
        ("seirs", 22),
        ("sir-sweep", 4),
        ("floor", 19),
        ("trade-off", 3),
    ]:
        page.open(name)
        for width in [1200, 360, 360]:
            with subtests.test(name=name, width=width):
                page.resize(width)
                page.settle()
                # Whether a sweep has these two depends on the plane and the quantity chosen.
                assert len(page.all("figure:not(#gap-closed, #quantity)")) == figures
                assert page.driver.execute_script(FAULTY_FIGURES) == []
                assert page.driver.execute_script(OVERFLOW) == 0
                page.driver.execute_script(NEXT_OPTIONS)
        assert int(page.find("figure svg").get_attribute("width")) < 360


def test_folders_of_release_1_0_have_all_their_charts(page):
    page.resize(1200)
    for name, figures in [("run-merged", 21), ("sweep", 3), ("sweep-merged", 2)]:
        page.visit(old_folder(name) / "report.html")
        assert len(page.all("figure")) == figures
        assert page.driver.execute_script(FAULTY_FIGURES) == []


def test_it_works_within_the_frame_of_a_notebook(page):
    report = html.escape((folder("bound") / "report.html").read_text(encoding="utf-8"))
    notebook = ROOT / "notebook.html"
    notebook.write_text(
        f'<meta charset="utf-8"><iframe width="900" srcdoc="{report}"></iframe>', encoding="utf-8"
    )
    page.visit(notebook)
    page.driver.switch_to.frame(0)
    assert len(page.all("figure")) == 8
    assert page.driver.execute_script(FAULTY_FIGURES) == []
    assert page.all("a") == []  # Even "#checks" would lead to the notebook's address.


def test_labels_stay_text(page):
    page.open("labels")
    assert page.find("h1").text == "<b>Odd</b> labels"
    assert (len(page.all("img")), len(page.all("script"))) == (0, 3)
    labels = [option.get_attribute("value") for option in page.all("#node option")]
    assert sorted(labels) == sorted(ODD_LABELS)
    rows = list(page.ticks("#gap", "y").values())
    title, _ = page.point_at(
        "#gap", page.ticks("#gap", "x")["0"], rows[labels.index(ODD_LABELS[0])]
    )
    assert title == f"Node {ODD_LABELS[0]}, step 0"
    texts = [element.text for element in ElementTree.parse(save(page, "gap", "labels")).iter()]
    assert "=1+1" in texts


def test_a_saved_chart_looks_the_same_on_its_own(page):
    looks = """return [...arguments[0].querySelectorAll("path, text, image")].map((part) => {
      const style = getComputedStyle(part);
      return [part.tagName, style.fill, style.stroke, style.fontSize, style.fontFamily,
        part.href ? part.href.baseVal : ""];
    })"""
    for figure in ["prevalence", "gap"]:
        page.open("long")
        in_page = page.driver.execute_script(looks, page.find(f"#{figure} svg"))
        page.visit(save(page, figure, "extinction"))
        assert page.driver.execute_script(looks, page.find("svg")) == in_page


def test_the_verdict_and_tables_need_no_script(page):
    page.driver.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    page.open("paper")
    assert page.all("figure") == []
    assert "Which policy is best?" in page.find("#verdict").text
    assert len(page.all("#policies-table tbody tr")) == 6
    assert "consistent" in page.find("#checks-table").text


def test_it_prints_without_buttons_or_cut_tables(page):
    page.open("paper", width=720)
    assert base64.b64decode(page.driver.print_page()).startswith(b"%PDF")
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    assert not page.find("button").is_displayed()
    assert page.driver.execute_script(OVERFLOW) == 0
