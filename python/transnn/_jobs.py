"""Runs, sweeps and stored results."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _core
from ._errors import warn
from ._experiment import Call, Keys, Path, calling, folder_of
from ._fit import FitResult
from ._labels import Labels
from ._result import Result
from ._spreaders import SpreadersResult
from ._sweep_result import SweepResult
from ._tasks import wait
from ._values import checked_path

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _wrap(core: _core.Result | _core.SweepResult, labels: Labels) -> Result | SweepResult:
    return Result(core, labels) if isinstance(core, _core.Result) else SweepResult(core, labels)


def _do_job(call: Call, out: Path | None, overwrite: bool, resume: bool) -> Result | SweepResult:
    folder = folder_of(out, overwrite, resume)
    task = _core.run_job(call.experiment, folder, bool(overwrite), bool(resume))
    outcome = _wrap(call.runner.wait(task), call.labels)
    if outcome.failed:
        warn("a check that must hold was violated; print the result to see which")
    return outcome


def run(
    experiment: Path | None = None,
    *,
    out: Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    **keys: Unpack[Keys],
) -> Result:
    """Samples an epidemic, checks its bounds, and compares any policies.

    Args:
        experiment: A preset or a TOML file, which the other arguments change.
        network: A file's name, a network in memory, or a dict of keys with either as "data".
        transmission: The chance of infection for each link and step. Without it, the links'
            weights are those chances.
        recovery: The chance of recovering in a step. Like each key with a value by node, it takes
            a number, a dict, a Series or a file, and an array where the nodes are 0, 1, 2, ...
        steps: The number of steps, T, or a span such as "120 days".
        initial: The nodes that start infected, or a dict such as {"probability": 0.1}.
        trajectories, seed: Those keys of the table `sampling`.
        model, sampling, validate, control, output, given: A dict of that table's keys, which
            `transnn.keys()` lists. None removes a key. `control.schedule` and `validate.bound`
            also take a result's table, or an array by step and node in the order of `labels`.
            `given.tests` and `given.counts` take a file, a DataFrame or a list of rows, and the
            counts also a Series or a dict by step or date.
        policies: That key of the table `control`.
        measures, scenarios: A dict of such dicts, by name. A measure's `when` may be a function
            f(step, states), which marks the nodes for which it fires.
        name, description: The report's title, and a sentence below it.
        threads: One for each core, by default and at most. It changes no result.
        progress: True or False, or a function(stage, fraction). By default a terminal or a
            notebook shows it after a second.
        out: A folder that the work is saved to as it goes. Without it, nothing is written.
        overwrite: Replaces the results in `out`.
        resume: Continues or extends the work in `out`.

    A network in memory is read as its file would be. Of its keys, only `window`, `start`, `end` and
    `repeat` can be swept. The first three also take dates and time spans, and `node_list` a list.

    Networks:
        NetworkX, igraph, graph-tool: As a GraphML file, with its direction and its links'
            attributes. The nodes are NetworkX's own objects, or the vertices' `name` or number.
        NumPy, SciPy: A square matrix, in which row i infects column j. Zero is no link.
        pandas, Polars, Arrow: As the table's CSV file. An index counts as columns, unless it is
            unnamed and only numbers the rows.
        tuples: As the rows of a file with no header, such as (source, target, 0.5). A time and an
            end may follow that probability, and a dict of attributes may stand for all three.
        a list of any of those: Item k acts between steps k and k + 1.

    >>> result = transnn.run(network=[("a", "b", 0.5)], recovery=0.25, steps=2, initial="a")
    >>> result.labels
    ['a', 'b']
    >>> result.probability[1].round(2).tolist()
    [0.75, 0.5]
    >>> transnn.run("paper", control={"cost": 2}).summary["control"]["cost"]
    2.0
    """
    with calling(experiment, keys) as call:
        result = _do_job(call, out, overwrite, resume)
    assert isinstance(result, Result)
    return result


def sweep(
    experiment: Path | None = None,
    *,
    out: Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    **keys: Unpack[Keys],
) -> SweepResult:
    """Runs every point of a grid. Each has the counts that it would have alone.

    It takes the arguments of `run`, and `sweep`: a dict that gives keys such as "model.recovery",
    or shortcuts such as "recovery", their values. `run` refuses an experiment with a sweep.

    >>> grid = transnn.sweep(
    ...     network=[("a", "b")], recovery=1, steps=1, initial="a", sweep={"transmission": [0, 1]}
    ... )
    >>> grid.table[["model.transmission", "prevalence"]].to_numpy().tolist()
    [[0.0, 0.0], [1.0, 0.5]]
    """
    with calling(experiment, keys, swept=True) as call:
        result = _do_job(call, out, overwrite, resume)
    assert isinstance(result, SweepResult)
    return result


def load(folder: Path) -> Result | SweepResult | SpreadersResult | FitResult:
    """Reads a result folder, whose nodes are texts. A pickle keeps the nodes themselves.

    A node's text is `str(node)`. Where that is empty, padded, unprintable, too long, an address, or
    shared, as by 1 and "1", the node's position is added: "1 #4".

    >>> transnn.load(transnn.run("paper").save("paper-results")).labels
    ['1', '2', '3', '4', '5']
    """
    core = wait(_core.load(checked_path("folder", folder)))
    if isinstance(core, _core.FitResult):
        return FitResult(core, Labels())
    if isinstance(core, _core.SpreadersResult):
        return SpreadersResult(core, Labels())
    return _wrap(core, Labels())
