"""Runs the commands that the README and the tutorial show, and follows the manual's links.

usage: manual.py PROGRAM [--refresh]

A page's `sh` blocks run in one shell. A `text` block shows the output of the block before it, in
which "..." stands for any lines, or for the rest of a line. --refresh rewrites the numbers there.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
RUN_PAGES = ["README.md", "docs/tutorial.md"]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = r"-?\d[\d.,]*(?:e[-+]\d+)?"


def without_dev(commands):
    """./dev builds and runs this very test, so .ci/release runs it. Here it must know the words."""
    usage = subprocess.run([ROOT / "dev", "help"], capture_output=True, text=True, check=True)
    for command in re.findall(r"^\./dev (\w+)", commands, re.MULTILINE):
        if f"\n  {command} " not in usage.stdout:
            sys.exit(f"./dev has no command {command}")
    return re.sub(r"^\./dev .*", ":", commands, flags=re.MULTILINE)


def run_blocks(blocks, program):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "build").mkdir()
        (folder / "build/transnn").symlink_to(program)
        logs = [folder / f"output-{index}" for index in range(len(blocks))]
        script = "".join(
            f"{{\n{without_dev(block)}}} >'{log}' 2>&1\n" for block, log in zip(blocks, logs)
        )
        done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=folder, check=False)
        outputs = [log.read_text(encoding="utf-8") for log in logs if log.exists()]
    if done.returncode != 0:
        sys.exit(f"status {done.returncode} from\n{blocks[len(outputs) - 1]}\n{outputs[-1]}")
    return outputs


def line_pattern(line, any_numbers):
    if not any_numbers:
        return re.escape(line)
    parts = re.split(rf"({NUMBER}| +)", re.sub(rf" \(p = {NUMBER}\)", "", line))
    pattern = "".join(
        re.escape(part) if index % 2 == 0 else " +" if part.isspace() else NUMBER
        for index, part in enumerate(parts)
    )
    return pattern.replace("consistent", rf"consistent(?: \(p = {NUMBER}\))?")


def as_shown(shown, output, any_numbers):
    """The output, cut as `shown` is, or None if it does not fit that."""
    pattern = form = ""
    for index, line in enumerate(shown.splitlines()):
        if line == "...":
            pattern += r"(?:.*\n)*?"
            form += "...\n"
            continue
        cut = line.endswith(" ...")
        kept = line_pattern(line.removesuffix(" ..."), any_numbers)
        pattern += f"(?P<line{index}>{kept})" + (r" .*\n" if cut else r"\n")
        form += rf"\g<line{index}>" + (" ...\n" if cut else "\n")
    found = re.fullmatch(pattern, output)
    return found.expand(form) if found else None


def check_page(page, program, refresh):
    text = page.read_text(encoding="utf-8")
    blocks = list(BLOCK.finditer(text))
    outputs = iter(run_blocks([block[2] for block in blocks if block[1] == "sh"], program))
    faults = []
    edits = []
    output = ""
    for block in blocks:
        if block[1] == "sh":
            output = next(outputs)
        elif block[1] == "text":
            fitted = as_shown(block[2], output, refresh)
            if fitted is None:
                faults.append(f"{page.name} shows\n{block[2]}\nbut the output is\n{output}")
            else:
                edits.append((block.span(2), fitted))
    if refresh:
        for (start, end), fitted in reversed(edits):
            text = text[:start] + fitted + text[end:]
        page.write_text(text, encoding="utf-8")
    return faults


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    for link in re.findall(r"\]\(([^)\s:]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"{page.name} links to {link}, which is not there"


def main():
    program = Path(sys.argv[1]).resolve()
    faults = []
    for name in RUN_PAGES:
        faults += check_page(ROOT / name, program, "--refresh" in sys.argv[2:])
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        faults += broken_links(page)
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
