"""Figures. Matplotlib is imported only when one is drawn."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CURVES = {
    "exact": ("exact", ":"),
    "pair": ("pair bound", "-."),
    "transnn": ("TransNN bound", "--"),
    "renewal": ("renewal bound", "--"),
}


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError("plot() needs Matplotlib: pip install matplotlib") from error
    return plt.subplots()[1]


def _literal(text: str) -> str:
    """Matplotlib would read what stands between two dollar signs as mathematics."""
    return text.replace("$", r"\$")


def _draw_estimate(ax: Axes, table: pd.DataFrame, x: str, y: str, **style: Any) -> None:
    """A line, over the band of its interval if the table has one."""
    (line,) = ax.plot(table[x].to_numpy(), table[y].to_numpy(), **style)
    prefix = "" if y in ("prevalence", "probability") else f"{y}_"
    if f"{prefix}lower" not in table:
        return
    # A cost's interval is guaranteed where the table has an approximate one beside it.
    beside = {y.replace("cost_", "approximate_lower_"), f"{y}_approximate_lower"} - {y}
    is_sure = y in ("probability", "take_off") or not beside.isdisjoint(table)
    band = ax.fill_between(
        table[x], table[f"{prefix}lower"], table[f"{prefix}upper"], alpha=0.25, lw=0
    )
    label = "confidence interval" if is_sure else "approximate interval"
    is_new = label not in ax.get_legend_handles_labels()[1]
    band.set(color=line.get_color(), label=label if is_new else "")


def plot_course(
    ax: Axes | None,
    table: pd.DataFrame,
    estimate: str,
    curves: dict[str, str],
    meaning: str,
    time: tuple[str, float],
) -> Axes:
    """A sampled column against time, beside the `curves`, each with its remark."""
    ax = _axes(ax)
    unit, per_step = time
    table = table.assign(step=table["step"] * per_step)
    _draw_estimate(ax, table, "step", estimate, label="sampled")
    for column, (label, dashes) in CURVES.items():
        if column in curves and column in table and table[column].notna().any():
            ax.plot(table["step"], table[column], dashes, label=label + curves[column])
    ax.set(xlabel=unit if unit == "step" else f"time ({unit})", ylabel=_literal(meaning))
    ax.set_ylim(bottom=0, auto=None)
    ax.legend()
    return ax


def plot_sweep(ax: Axes | None, table: pd.DataFrame, x: str, y: str, others: list[str]) -> Axes:
    """`y` against `x`, with a line for each setting of the `others`."""
    ax = _axes(ax)
    if pd.api.types.is_numeric_dtype(table[x]):
        table = table.sort_values(x, kind="stable")
    settings = [
        ", ".join(f"{key} = {table[key].iloc[row]}" for key in others) for row in range(len(table))
    ]
    for setting, rows in table.groupby(pd.Series(settings, table.index), sort=False):
        _draw_estimate(ax, rows, x, y, marker=".", label=_literal(str(setting)))
    ax.set(xlabel=x, ylabel="floor (an estimate)" if y == "floor" else y)
    if y.startswith(("attack", "peak")) and np.max(table.get("still_running", 0)) > 0:
        ax.set_title(f"up to {100 * table.still_running.max():.3g}% of epidemics are still running")
    if ax.get_legend_handles_labels()[1]:
        ax.legend()
    return ax
