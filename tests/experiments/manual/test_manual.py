"""Holds the manual to the program: its commands, its generated pages, its links and its keys.

A page's `sh` and `python` blocks run in order, in one empty folder. A `text` block shows the output
of the block before it, which must succeed unless that output is an error. A `bash` block is not
run, since it installs something or needs a cluster.
"""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from shown import as_shown

ROOT = Path(__file__).resolve().parents[3]
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
ALL_PAGES = [*MANUAL, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md"]
RUN_PAGES = [ROOT / "README.md", ROOT / "docs/tutorial.md", *sorted(ROOT.glob("docs/how-to/*.md"))]
UPGRADING = ROOT / "docs/upgrading.md"
GENERATOR = runpy.run_path(str(ROOT / "experiments/manual/reference.py"))
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
REMEDY = "if the program is right, run: build-venv/bin/pytest tests/experiments/manual --refresh"


def name_of(page):
    return str(page.relative_to(ROOT))


def read(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return BLOCK.sub("", read(page))


def command_of(block):
    """None for what is not run here. The Python package's own tests run its examples."""
    language, code = block.groups()
    if language == "sh":
        return ["bash", "-euo", "pipefail", "-c", code]
    if language == "python" and not re.search(r"^import .*transnn", code, re.MULTILINE):
        return [sys.executable, "-c", code]
    return None


def run_in(folder, command):
    return subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"PATH": f"{folder / 'build'}:{os.environ['PATH']}"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    )


@pytest.mark.parametrize("page", RUN_PAGES, ids=name_of)
def test_commands_print_what_is_shown(page, program, refresh, tmp_path):
    (tmp_path / "build").mkdir()
    (tmp_path / "build/transnn").symlink_to(program)
    text = read(page)
    blocks = list(BLOCK.finditer(text))
    edits = []
    for block, following in zip(blocks, [*blocks[1:], None], strict=False):
        if (command := command_of(block)) is None:
            continue
        done = run_in(tmp_path, command)
        output = done.stdout.replace(str(tmp_path.resolve()), "/home/ann")
        shown = following[2] if following and following[1] == "text" else ""
        assert done.returncode == (2 if "transnn: error" in shown else 0), block[2] + output
        if shown:
            fitted = as_shown(shown, output, any_numbers=refresh)
            assert fitted is not None, f"it shows\n{shown}\nbut the output is\n{output}\n{REMEDY}"
            edits.append((following.span(2), fitted))
    if refresh:
        for (start, end), fitted in reversed(edits):
            text = text[:start] + fitted + text[end:]
        page.write_text(text, encoding="utf-8")


def test_other_output_does_not_fit():
    output = "Network  a.csv\nPrevalence  0.54 at step 20\nReport  a.html\n"
    assert as_shown("...\nPrevalence  0.54 ...\n...\n", output) is not None
    assert as_shown("...\nPrevalence  0.55 ...\n...\n", output) is None
    assert as_shown("Prevalence  0.54 ...\n...\n", output) is None
    assert as_shown("...\nPrevalence  0.6 ...\n...\n", output, any_numbers=True) == (
        "...\nPrevalence  0.54 ...\n...\n"
    )


@pytest.mark.parametrize("name", GENERATOR["PAGES"])
def test_a_generated_page_is_current(name, program, refresh):
    page = ROOT / "docs/reference" / name
    made = GENERATOR["Reference"](program).page(name)
    if refresh:
        page.write_text(made, encoding="utf-8")
    assert read(page) == made, REMEDY
    assert "\n\n\n" not in made, "a list is empty, so the program's output has another layout"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each link within the project, as its file and its anchor."""
    for link in re.findall(r"\]\(([^)\s:]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        file, _, anchor = link.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


@pytest.mark.parametrize("page", ALL_PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    broken = [
        (name_of(target), anchor)
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert not broken, f"these are not there: {broken}"


def test_the_readme_links_to_every_page():
    assert set(MANUAL[1:]) - {target for target, _ in links(MANUAL[0])} == set()


def test_the_manual_names_only_keys_that_exist(program):
    keys = re.findall(r"^\S+", GENERATOR["Reference"](program).printed("keys"), re.MULTILINE)
    # Users name their own measures and scenarios.
    tables = "|".join({key.partition(".")[0] for key in keys} - {"measures", "scenarios"})
    named = re.compile(rf"(?<![\w./])(?:{tables})\.(?!(?:[ch]pp|md|csv|toml)\b)[a-z_]+")
    pages = set(MANUAL) - {UPGRADING}
    unknown = {(name_of(page), key) for page in pages for key in named.findall(read(page))}
    assert {(page, key) for page, key in unknown if key not in keys} == set()


def test_the_manual_names_only_commands_that_dev_has():
    usage = subprocess.check_output([ROOT / "dev", "help"], encoding="utf-8")
    named = {name for page in ALL_PAGES for name in re.findall(r"\./dev (\w+)", read(page))}
    assert named <= {"help", *re.findall(r"^  (\w+) ", usage, re.MULTILINE)}


def test_only_one_page_speaks_of_earlier_releases():
    earlier = [page for page in MANUAL if re.search(r"[Rr]elease\s+1\.[01]", read(page))]
    assert earlier == [UPGRADING]
