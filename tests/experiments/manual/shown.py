"""Compares a command's output with what a page shows of it.

In what is shown, "..." stands for any lines, or for the rest of a line.
"""

import re

NUMBER = r"-?\d[\d.,]*(?:e[-+]\d+)?"
P_VALUE = rf" \(p = {NUMBER}\)"


def line_pattern(line: str, any_numbers: bool) -> str:
    if not any_numbers:
        return re.escape(line)
    parts = re.split(rf"({NUMBER}| +)", re.sub(P_VALUE, "", line))
    pattern = "".join(
        re.escape(part) if index % 2 == 0 else " +" if part.isspace() else NUMBER
        for index, part in enumerate(parts)
    )
    return pattern.replace("consistent", f"consistent(?:{P_VALUE})?")


def as_shown(shown: str, output: str, any_numbers: bool = False) -> str | None:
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
