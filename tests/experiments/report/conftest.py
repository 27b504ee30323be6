import shutil

import pytest

pytest.register_assert_rewrite("page", "results")

from page import Page, start_browser  # noqa: E402


@pytest.fixture(scope="session")
def browser():
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("these tests need the packages chromium and chromium-driver")
    with start_browser() as driver:
        yield driver


@pytest.fixture
def page(browser):
    """Every test that uses it also fails on a console message or a request."""
    page = Page(browser)
    yield page
    page.restore()
    page.assert_quiet()
