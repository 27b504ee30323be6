"""Figures. Matplotlib is imported only when one is drawn."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._errors import Remedy, refusal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._result import Epidemic

CURVES = {
    "exact": ("exact", ":"),
    "pair": ("pair bound", "-."),
    "transnn": ("TransNN bound", "--"),
    "renewal": ("renewal bound", "--"),
    "message": ("message-passing bound", "--"),
}

# A quantity has the same colour in every figure. They are Okabe and Ito's, as in the report.
COLOURS = {
    "prevalence": "#0072b2",
    "probability": "#0072b2",
    "infected": "#0072b2",
    "attack": "#009e73",
    "immune": "#009e73",
    "incidence": "#e69f00",
    "exposed": "#e69f00",
    "reproduction": "#cc79a7",
    "susceptible": "#8a939c",
    "exact": "#111111",
    "pair": "#aa4499",
    "transnn": "#d55e00",
    "renewal": "#56b4e9",
    "message": "#b87d00",
}
_SURE = ("probability", "take_off", "given", "averted")


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError("plot() needs Matplotlib: pip install matplotlib") from error
    return plt.subplots(layout="constrained")[1]


def _literal(text: str) -> str:
    """Matplotlib would read what stands between two dollar signs as mathematics."""
    return text.replace("$", r"\$")


def _colour(ax: Axes, quantity: str) -> str | None:
    """Its own, unless a line has that already, as when two results share their axes."""
    colour = COLOURS.get(quantity)
    return None if any(line.get_color() == colour for line in ax.lines) else colour


def plot_spreaders(ax: Axes | None, table: pd.DataFrame, x: str, label: str) -> Axes:
    """A dot for each node, with the names of the first three."""
    ax = _axes(ax)
    dots = 20 if len(table) < 1000 else 4
    ax.scatter(table[x], table["size"], s=dots, color=COLOURS["prevalence"], alpha=0.7, lw=0)
    first = table.nsmallest(3, "rank")
    for place, (node, *point) in enumerate(zip(first.node, first[x], first["size"], strict=True)):
        ax.annotate(
            _literal(str(node)),
            (point[0], point[1]),
            # Size grows with degree, so the upper left corner is free of dots.
            (0.04, 0.93 - 0.07 * place),
            textcoords="axes fraction",
            arrowprops={"arrowstyle": "-", "lw": 0.5, "color": "grey", "relpos": (1, 0.5)},
        )
    if table[x].max() > 30 * table[x].min() > 0:
        ax.set_xscale("log")
    ax.set(xlabel=x, ylabel=label)
    return ax


def _draw_estimate(ax: Axes, table: pd.DataFrame, x: str, y: str, **style: Any) -> None:
    """A line, over the band of its interval if the table has one."""
    (line,) = ax.plot(table[x].to_numpy(), table[y].to_numpy(), **style)
    prefix = "" if y in ("prevalence", "probability") else f"{y}_"
    if f"{prefix}lower" not in table:
        return
    # A cost's interval is guaranteed where the table has an approximate one beside it.
    beside = {y.replace("cost_", "approximate_lower_"), f"{y}_approximate_lower"} - {y}
    # Only a scenario has an averted_ column beside its others, and all its intervals are sure.
    is_of_scenario = any(
        y.endswith(column.removeprefix("averted"))
        for column in map(str, table)
        if column.startswith("averted_")
    )
    is_sure = y in _SURE or is_of_scenario or not beside.isdisjoint(table)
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
    table = table.assign(step=table["step"] * time[1])
    _draw_estimate(ax, table, "step", estimate, label="sampled", color=_colour(ax, estimate))
    for column, (label, dashes) in CURVES.items():
        if column in curves and column in table and table[column].notna().any():
            name = label + curves[column]
            ax.plot(table["step"], table[column], dashes, label=name, color=COLOURS[column])
    return _over_time(ax, time[0], meaning)


def _add_legend(ax: Axes) -> None:
    """The curves come first, and then the bands and rules that go with them."""
    items = zip(*ax.get_legend_handles_labels(), strict=True)
    ordered = sorted(items, key=lambda item: item[0] not in ax.lines)
    style: dict[str, Any] = {"fontsize": "small"}
    # A long one would hide the curves, but only such a layout makes room beside them.
    if len(ordered) > 8 and ax.figure.get_constrained_layout():
        style |= {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    if ordered:
        ax.legend(*zip(*ordered, strict=True), **style)


def _over_time(ax: Axes, unit: str, meaning: str) -> Axes:
    ax.set(xlabel=unit if unit == "step" else f"time ({unit})", ylabel=_literal(meaning))
    ax.set_ylim(bottom=0, auto=None)
    _add_legend(ax)
    return ax


def _require(is_there: bool, y: str, key: str, value: object) -> None:
    if not is_there:
        remedy = Remedy({key: value}, action="run it with")
        raise refusal("y", f"this result has nothing to draw as {y}", remedy)


def _plot_column(y: str, meaning: str, key: str, value: object) -> Plot:
    def plot(ax: Axes | None, epidemic: Epidemic) -> Axes:
        result = epidemic._result
        _require(y in epidemic.steps, y, key, value)
        check = result.summary["checks"].get("message_bound", {})
        remark = "" if check.get("guaranteed", True) else " (not proven)"
        bounds = {"message": remark} if result._core.shows_bound("message") else {}
        table = epidemic.steps.dropna(subset=y)
        return plot_course(
            ax, table, y, bounds if y == "attack" else {}, meaning, result._time_axis
        )

    return plot


def _plot_final_size(ax: Axes | None, epidemic: Epidemic) -> Axes:
    sizes = epidemic.final_size
    _require(not sizes.empty, "final_size", "output.take_off", 0.1)
    ax, largest = _axes(ax), int(sizes["infected"].max())
    width = 1 + largest // 80
    ax.hist(
        sizes["infected"],
        np.arange(0, largest + width + 1, width) - 0.5,  # type: ignore[arg-type]
        weights=sizes["trajectories"] / sizes["trajectories"].sum(),
        color=None if ax.patches else COLOURS["attack"],
        alpha=0.8,
    )
    ax.set(xlabel="nodes ever infected", ylabel="fraction of trajectories")
    return ax


def _plot_groups(ax: Axes | None, epidemic: Epidemic) -> Axes:
    """Of many groups it draws the most affected, as many as can be told apart."""
    rows, result = epidemic.groups, epidemic._result
    _require(not rows.empty, "groups", "output.groups", ...)
    ax, (unit, per_step) = _axes(ax), result._time_axis
    last = rows[rows["step"] == rows["step"].max()]
    names = last["group"][last["attack"].rank(method="first", ascending=False) <= 20]
    for place, name in enumerate(names):
        own = rows[rows["group"] == name]
        style = {"label": _literal(name), "color": f"C{place}", "ls": "-" if place < 10 else "--"}
        _draw_estimate(ax, own.assign(step=own["step"] * per_step), "step", "attack", **style)
    if len(names) < len(last):
        ax.set_title(f"the {len(names)} most affected of {len(last):,} groups")
    return _over_time(
        ax, unit, f"fraction ever infected, by {result.summary['recorded']['groups']}"
    )


def _plot_curves(ax: Axes | None, epidemic: Epidemic) -> Axes:
    curves, result = epidemic.curves, epidemic._result
    _require(curves is not None and len(curves) > 0, "curves", "output.curves", 100)
    ax, (unit, per_step) = _axes(ax), result._time_axis
    time = epidemic.steps["step"].to_numpy() * per_step
    colour = _colour(ax, "infected") or f"C{len(ax.get_legend_handles_labels()[1])}"
    lines = ax.plot(time, np.asarray(curves)[:100].T, color=colour, alpha=0.3, lw=0.8)
    lines[0].set_label("one trajectory")
    mean = epidemic.steps["prevalence"].to_numpy() * result.summary["network"]["nodes"]
    ax.plot(time, mean, color=COLOURS["exact"], label="mean of all")
    return _over_time(ax, unit, "nodes infected")


def _plot_states(ax: Axes | None, epidemic: Epidemic) -> Axes:
    ax, steps, (unit, per_step) = _axes(ax), epidemic.steps, epidemic._result._time_axis
    kinds: list[str] = []
    for state in epidemic._result.summary["states"]:
        # States that count as the same share its colour.
        dashes = ("-", "--", ":", "-.")[kinds.count(state["counts_as"]) % 4]
        kinds.append(state["counts_as"])
        shares, colour = steps[f"in_{state['name']}"], COLOURS[state["counts_as"]]
        ax.plot(
            steps["step"] * per_step, shares, dashes, color=colour, label=_literal(state["name"])
        )
    return _over_time(ax, unit, "fraction of nodes")


def _plot_transmissions(ax: Axes | None, epidemic: Epidemic) -> Axes:
    """Between the groups, or else the nodes, that take part in most infections."""
    _require(not epidemic.transmissions.empty, "transmissions", "output.transmissions", True)
    kind = epidemic._result.summary["recorded"]["groups"]
    pairs = epidemic.group_transmissions if kind else epidemic.transmissions
    pairs = pairs.assign(source=pairs["source"].map(str), target=pairs["target"].map(str))
    parts = pairs.melt("infections").groupby("value", sort=False)["infections"].sum()
    ends = parts.index[parts.rank(method="first", ascending=False) <= 24]
    pairs = pairs[pairs["source"].isin(ends) & pairs["target"].isin(ends)]
    cells = np.zeros((len(ends), len(ends)))
    at = ends.get_indexer(pd.Index(pairs["source"])), ends.get_indexer(pd.Index(pairs["target"]))
    np.add.at(cells, at, pairs["infections"].to_numpy())
    ax, names, kind = _axes(ax), [_literal(end) for end in ends], _literal(kind or "node")
    image = ax.imshow(cells, cmap="Blues", vmin=0, aspect="auto")
    ax.figure.colorbar(image, ax=ax, label="infections in a trajectory")
    ax.set_xticks(range(len(names)), names, rotation=90 * (len(names) > 6))
    ax.set_yticks(range(len(names)), names)
    ax.set(xlabel=f"infected {kind}", ylabel=f"infecting {kind}")
    if len(ends) < len(parts):
        ax.set_title(f"the {len(ends)} of {len(parts):,} that take part in most")
    return ax


Plot = Callable[["Axes | None", "Epidemic"], "Axes"]


def plot_forecast(
    ax: Axes | None, rows: pd.DataFrame, summary: dict[str, Any], time: tuple[str, float]
) -> Axes:
    """The counts that were seen, over the band of what they would be."""
    _require(not rows.empty, "forecast", "given.counts", ...)
    ax, (unit, per_step), seen = _axes(ax), time, summary["observed"]
    at, colour = rows["step"].to_numpy() * per_step, _colour(ax, "infected")
    (line,) = ax.plot(at, rows["q50"].to_numpy(), color=colour, label="median")
    band = ax.fill_between(at, rows["q05"], rows["q95"], alpha=0.25, lw=0)
    band.set(color=line.get_color(), label="5% to 95%")
    if seen["counts"]:
        steps = np.array(seen["steps"]) * per_step
        ax.plot(steps, seen["counts"], ".", color=COLOURS["exact"], label="seen", clip_on=False)
    counted = f"nodes in {seen['counted']}" if seen["counted"] else "new cases"
    return _over_time(ax, unit, f"count of {counted}")


def _plot_forecast(ax: Axes | None, epidemic: Epidemic) -> Axes:
    result = epidemic._result
    return plot_forecast(ax, result.forecast, result.summary, result._time_axis)


def plot_first_cases(ax: Axes | None, rows: pd.DataFrame) -> Axes:
    """The likeliest, each with its interval."""
    _require(not rows.empty, "first_cases", "given.tests", ...)
    ax, top = _axes(ax), rows[rows["probability"] > 0].head(15)
    chances = top["probability"].to_numpy()
    reach = [chances - top["lower"].to_numpy(), top["upper"].to_numpy() - chances]
    ax.errorbar(range(len(top)), chances, reach, fmt="o", color=COLOURS["probability"])
    ax.set_xticks(range(len(top)), [_literal(str(node)) for node in top["node"]], rotation=90)
    ax.set(xlabel="node", ylabel="chance of being a first case", ylim=(0, None))
    return ax


def plot_posterior(ax: Axes | None, draws: pd.DataFrame, units: dict[str, str]) -> Axes:
    """The histogram of one key, or the draws of two. Each comes with its unit, if it has one."""
    keys = list(units)
    labels = [_literal(f"{key} ({unit})" if unit else key) for key, unit in units.items()]
    ax, colour = _axes(ax), COLOURS["probability"]
    if len(keys) == 1:
        ax.hist(draws[keys[0]], bins=24, density=True, color=colour)
    else:
        ax.scatter(draws[keys[0]], draws[keys[1]], s=6, alpha=0.5, color=colour, lw=0)
    ax.set(xlabel=labels[0], ylabel=[*labels, "posterior density"][1])
    return ax


PLOTS: dict[str, Plot] = {
    "attack": _plot_column("attack", "fraction ever infected", "model.process", "sir"),
    "incidence": _plot_column("incidence", "fraction newly infected", "model.process", "sir"),
    "final_size": _plot_final_size,
    "groups": _plot_groups,
    "curves": _plot_curves,
    "states": _plot_states,
    "transmissions": _plot_transmissions,
    "forecast": _plot_forecast,
    "first_cases": lambda ax, epidemic: plot_first_cases(ax, epidemic._result.first_cases),
    "reproduction": _plot_column(
        "reproduction", "infections caused by a new case", "output.transmissions", True
    ),
}


def _mark_radii(ax: Axes, rows: pd.DataFrame, x: str, colour: Any) -> None:
    """A vertical line where each radius passes 1."""
    for column, dashes in (("spectral_radius", ":"), ("pair_radius", "--")):
        radii, places = rows.get(column, rows[x] * np.nan).to_numpy(), rows[x].to_numpy()
        for i in np.flatnonzero((radii[:-1] - 1) * (radii[1:] - 1) < 0):
            at = places[i] + (places[i + 1] - places[i]) * (1 - radii[i]) / (
                radii[i + 1] - radii[i]
            )
            label = column.replace("_", " ") + " 1"
            label = "" if label in ax.get_legend_handles_labels()[1] else label
            style = {"colors": colour, "linestyles": dashes, "lw": 1, "label": label}
            ax.vlines(at, 0, 1, transform=ax.get_xaxis_transform(), **style)


def _short(key: str) -> str:
    """A measure's key without its tables, which would fill a legend."""
    return key.rpartition("measures.")[2]


