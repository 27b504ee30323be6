"""The nested dicts of `measures` and `scenarios`, as the keys that they set."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ._kinds import is_table

# A name may have a decimal point.
_NAME = r"(?:[^.]|\.(?=\d))+"
_SCENARIO = rf"scenarios\.{_NAME}"
# These hold changes to the experiment's own keys.
_CHANGES = rf"(?:{_SCENARIO}|control\.design)"
_MEASURE = rf"(?:{_SCENARIO}\.)?measures\.{_NAME}"
_SECTION = re.compile(rf"{_MEASURE}|{_CHANGES}(?:\.(?:model|initial|measures|network))?")


def keys_within(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Each key with its value, so that one joins those of an experiment file."""
    if _SECTION.fullmatch(key) and is_table(value) and value:
        for name, inner in value.items():
            yield from keys_within(f"{key}.{name}", inner)
    elif value is None and re.fullmatch(rf"{_CHANGES}\.\w+\..+", key):
        # A scenario has to remember what it removes.
        yield key, False
    else:
        yield key, value


def outside_scenario(key: str) -> str:
    """The key of the experiment that a scenario's key changes."""
    return re.sub(rf"^{_CHANGES}\.(?!\d)", "", key)


def takes_nodes(key: str) -> bool:
    return re.fullmatch(rf"{_MEASURE}\.(?:who|order)", key) is not None
