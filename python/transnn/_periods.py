"""A frozen SciPy distribution as the period of an experiment file, which can be stored."""

from __future__ import annotations

from typing import Any

import numpy as np

_FAMILIES = {"gamma": "gamma", "erlang": "gamma", "expon": "gamma", "lognorm": "lognormal"}
_NEGLIGIBLE = 1e-12
_LONGEST = 1_000_000


def is_distribution(value: object) -> bool:
    return type(value).__module__.startswith("scipy.stats") and hasattr(value, "sf")


def period_of(frozen: Any) -> dict[str, Any] | list[float]:
    """The period whose steps have this distribution. A ValueError says what is wrong with it."""
    if not hasattr(frozen, "dist"):
        raise ValueError("is not frozen; give its parameters, as in scipy.stats.gamma(4, scale=2)")
    mean, name = frozen.mean(), frozen.dist.name
    if np.ndim(mean) > 0 or not 0 < mean < np.inf:
        raise ValueError(f"has the mean {mean}; it needs one number of steps above 0")
    least = frozen.support()[0]
    if name == "geom" and least == 1:
        return {"distribution": "geometric", "mean": float(mean)}
    if name in _FAMILIES and least == 0:
        return {"distribution": _FAMILIES[name], "mean": float(mean), "sd": float(frozen.std())}
    longest = frozen.isf(_NEGLIGIBLE)
    if not longest <= _LONGEST:
        raise ValueError(f"can last over {_LONGEST:,} steps; give one with a shorter tail")
    lasting = np.concatenate([[1], frozen.sf(np.arange(1.5, longest + 0.5)), [0]])
    lasting = np.minimum.accumulate(np.clip(lasting, 0, 1))
    if abs(lasting.sum() - mean) > 0.05 * mean:
        raise ValueError(
            f"has the mean {mean:.4g}, which rounding to whole steps, at least 1, moves to "
            f"{lasting.sum():.4g}; that is over 5%, so use a shorter step"
        )
    return [float(chance) for chance in lasting[:-1] - lasting[1:]]
