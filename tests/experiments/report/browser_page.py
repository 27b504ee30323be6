"""What holds for every report: safety, saving, small screens and printing."""

import base64
import html
from xml.etree import ElementTree

from selenium.webdriver.support.ui import WebDriverWait

from page import DOWNLOADS, PageTest
from results import ODD_LABELS, ROOT, folder, old_folder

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


class Page(PageTest):
    def save(self, figure, name):
        self.find(f"#{figure} button").click()
        path = DOWNLOADS / f"{name}-{figure}.svg"
        WebDriverWait(self.driver, 30, 0.05).until(lambda _: path.exists() and path.stat().st_size)
        return path

    def test_every_chart_is_whole_on_a_desktop_and_a_phone(self):
        for name, figures in [("paper", 23), ("labels", 14), ("long", 6), ("three-keys", 6),
                              ("control-sweep", 5), ("sir", 14), ("seirs", 20), ("sir-sweep", 4),
                              ("floor", 15), ("trade-off", 4)]:
            self.open(name)
            for width in [1200, 360, 360]:
                with self.subTest(name=name, width=width):
                    self.resize(width)
                    self.settle()
                    self.assertEqual(len(self.all("figure")), figures)
                    self.assertEqual(self.driver.execute_script(FAULTY_FIGURES), [])
                    self.assertEqual(self.driver.execute_script(OVERFLOW), 0)
                    self.driver.execute_script(NEXT_OPTIONS)
            self.assertLess(int(self.find("figure svg").get_attribute("width")), 360)

    def test_folders_of_release_1_0_have_all_their_charts(self):
        self.resize(1200)
        for name, figures in [("run-merged", 21), ("sweep", 3), ("sweep-merged", 2)]:
            self.visit(old_folder(name) / "report.html")
            self.assertEqual(len(self.all("figure")), figures)
            self.assertEqual(self.driver.execute_script(FAULTY_FIGURES), [])

    def test_it_works_within_the_frame_of_a_notebook(self):
        page = html.escape((folder("bound") / "report.html").read_text(encoding="utf-8"))
        notebook = ROOT / "notebook.html"
        notebook.write_text(f'<meta charset="utf-8"><iframe width="900" srcdoc="{page}"></iframe>',
                            encoding="utf-8")
        self.visit(notebook)
        self.driver.switch_to.frame(0)
        self.addCleanup(self.driver.switch_to.default_content)
        self.assertEqual(len(self.all("figure")), 6)
        self.assertEqual(self.driver.execute_script(FAULTY_FIGURES), [])
        self.assertEqual(self.all("a"), [])  # Even "#checks" would lead to the notebook's address.

    def test_labels_stay_text(self):
        self.open("labels")
        self.assertEqual(self.find("h1").text, "<b>Odd</b> labels")
        self.assertEqual((len(self.all("img")), len(self.all("script"))), (0, 3))
        labels = [option.get_attribute("value") for option in self.all("#node option")]
        self.assertCountEqual(labels, ODD_LABELS)
        rows = list(self.ticks("#gap", "y").values())
        title, _ = self.point_at("#gap", self.ticks("#gap", "x")["0"],
                                 rows[labels.index(ODD_LABELS[0])])
        self.assertEqual(title, f"Node {ODD_LABELS[0]}, step 0")
        texts = [element.text for element in ElementTree.parse(self.save("gap", "labels")).iter()]
        self.assertIn("=1+1", texts)

    def test_a_saved_chart_looks_the_same_on_its_own(self):
        looks = """return [...arguments[0].querySelectorAll("path, text, image")].map((part) => {
          const style = getComputedStyle(part);
          return [part.tagName, style.fill, style.stroke, style.fontSize, style.fontFamily,
            part.href ? part.href.baseVal : ""];
        })"""
        for figure in ["prevalence", "gap"]:
            self.open("long")
            in_page = self.driver.execute_script(looks, self.find(f"#{figure} svg"))
            self.visit(self.save(figure, "extinction"))
            self.assertEqual(self.driver.execute_script(looks, self.find("svg")), in_page)

    def test_the_verdict_and_tables_need_no_script(self):
        self.driver.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
        self.addCleanup(self.driver.execute_cdp_cmd, "Emulation.setScriptExecutionDisabled",
                        {"value": False})
        self.open("paper")
        self.assertEqual(self.all("figure"), [])
        self.assertIn("Which policy is best?", self.find("#verdict").text)
        self.assertEqual(len(self.all("#policies-table tbody tr")), 6)
        self.assertIn("consistent", self.find("#checks-table").text)

    def test_it_prints_without_buttons_or_cut_tables(self):
        self.open("paper", width=720)
        self.assertTrue(base64.b64decode(self.driver.print_page()).startswith(b"%PDF"))
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        self.addCleanup(self.driver.execute_cdp_cmd, "Emulation.setEmulatedMedia", {"media": ""})
        self.assertFalse(self.find("button").is_displayed())
        self.assertEqual(self.driver.execute_script(OVERFLOW), 0)
