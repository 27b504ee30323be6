"""The examples in the docstrings, in the manual and in examples/ do what they show."""

import doctest
import importlib
import pkgutil
import runpy
import sys
import warnings
from pathlib import Path

import pytest

import transnn


def test_docstrings():
    pytest.importorskip("matplotlib")
    parts = [f"transnn.{part.name}" for part in pkgutil.iter_modules(transnn.__path__)]
    modules = map(importlib.import_module, ["transnn", *parts])
    outcomes = [doctest.testmod(module, extraglobs={"transnn": transnn}) for module in modules]
    assert sum(outcome.attempted for outcome in outcomes) > 20
    assert sum(outcome.failed for outcome in outcomes) == 0


def test_the_tutorial(project):
    pytest.importorskip("matplotlib")
    text = (project / "docs/python-tutorial.md").read_text().replace("```", "")
    page = doctest.DocTestParser().get_doctest(text, {}, "tutorial", "docs/python-tutorial.md", 0)
    warnings.simplefilter("error", transnn.Notice)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(page)
    assert outcome.attempted > 10
    assert outcome.failed == 0


def test_the_readmes_example_gives_no_warning(project):
    example = (project / "README.md").read_text().split("```python\n")[1].partition("```")[0]
    warnings.simplefilter("error")
    names = {}
    exec(example, names)
    assert not names["result"].failed


def test_the_reference_is_current(project):
    page = runpy.run_path(str(project / "python/tools/api_reference.py"))["page"]()
    remedy = "run: python python/tools/api_reference.py > docs/reference/python.md"
    assert page == (project / "docs/reference/python.md").read_text(), remedy


def test_the_figure(project, monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.setattr(sys, "argv", ["figure.py", "figure.pdf"])
    made = runpy.run_path(str(project / "examples/figure.py"))
    assert Path("figure.pdf").read_bytes().startswith(b"%PDF")
    last = made["last"]
    assert (last.lower <= last.pair).all()
    assert (last.pair < last.transnn).all()
