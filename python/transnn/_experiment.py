"""A call's arguments become the library's experiment here."""

from __future__ import annotations

import difflib
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias, TypedDict

from . import _core
from ._errors import SHORTCUTS, InputError, Remedy, UnknownArgumentError, refusal, shown, valid
from ._kinds import is_list, is_table
from ._labels import Labels
from ._measures import keys_within
from ._networks import is_in_memory, read_network
from ._policies import own_policies_apart
from ._tasks import Progress, Runner
from ._values import Setting, checked_path

Path: TypeAlias = str | os.PathLike[str]
Table: TypeAlias = Mapping[str, Any] | None


class Keys(TypedDict, total=False):
    """The type of a dict of the arguments that `run` explains."""

    network: Any
    transmission: float | str | Mapping[str, Any] | None
    recovery: float | Path | Iterable[Any] | None
    steps: int | str | None
    initial: Hashable | Iterable[Any]
    trajectories: int | None
    seed: int | None
    model: Table
    sampling: Table
    validate: Table
    control: Table
    policies: Any
    measures: Table
    scenarios: Table
    output: Table
    given: Table
    fit: Table
    sweep: Table
    name: str | None
    description: str | None
    threads: int | None
    progress: Progress


_SHORTCUTS = SHORTCUTS | {"network": "network.file", "policies": "control.policies"}
_TABLES = (
    "network",
    "model",
    "initial",
    "sampling",
    "validate",
    "control",
    "measures",
    "scenarios",
    "output",
    "given",
    "sweep",
)
_DESIGN = "control.design."
_SOURCES = ("data", "file", "links", "generator", "layers")
# These say how a network is cut into steps. Its other keys say how it is read.
_TIMELINE = tuple(f"network.{key}" for key in ("window", "start", "end", "repeat", "calendar"))


def presets() -> dict[str, str]:
    """The ready-made experiments, each with the question that it answers.

    >>> "paper" in transnn.presets()
    True
    """
    return _core.presets()


def keys() -> dict[str, str]:
    """Every key of an experiment, with its meaning. "model.steps" is `model={"steps": ...}`.

    >>> transnn.keys()["model.process"]
    'the course of the disease'
    """
    return _core.keys()


def _refuse_unknown(argument: str) -> UnknownArgumentError:
    tables = [key.partition(".")[0] for key in keys() if key.endswith("." + argument)]
    guesses = [f'{table}={{"{argument}": ...}}' for table in tables]
    guesses = guesses or difflib.get_close_matches(argument, Keys.__annotations__, 1)
    advice = f"did you mean {' or '.join(guesses)}?" if guesses else "see help(transnn.run)"
    return UnknownArgumentError(f"there is no argument {shown(argument)}; {advice}")


def _axes(table: Mapping[Any, Any]) -> Iterator[Setting]:
    for name, values in table.items():
        if name == "network" and is_list(values):
            values = list(values)
            if not all(isinstance(file, str | os.PathLike) for file in values):
                raise refusal("sweep", "only files can be swept; call run for each network instead")
        if name in _TABLES and is_table(values):
            for leaf, inner in values.items():
                for key, axis in keys_within(f"{name}.{leaf}", inner):
                    yield Setting(f"sweep.{key}", axis, "sweep")
        else:
            yield Setting(f"sweep.{_SHORTCUTS.get(name, name)}", values, "sweep")


def _settings_of(argument: str, value: object) -> Iterator[Setting]:
    if argument == "sweep" and is_table(value):
        yield from _axes(value)
    elif argument == "fit" and is_table(value):
        for name, prior in value.items():
            yield Setting(f"fit.{SHORTCUTS.get(name, name)}", prior, argument)
    elif argument in _TABLES and is_table(value):
        for leaf, table in value.items():
            for key, inner in keys_within(f"{argument}.{leaf}", table):
                if key == f"{_DESIGN}network" and not (inner is None or is_table(inner)):
                    key += ".data"
                if key.endswith("network.data") and isinstance(inner, str | bytes | os.PathLike):
                    key = key.removesuffix("data") + "file"
                yield Setting(key, inner, argument)
    elif argument == "network":
        yield from _settings_of(argument, {"data": value})
    elif argument in _SHORTCUTS:
        yield Setting(_SHORTCUTS[argument], value, argument)
    else:
        raise refusal(argument, f"it is {shown(value)}; give a dict of that table's keys")


def _settings(arguments: Keys) -> dict[str, Setting]:
    """By the key that each sets or sweeps."""
    settings: dict[str, Setting] = {}
    for argument, value in arguments.items():
        if argument not in Keys.__annotations__:
            raise _refuse_unknown(argument)
        if value is None or argument in ("name", "description", "threads", "progress"):
            continue
        for setting in _settings_of(argument, value):
            key = setting.key.removeprefix("sweep.")
            rival = settings.setdefault(key, setting)
            if rival is setting:
                continue
            # A measure is written out whole, as a table of states is, and then a part is swept.
            if {argument, rival.argument} not in ({"sweep", "measures"}, {"sweep", "scenarios"}):
                raise refusal(argument, f"{key} is also given by {rival.argument}; keep one")
            settings[key] = setting if argument == "sweep" else rival
    # Setting a table would remove an earlier sweep of one of its parts.
    return dict(sorted(settings.items(), key=lambda item: item[1].argument == "sweep"))


