"""A `cached_property` that takes no lock."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from functools import cached_property as cached
else:

    class cached:
        """Before Python 3.12, a forked child can inherit the lock of functools' while held."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self.func, self.__doc__ = compute, compute.__doc__

        def __get__(self, owner: object, kind: type | None = None) -> Any:
            if owner is None:
                return self
            return vars(owner).setdefault(self.func.__name__, self.func(owner))


__all__ = ["cached"]