def plot_sweep(ax: Axes | None, table: pd.DataFrame, x: str, y: str, others: list[str]) -> Axes:
    """`y` against `x`, with a line for each setting of the `others`."""
    ax = _axes(ax)
    is_numeric = pd.api.types.is_numeric_dtype(table[x])
    if is_numeric:
        table = table.sort_values(x, kind="stable")
    settings = [
        ", ".join(f"{_short(key)} = {table[key].iloc[row]}" for key in others)
        for row in range(len(table))
    ]
    for setting, rows in table.groupby(pd.Series(settings, table.index), sort=False):
        colour = None if others else _colour(ax, y)
        _draw_estimate(ax, rows, x, y, marker=".", label=_literal(str(setting)), color=colour)
        if is_numeric and y == "prevalence" and table[x].dtype != bool:
            _mark_radii(ax, rows, x, ax.lines[-1].get_color())
    ax.set(xlabel=_literal(_short(x)), ylabel="floor (an estimate)" if y == "floor" else y)
    if pd.api.types.is_integer_dtype(table[x]):
        ax.locator_params("x", integer=True)
    if y.startswith(("attack", "peak")) and np.max(table.get("still_running", 0)) > 0:
        ax.set_title(f"up to {100 * table.still_running.max():.3g}% of epidemics are still running")
    _add_legend(ax)
    return ax
