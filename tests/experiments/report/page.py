"""A headless Chromium, and ways to read a report in it as a person would."""

import json
import os
import re
import shutil

import pytest
from results import ROOT, folder, numbers
from selenium import webdriver
from selenium.common.exceptions import JavascriptException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

DOWNLOADS = ROOT / "downloads"

TICKS = """
return [...arguments[0].querySelectorAll(arguments[1] + " .tick")].map((tick) => {
  const { e, f } = tick.transform.baseVal[0].matrix;
  return [tick.textContent, e + f - 0.5];
});"""

SCREEN_POINT = """
const [svg, x, y] = arguments;
svg.scrollIntoView({ block: "center" });
const point = new DOMPoint(x, y).matrixTransform(svg.getScreenCTM());
return [point.x, point.y];"""


def start_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in [
        "--headless=new",
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    ]:
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium does not start as root without it.
    options.add_experimental_option("prefs", {"download.default_directory": str(DOWNLOADS)})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    driver.get("about:blank")
    driver.get_log("performance")
    return driver


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.opened = set()

    def restore(self):
        """Undoes what a test has changed in the browser, which all tests share."""
        self.driver.switch_to.default_content()
        self.driver.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})

    def assert_quiet(self):
        """The reports wrote nothing on the console, and asked for no other file."""
        events = [
            json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance")
        ]
        requests = {
            event["params"]["request"]["url"]
            for event in events
            if event["method"] == "Network.requestWillBeSent"
        }
        assert self.driver.get_log("browser") == []
        assert {url for url in requests if not url.startswith("data:")} == self.opened

    def resize(self, width):
        self.driver.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride",
            {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False},
        )

    def visit(self, path):
        self.opened.add(path.as_uri())
        # The page may be open already, so wait for a new document, and for all of it.
        self.driver.execute_script("document.isStale = true")
        self.driver.get(path.as_uri())
        WebDriverWait(self.driver, 60, 0.02, [JavascriptException]).until(
            lambda driver: driver.execute_script(
                "return !document.isStale && document.readyState === 'complete'"
            )
        )

    def open(self, name, width=1200):
        self.resize(width)
        self.visit(folder(name) / "report.html")
        return folder(name)

    def settle(self):
        self.driver.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(arguments[0])))"
        )

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def choose(self, scope, menu, option):
        Select(self.find(f'{scope} select[name="{menu}"]')).select_by_visible_text(option)

    def ticks(self, figure, axis):
        """The position of each tick, by its text."""
        return dict(self.driver.execute_script(TICKS, self.find(figure), f".{axis}-axis"))

    def axis(self, figure, axis):
        """The value at position 0 of a linear axis and that of one pixel, read off its ticks."""
        (first, start), *_, (last, end) = sorted(
            (numbers(text)[0], position) for text, position in self.ticks(figure, axis).items()
        )
        unit = (last - first) / (end - start)
        return first - start * unit, unit

    def position(self, figure, axis, value):
        origin, unit = self.axis(figure, axis)
        return (value - origin) / unit

    def path(self, figure, name, mark):
        return self.find(f'{figure} .plot [data-name="{name}"][data-mark="{mark}"]')

    def assert_drawn(self, figure, name, mark, values, axis="y"):
        """A curve's vertices or symbols lie at these values, within a fifth of a pixel."""
        origin, unit = self.axis(figure, axis)
        outline = self.path(figure, name, mark).get_attribute("d")
        points = re.findall(r"[ML]([-\d.e]+),([-\d.e]+)", outline)
        assert len(points) == len(values)
        for point, value in zip(points, values, strict=True):
            assert origin + unit * float(point["xy".index(axis)]) == pytest.approx(
                float(value), abs=abs(unit) / 5
            )

    def point_at(self, figure, x, y, click=False):
        """Moves the mouse there, and returns the tooltip's title and rows."""
        x, y = self.driver.execute_script(SCREEN_POINT, self.find(f"{figure} svg"), x, y)
        self.settle()
        for kind in ["mouseMoved"] + (["mousePressed", "mouseReleased"] if click else []):
            self.driver.execute_cdp_cmd(
                "Input.dispatchMouseEvent",
                {
                    "type": kind,
                    "x": x,
                    "y": y,
                    "clickCount": 1,
                    "button": "none" if kind == "mouseMoved" else "left",
                },
            )
        title, *texts = [part.text for part in self.all("#tooltip b, #tooltip dl > *")]
        return title, dict(zip(texts[::2], texts[1::2], strict=True))

    def point_at_cell(self, figure, column, row, click=False):
        return self.point_at(
            figure, self.ticks(figure, "x")[column], self.ticks(figure, "y")[row], click
        )

    def assert_shown(self, text, *values):
        """The text holds these numbers, to six digits."""
        assert len(numbers(text)) == len(values), text
        for shown, value in zip(numbers(text), values, strict=True):
            assert shown == pytest.approx(float(value), abs=1e-05 * abs(float(value)))
