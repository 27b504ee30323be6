"""The library knows a node by a text label. The user knows it as any hashable object."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

_LONGEST_LABEL = 1000
Value = TypeVar("Value")


class cached(cached_property[Value]):
    """It lacks the lock of Python 3.11's, which a forked child could inherit while it is held."""

    lock = property(lambda _: nullcontext(), lambda _, _lock: None)


def text_of(node: object) -> str:
    """Much as `str(node)`, but the same for equal numbers, and in every process."""
    if isinstance(node, int) and node.bit_length() > 2000:
        return hex(node)  # Python may refuse to write so many decimal digits.
    if type(node) in (str, int):
        return str(node)
    if isinstance(node, np.integer | np.floating):
        node = node.item()
    if isinstance(node, float) and node.is_integer() and abs(node) < 1e16:
        return str(int(node))
    if isinstance(node, tuple | frozenset):
        parts = [repr(str(part)) if isinstance(part, str) else text_of(part) for part in node]
        if isinstance(node, frozenset):
            return "{" + ", ".join(sorted(parts)) + "}"
        return "(" + ", ".join(parts) + ("," if len(parts) == 1 else "") + ")"
    return str(node)


def _holds_address(node: object, text: str) -> bool:
    return " at 0x" in text and not isinstance(node, str)


def _distinct_labels(nodes: Sequence[Any]) -> list[str]:
    """Each node's text. One that is unfit or shared gets the node's position too, as "1 #4"."""
    labels = [text_of(node) for node in nodes]
    uses = Counter(labels)
    for position, (node, text) in enumerate(zip(nodes, labels, strict=True)):
        fit = 0 < len(text) <= _LONGEST_LABEL and text.isprintable() and text == text.strip()
        if fit and uses[text] == 1 and not _holds_address(node, text):
            continue
        stem = type(node).__name__ if _holds_address(node, text) else repr(text[:60])[1:-1]
        label = f"{stem} #{position}".lstrip()
        while label in uses:
            label += "#"
        labels[position] = label
        uses[label] = 1
    return labels


@dataclass(frozen=True)
class Labels:
    """Nodes beside their labels. A label that is not listed is its own node, as in a file."""

    nodes: Sequence[Any] = ()
    texts: Sequence[str] = ()

    @classmethod
    def of(cls, nodes: Sequence[Any]) -> Labels:
        """Of distinct nodes."""
        if isinstance(nodes, range):
            return cls(nodes, list(map(str, nodes)))
        return cls(nodes, _distinct_labels(nodes))

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.nodes, self.texts)

    @cached
    def _by_node(self) -> dict[Any, str]:
        return dict(zip(self.nodes, self.texts, strict=True))

    @cached
    def _by_text(self) -> dict[str, Any]:
        return dict(zip(self.texts, self.nodes, strict=True))

    def __contains__(self, node: object) -> bool:
        try:
            return node in self._by_node
        except TypeError:
            return False

    def label(self, node: object) -> str:
        return self._by_node[node] if node in self else text_of(node)

    def texts_of(self, nodes: Sequence[Any]) -> Sequence[str]:
        return self.texts if nodes == self.nodes else [self._by_node[node] for node in nodes]

    def nodes_of(self, texts: Iterable[str]) -> list[Any]:
        by_text = self._by_text
        return [by_text.get(text, text) for text in texts]

    def are_numbered(self) -> bool:
        """Whether the nodes are 0, 1, 2, ... in that order, so that a position is a node."""
        return bool(self.texts) and all(text == str(i) for i, text in enumerate(self.texts))
