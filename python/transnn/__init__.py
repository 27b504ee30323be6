"""Epidemics on contact networks: sampled, checked against bounds, and controlled.

>>> import networkx as nx, transnn
>>> result = transnn.run(
...     network=nx.karate_club_graph(), transmission=0.1, recovery=0.2, steps=50, initial=[0]
... )
>>> result.probability.shape  # Steps 0 to 50, by nodes.
(51, 34)
>>> result.verdict
'consistent'

The package calls the program's library, so one experiment gives the same counts and CSV files in
both. Other threads keep running during a call, and Ctrl-C first saves any work in `out`. No thread
outlives a call, so `multiprocessing` and joblib work; give each process `threads=1`. A process that
was forked while another thread was in a call raises `RuntimeError`.
"""

import _transnn_command

from . import _core
from ._attributes import attributes
from ._errors import InputError, Notice, Remedy
from ._experiment import Keys, keys, presets
from ._fit import FitResult, fit
from ._jobs import load, run, sweep
from ._result import Epidemic, Result
from ._solutions import (
    Bounds,
    ExactLaw,
    IndexSolution,
    MdpSolution,
    TransnnSolution,
    bounds,
    exact,
    fit_index,
    solve_mdp,
    solve_transnn,
)
from ._spreaders import SpreadersResult, spreaders
from ._sweep_result import SweepResult

_transnn_command.find_time_zones()

__version__: str = _core.version

__all__ = [
    "Bounds",
    "Epidemic",
    "ExactLaw",
    "FitResult",
    "IndexSolution",
    "InputError",
    "Keys",
    "MdpSolution",
    "Notice",
    "Remedy",
    "Result",
    "SpreadersResult",
    "SweepResult",
    "TransnnSolution",
    "attributes",
    "bounds",
    "exact",
    "fit",
    "fit_index",
    "keys",
    "load",
    "presets",
    "run",
    "solve_mdp",
    "solve_transnn",
    "spreaders",
    "sweep",
]
