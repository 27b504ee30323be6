"""Figures that set a result's scenarios, or its policies, side by side."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._errors import Remedy, refusal, shown
from ._plots import _axes, _draw_estimate, _literal, _over_time, _require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._result import Epidemic, Result

_COURSES = {
    "prevalence": "fraction infected",
    "attack": "fraction ever infected",
    "incidence": "fraction newly infected",
}
_MEANINGS = {
    "cost": "mean cost",
    "over_capacity": "chance of passing the capacity",
    "take_off": "chance of taking off",
    "peak_height": "fraction infected at the peak",
    "infections": "infected node-steps",
}


def _errors(rows: pd.DataFrame, y: str) -> list[pd.Series[float]] | None:
    prefix = "" if y == "cost" else f"{y}_"
    if f"{prefix}lower" not in rows:
        return None
    return [(rows[y] - rows[f"{prefix}lower"]).abs(), (rows[f"{prefix}upper"] - rows[y]).abs()]


def _with_legend(ax: Axes, names: Collection[str], title: str | None = None) -> Axes:
    """Above the axes, since several curves or rows of bars leave no room inside."""
    handles = {label: handle for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    drawn = [name for name in names if name in handles]
    style: dict[str, Any] = {"frameon": False, "columnspacing": 1, "handlelength": 1.2}
    style |= {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 3, "title": title}
    ax.legend([handles[name] for name in drawn], drawn, **style)
    return ax


def _draw_courses(ax: Axes, result: Result, epidemics: dict[str, Epidemic], y: str) -> Axes:
    unit, per_step = result._time_axis
    for place, (name, epidemic) in enumerate(epidemics.items()):
        if y in epidemic.steps:
            steps = epidemic.steps.assign(step=epidemic.steps["step"] * per_step)
            _draw_estimate(ax, steps, "step", y, label=name, color=f"C{place}")
    return _with_legend(_over_time(ax, unit, _COURSES[y]), epidemics)


def _draw_groups(ax: Axes, result: Result, epidemics: dict[str, Epidemic]) -> Axes:
    """Of many groups it draws the first epidemic's most affected."""
    last = {
        name: epidemic.groups.query(f"step == {result.summary['steps']}").set_index("group")
        for name, epidemic in epidemics.items()
    }
    attack = next(iter(last.values()))["attack"]
    groups = attack.index[attack.rank(method="first", ascending=False) <= 30]
    places, width = np.arange(len(groups)), 0.8 / len(last)
    for place, (name, rows) in enumerate(last.items()):
        own, at = rows.loc[groups], places + (place + 0.5) * width - 0.4
        ax.bar(at, own["attack"], width, yerr=_errors(own, "attack"), label=name, color=f"C{place}")
    ax.set_xticks(places, [_literal(group) for group in groups], rotation=90 * (len(groups) > 6))
    ax.set(xlabel=_literal(result.summary["recorded"]["groups"]), ylabel=_COURSES["attack"])
    some = f"the {len(groups)} most affected of {len(attack):,} groups"
    return _with_legend(ax, epidemics, some if len(groups) < len(attack) else None)


def _draw_sizes(ax: Axes, epidemics: dict[str, Epidemic]) -> Axes:
    for place, (name, epidemic) in enumerate(epidemics.items()):
        if not (sizes := epidemic.final_size).empty:
            reaching = sizes["trajectories"][::-1].cumsum()[::-1] / sizes["trajectories"].sum()
            ax.step([0, *sizes["infected"]], [1, *reaching], label=name, color=f"C{place}")
    ax.set(
        xlabel="nodes ever infected, at least", ylabel="fraction of trajectories", ylim=(0, None)
    )
    return _with_legend(ax, epidemics)


def _draw_column(ax: Axes, result: Result, table: pd.DataFrame, y: str) -> Axes:
    kind, _, measure = y.partition("_")
    unit = {"covered": "node-steps", "days": "node-days"}.get(kind)
    meaning = f"{unit} covered by {measure}" if unit else _MEANINGS.get(y, y.replace("_", " "))
    if y == "averted":
        by_attack = not np.isnan(table["attack"].iloc[0])
        scale = result.summary["network"]["nodes"] if by_attack else 1
        table = table.assign(**{c: table[c] * scale for c in (y, f"{y}_lower", f"{y}_upper")})
        meaning = "cases averted" if by_attack else "infected node-steps averted"
    names = [_literal(name) for name in table.iloc[:, 0]]
    colours = [f"C{place}" for place in range(len(names))]
    ax.barh(names, table[y], xerr=_errors(table, y), color=colours)
    ax.set(xlabel=_literal(meaning), ylim=(len(names) - 0.5, -0.5))
    if y == "cost" and (floor := result.summary["control"]["floor"]):
        ax.axvline(floor["lower"], color="black", ls=":", label="floor")
        _with_legend(ax, ["floor"])
    return ax


def plot_compared(ax: Axes | None, result: Result, y: str | None) -> Axes:
    by_policy = not result.policies.empty
    table = result.policies if by_policy else result.scenarios
    if not by_policy and len(table) < 2:
        remedies = [Remedy({key: ...}, action="run it with") for key in ("scenarios", "control")]
        raise refusal("y", "this result has nothing to compare", *remedies)
    y = y or ("cost" if by_policy else "averted")
    columns = [
        column
        for column in table.columns[1:]
        if table[column].notna().any() and not column.endswith(("lower", "upper"))
    ]
    known = dict.fromkeys([*_COURSES, "groups", "final_size", *columns])
    if not isinstance(y, str) or y not in known:
        raise refusal("y", f"it is {shown(y)}; use {', '.join(known)}")
    if y in columns and y not in _COURSES:
        return _draw_column(_axes(ax), result, table, y)
    find = result.under if by_policy else result.scenario
    epidemics: dict[str, Epidemic] = {_literal(name): find(name) for name in table.iloc[:, 0]}
    if y == "groups":
        _require(not result.groups.empty, y, "output.groups", ...)
        return _draw_groups(_axes(ax), result, epidemics)
    if y == "final_size":
        _require(not result.final_size.empty, y, "output.take_off", 0.1)
        return _draw_sizes(_axes(ax), epidemics)
    _require(y in result.steps, y, "model.process", "sir")
    return _draw_courses(_axes(ax), result, epidemics, y)