def _take_reading_keys(settings: dict[str, Setting], within: str = "") -> dict[str, Any]:
    """Removes the keys that say how a network in memory is read, and returns their values."""
    reading = {}
    for key, setting in list(settings.items()):
        own = key.removeprefix(within)
        if setting.key.startswith(f"{within}network.") and own not in _TIMELINE:
            reading[own.removeprefix("network.")] = settings.pop(key).value
    sources = [key for key in _SOURCES if reading.get(key) is not None]
    if len(sources) > 1:
        raise refusal("network", f'it has both "{sources[0]}" and "{sources[1]}"; keep one')
    return reading


def _needs_reading(settings: dict[str, Setting]) -> bool:
    """Whether some part of the network is in memory, where the library cannot load it from."""
    given = {key: setting.value for key, setting in settings.items() if setting.key == key}
    has_file = given.get("network.file") is not None or given.get("network.layers") is not None
    listed = not isinstance(given.get("network.node_list"), str | bytes | os.PathLike | None)
    in_memory = "network.data" in given or is_in_memory(given.get("network.layers"))
    if listed and not (in_memory or has_file):
        raise refusal(
            "network",
            'a node_list in memory needs "data", "file" or "layers" beside it; for a generator or '
            "an experiment's own network, save it as a CSV file and give that file's name",
        )
    return in_memory or (has_file and listed)


def _design_as_links(settings: dict[str, Setting], runner: Runner) -> dict[str, Setting]:
    """A design's network in memory becomes a list of links, which experiment.toml can hold."""
    if f"{_DESIGN}network.data" not in settings:
        return settings
    reading = _take_reading_keys(settings, _DESIGN)
    try:
        network, _, implied = read_network(reading.pop("data"), reading, runner)
        implied |= network.as_keys()
    except InputError as error:
        raise refusal("control", f"in control.design.network, {error.problem}") from None
    return {_DESIGN + k: Setting(_DESIGN + k, v, "control") for k, v in implied.items()} | settings


def folder_of(out: Path | None, overwrite: bool, resume: bool = False) -> str | None:
    if out is None and (overwrite or resume):
        raise refusal(
            "resume" if resume else "overwrite", "it needs a folder", Remedy({"out": ...})
        )
    return None if out is None else checked_path("out", out)


@dataclass(frozen=True)
class Call:
    """What a function's arguments ask for."""

    experiment: _core.Experiment
    labels: Labels
    runner: Runner


def _call(base: Path | None, arguments: Keys) -> Call:
    settings = _settings(arguments)
    runner = Runner(arguments.get("threads"), arguments.get("progress"))
    if base is None and not any(key.startswith("network.") for key in settings):
        raise refusal("network", "give a graph, a matrix, a table or a file, or a preset")
    if not isinstance(base, str | os.PathLike | None):
        problem = f"a {type(base).__name__} is neither a preset's name nor a TOML file"
        raise refusal("experiment", problem, Remedy({"network": ...}, "for a network"))
    experiment, labels = _core.Experiment(), Labels()
    if base is not None:
        experiment = runner.wait(_core.load_experiment(checked_path("experiment", base)))
    for argument in "name", "description":
        if not isinstance(text := arguments.get(argument), str | None):
            raise refusal(argument, f"it is {shown(text)}; give a text")
        if text is not None:
            setattr(experiment, argument, valid(text))
    if _needs_reading(settings):
        reading = _take_reading_keys(settings)
        file, data = reading.pop("file", None), reading.pop("data", None)
        network, labels, implied = read_network(file if data is None else data, reading, runner)
        experiment.set_network(network)
        settings = {key: Setting(key, v, "network") for key, v in implied.items()} | settings
    settings = _design_as_links(settings, runner)
    settings = own_policies_apart(settings, labels, runner.functions.calls.labels)
    for key, given in settings.items():
        taken = runner.functions.taken_from(given.value, key, experiment)
        settings[key] = Setting(given.key, taken, given.argument)
    experiment.change([setting.change(labels) for setting in settings.values()])
    return Call(experiment, labels, runner)


@contextmanager
def calling(base: Path | None, arguments: Keys, *, swept: bool | None = False) -> Iterator[Call]:
    """The call, within which a refusal is worded for the form that its network was given in.

    `swept` says whether it must have a sweep, or must not. None leaves that to the library.
    """
    try:
        call = _call(base, arguments)
        if swept and not call.experiment.has_sweep():
            raise refusal("sweep", 'nothing is swept; give one such as {"recovery": [0.1, 0.2]}')
        if call.experiment.has_sweep() and swept is False:
            raise refusal("experiment", "it has a sweep, which transnn.sweep runs")
        yield call
    except InputError as error:
        network = arguments.get("network")
        error._word(with_data=network is not None and not is_table(network))
        raise
