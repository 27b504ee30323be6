"""A `cached_property` without the lock of Python 3.11's, which a forked child can inherit held."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

Value = TypeVar("Value")


class cached(Generic[Value]):
    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, owner: object, kind: type | None = None) -> Value:
        name = self._compute.__name__
        found = self if owner is None else vars(owner).setdefault(name, self._compute(owner))
        return cast(Value, found)
