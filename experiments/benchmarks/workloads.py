"""The networks and epidemics of the sampler's benchmarks, and graph-tool's run of them."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import graph_tool
import graph_tool.collection
import graph_tool.dynamics
import numpy as np
import numpy.typing as npt
import scipy.sparse
import scipy.sparse.linalg

Pairs = npt.NDArray[np.int64]
Numbers = npt.NDArray[np.float64]

STEPS = 50
RECOVERY = 0.2
ACTIVATION = 0.5
WANING = 0.05


@dataclass
class Workload:
    """An undirected network with a probability for each link, and a start."""

    name: str
    pairs: Pairs
    weights: Numbers
    # Each node's probability of starting infected. None: one random node.
    start: float | None = 0.1
    # For a temporal network, each link's step.
    steps: Pairs | None = None
    # "sis-strict" is SIS without reinfection, which is graph-tool's.
    process: str = "sis-strict"

    @property
    def nodes(self) -> int:
        return int(self.pairs.max()) + 1

    def write(self, path: Path) -> None:
        columns: list[Any] = [self.pairs[:, 0], self.pairs[:, 1], self.weights]
        header, row = "source,target,weight", "%d,%d,%.17g"
        if self.steps is not None:
            columns, header, row = [self.steps, *columns], "time," + header, "%d," + row
        np.savetxt(path, np.column_stack(columns), fmt=row, header=header, comments="")


def simple(pairs: Pairs) -> Pairs:
    """Without loops, repeats and isolated nodes, which only one of the tools would see."""
    pairs = np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1), axis=0)
    return np.unique(pairs, return_inverse=True)[1].reshape(-1, 2)


def published(name: str) -> Pairs:
    return simple(graph_tool.collection.data[name].get_edges().astype(np.int64))


def uniform_graph(nodes: int, mean_degree: int) -> Pairs:
    return simple(np.random.default_rng(1).integers(nodes, size=(nodes * mean_degree // 2, 2)))


def heavy_tailed_graph(nodes: int, mean_degree: int) -> Pairs:
    """Chung and Lu's graph, with a degree exponent of 2.5."""
    random = np.random.default_rng(1)
    share = random.permutation(np.arange(1, nodes + 1) ** (-1 / 1.5))
    ends = random.choice(nodes, size=(nodes * mean_degree // 2, 2), p=share / share.sum())
    return simple(ends)


def at_strength(pairs: Pairs, strength: float, mixed: bool) -> Numbers:
    """Weights of mean `strength * RECOVERY / mean degree`; 1 or more is above the threshold."""
    mean = strength * RECOVERY * (int(pairs.max()) + 1) / (2 * len(pairs))
    if mixed:
        return np.random.default_rng(2).uniform(0.5 * mean, 1.5 * mean, len(pairs))
    return np.full(len(pairs), mean)


def at_threshold(pairs: Pairs, mixed: bool) -> Numbers:
    """Weights whose matrix has the spectral radius RECOVERY."""
    weights = at_strength(pairs, 1, mixed)
    nodes = int(pairs.max()) + 1
    upper = scipy.sparse.csr_matrix((weights, (pairs[:, 0], pairs[:, 1])), (nodes, nodes))
    radius = scipy.sparse.linalg.eigsh(upper + upper.T, 1, which="LA", v0=np.ones(nodes), tol=1e-3)
    return weights * (RECOVERY / float(radius[0][0]))


def above_threshold() -> list[Workload]:
    real = ["polblogs", "power", "as-22july06", "email-Enron", "cond-mat-2005"]
    graphs = {name: published(name) for name in real}
    graphs["sparse 1k"] = uniform_graph(1000, 10)
    graphs["dense 2k"] = uniform_graph(2000, 200)
    graphs["sparse 100k"] = uniform_graph(100_000, 10)
    graphs["heavy-tailed 100k"] = heavy_tailed_graph(100_000, 10)
    return [
        Workload(f"{name}, {'mixed' if mixed else 'equal'}", pairs, at_strength(pairs, 2, mixed))
        for name, pairs in graphs.items()
        for mixed in (False, True)
    ]


def other_regimes() -> list[Workload]:
    pairs = uniform_graph(10_000, 10)
    random = np.random.default_rng(3)
    snapshots = [simple(random.integers(2000, size=(5000, 2))) for _ in range(STEPS)]
    contacts = np.concatenate(snapshots)
    steps = np.repeat(np.arange(STEPS), [len(snapshot) for snapshot in snapshots])
    karate = published("karate")
    five = np.column_stack(np.triu_indices(5, 1))
    return [
        Workload("w = 0.3", pairs, np.full(len(pairs), 0.3)),
        Workload("w from 0.3 to 0.7", pairs, random.uniform(0.3, 0.7, len(pairs))),
        Workload("one case", pairs, at_strength(pairs, 2, True), start=None),
        Workload("dying epidemic", pairs, at_strength(pairs, 0.4, True)),
        Workload("temporal", contacts, np.full(len(contacts), 0.08), steps=steps),
        Workload("tiny (karate)", karate, at_strength(karate, 2, True)),
        Workload("tiny (five nodes)", five, at_strength(five, 2, True), start=0.5),
    ]


class Peer:
    """graph-tool's process on one thread. Only the calls to its compiled loop are timed."""

    def __init__(self, work: Workload) -> None:
        graph_tool.openmp_set_num_threads(1)
        graph_tool.seed_rng(1)
        self.work = work
        # Separate copies of a small network share one call, so that its overhead is nothing.
        self.copies = max(1, 2000 // work.nodes)
        if work.steps is None:
            self.snapshots = [self.snapshot(work.pairs, work.weights)]
        else:
            chosen = [work.steps == step for step in range(STEPS)]
            self.snapshots = [self.snapshot(work.pairs[at], work.weights[at]) for at in chosen]

    def snapshot(self, pairs: Pairs, weights: Numbers) -> tuple[Any, Any]:
        graph = graph_tool.Graph(directed=False)
        graph.add_vertex(self.work.nodes * self.copies)
        for copy in range(self.copies):
            graph.add_edge_list(pairs + copy * self.work.nodes)
        if weights.min() == weights.max():
            return graph, float(weights[0])
        return graph, graph.new_ep("double", vals=np.tile(weights, self.copies))

    def state(self, graph: Any, beta: Any, states: Any) -> Any:
        process = self.work.process
        given = {"beta": beta, "gamma": RECOVERY, "s": graph.new_vp("int32_t", vals=states)}
        if process.startswith("se"):
            given |= {"exposed": True, "epsilon": ACTIVATION}
        if process.endswith("rs"):
            return graph_tool.dynamics.SIRSState(graph, mu=WANING, **given)
        if process.endswith("r"):
            return graph_tool.dynamics.SIRState(graph, **given)
        return graph_tool.dynamics.SISState(graph, **given)

    def run(self, random: np.random.Generator, steps: int = STEPS) -> tuple[float, Pairs]:
        """The seconds taken, and each copy's last states: S is 0, I is 1, R is 2 and E is 3."""
        shape = (self.copies, self.work.nodes)
        if self.work.start is None:
            states = np.arange(shape[1]) == random.integers(shape[1], size=(self.copies, 1))
        else:
            states = random.random(shape) < self.work.start
        last = states.ravel().astype(np.int64)
        seconds = 0.0
        for graph, beta in self.snapshots:
            state = self.state(graph, beta, last)
            before = time.process_time()
            state.iterate_sync(niter=steps // len(self.snapshots))
            seconds += time.process_time() - before
            last = state.get_state().a.astype(np.int64)
        return seconds, last.reshape(shape)
