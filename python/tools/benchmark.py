"""What the Python package adds to the library's time: ./dev benchmark python"""

import os
import pickle
import signal
import statistics
import threading
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse

import transnn
from transnn._experiment import _call

NODES, LINKS = 100_000, 1_000_000


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def show(what: str, measure: Callable[[], float], repeats: int = 5) -> None:
    seconds = [measure() for _ in range(repeats)]
    print(f"{what:<52}{1000 * statistics.median(seconds):9.1f}{1000 * max(seconds):9.1f}")


def karate() -> transnn.Result:
    graph = nx.karate_club_graph()
    return transnn.run(network=graph, transmission=0.1, recovery=0.2, steps=50, initial=[0])


def beyond_sampling() -> float:
    start = time.perf_counter()
    sampling: float = karate().summary["timing"]["sampling_seconds"]
    return time.perf_counter() - start - sampling


def large_networks() -> dict[str, Any]:
    generator = np.random.default_rng(1)
    sources, targets = generator.integers(NODES, size=(2, LINKS))
    weights = generator.random(LINKS) / 10
    names = np.array([f"person {node}" for node in range(NODES)], dtype=object)
    moments = pd.to_datetime(1_700_000_000 + 20 * generator.integers(30_000, size=LINKS), unit="s")
    weighted = pd.DataFrame({"source": sources, "target": targets, "weight": weights})
    return {
        "SciPy matrix": scipy.sparse.csr_array((weights, (sources, targets)), (NODES, NODES)),
        "pandas table of numbers, with weights": {"data": weighted, "duplicates": "max"},
        "pandas table of names, with dates": pd.DataFrame(
            {"time": moments, "source": names[sources], "target": names[targets]}
        ),
        "NetworkX graph": nx.from_pandas_edgelist(weighted, edge_attr="weight"),
    }


def stopping(delay: float) -> float:
    """From Ctrl-C to its exception, in a run on a large network."""
    network = {"generator": "erdos-renyi", "nodes": NODES, "mean_degree": 20}
    start = time.perf_counter()
    threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        transnn.run(
            network=network, transmission=0.05, recovery=0.2, steps=50, initial=[0], progress=False
        )
    except KeyboardInterrupt:
        return time.perf_counter() - start - delay
    raise RuntimeError("the run ended before the signal")


def main() -> None:
    # A shell starts its background jobs with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    warnings.simplefilter("ignore", transnn.Notice)
    print(f"{'milliseconds':<52}{'median':>9}{'most':>9}")
    show("karate club, beyond its sampling", beyond_sampling, 21)
    result = karate()
    show(
        "pickling that result, and back", lambda: timed(lambda: pickle.loads(pickle.dumps(result)))
    )
    for name, network in large_networks().items():
        show(f"taking in a {name}", partial(timed, partial(_call, None, {"network": network})))
    delays = iter(np.linspace(0.05, 3, 10))
    show("Ctrl-C", lambda: stopping(next(delays)), 10)


if __name__ == "__main__":
    main()
