"""Runs, sweeps and stored results."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _core
from ._errors import Remedy, refusal, warn
from ._experiment import Call, Keys, Path, calling
from ._labels import Labels
from ._result import Result
from ._sweep_result import SweepResult
from ._tasks import wait
from ._values import checked_path

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _wrap(core: _core.Result | _core.SweepResult, labels: Labels) -> Result | SweepResult:
    return Result(core, labels) if isinstance(core, _core.Result) else SweepResult(core, labels)


def _do_job(call: Call, out: Path | None, overwrite: bool, resume: bool) -> Result | SweepResult:
    if out is None and (overwrite or resume):
        raise refusal(
            "resume" if resume else "overwrite", "it needs a folder", Remedy({"out": ...})
        )
    folder = None if out is None else checked_path("out", out)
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
    """Samples an epidemic, checks it against its bounds, and compares any policies.

    Args:
        experiment: The name of a preset or of a TOML file. The other arguments change it.
        network: A graph of NetworkX, igraph or graph-tool; a NumPy or SciPy matrix, in which a row
            infects its columns; a list of those, one for each step; a pandas table or a list of
            links; or a file's name. Or a dict of the table's keys, with any of the former as
            "data".
        transmission: The chance of infection for each link and step. Without it, the links'
            weights are those chances.
        recovery: The chance of recovering in a step: a number, or a dict by node.
        steps: T, the number of steps.
        initial: The nodes that start infected, or a dict such as {"probability": 0.1}.
        trajectories: How many to sample. The default is 100,000.
        seed: Of the trajectories. The default is 1.
        model, sampling, validate, control, output: A dict of that table's keys, which
            `transnn.keys()` lists. A value of None removes a key that `experiment` has.
        name, description: The report's title, and a sentence below it.
        threads: One for each core, by default and at most. It changes no result.
        progress: True or False, or a function of the stage and the fraction of it that is done. By
            default a terminal or a notebook shows the progress after a second.
        out: A folder that the work is saved to as it goes. Without it, nothing is written.
        overwrite: Replaces the results in `out`.
        resume: Continues or extends the work in `out`.

    Raises:
        InputError: For a bad argument or file.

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
    """Runs every point of a grid. A point has the same counts as that point run alone.

    It takes the arguments of `run`, and `sweep`: a dict that gives keys such as "model.recovery",
    or shortcuts such as "recovery", their values. The first key changes slowest.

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


def load(folder: Path) -> Result | SweepResult:
    """Reads a result folder of any release since 1.0. Its labels are texts.

    >>> transnn.load(transnn.run("paper").save("paper-results")).labels
    ['1', '2', '3', '4', '5']
    """
    return _wrap(wait(_core.load(checked_path("folder", folder))), Labels())
