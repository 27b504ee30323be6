"""The library's messages advise the program's options. These are their equivalents in Python."""

import re

_REPLACEMENTS = [
    (r"--set '?sweep\.([\w.]+)=(\[[^]]*])'?", r'sweep={"\1": \2}'),
    (r"--set (\w+)\.(\w+)=([\w.]*\w)", r'\1={"\2": \3}'),
    (r"as with --initial .*?\), ", "as with initial=[NODE]), "),
    (r"(give it with |use |place with )--network( FILE)?", r"\1network=FILE"),
    (r"(?<= )--(resume|overwrite)\b", r"\1=True"),
    (r"another --out\b", "another folder"),
    (r"give --out ", "give "),
    (r"overwrite them, or name", "add overwrite=True, or name"),
    (r"\bset model\.(transmission|steps)\b", r"set \1=..."),
    (r"\bis at network\.links, link", "is at link"),
]


def in_python_terms(message: str) -> str:
    for pattern, replacement in _REPLACEMENTS:
        message = re.sub(pattern, replacement, message)
    return message
