"""Has benchmark_sampler time jobs on one network, which it reads once."""

import math
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from timing import BUILD
from workloads import STEPS, Workload

# Standard errors by which two prevalences may differ; chance exceeds it under once in 1,000,000.
AGREEMENT = 5


@dataclass
class Outcome:
    """`Outcome` of sampler.cpp. The prevalence and its deviation are those of the last step."""

    trajectories: int
    setup_seconds: float
    run_seconds: float
    cases: float
    prevalence: float
    deviation: float

    @property
    def seconds(self) -> float:
        return self.setup_seconds + self.run_seconds


@dataclass
class Jobs:
    work: Workload
    requests: IO[str]
    answers: IO[str]

    def run(
        self, method: str, trajectories: int, seed: int, policy: str = "none", scale: float = 1
    ) -> Outcome:
        start = "one" if self.work.start is None else self.work.start
        job = (method, policy, self.work.process, start, scale, trajectories, seed)
        print(*job, file=self.requests, flush=True)
        numbers = self.answers.readline().split()
        if not numbers:
            sys.exit(f"benchmark_sampler failed at the job {job}")
        return Outcome(trajectories, *map(float, numbers))


@contextmanager
def jobs_on(work: Workload) -> Iterator[Jobs]:
    """The workload's process and start may be changed between jobs."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "network.csv"
        work.write(file)
        line = [str(BUILD / "benchmark_sampler"), str(file), str(STEPS)]
        pipe = subprocess.PIPE
        with subprocess.Popen(line, stdin=pipe, stdout=pipe, text=True) as job:
            assert job.stdin is not None
            assert job.stdout is not None
            yield Jobs(work, job.stdin, job.stdout)


def require_agreement(name: str, ours: Outcome, prevalence: float, trajectories: int) -> None:
    """Fails unless a peer's mean over so many trajectories fits ours."""
    error = ours.deviation * math.sqrt(1 / trajectories + 1 / ours.trajectories)
    if abs(prevalence - ours.prevalence) > AGREEMENT * error:
        sys.exit(f"{name}: the prevalences {ours.prevalence} and {prevalence} disagree")


def run_parts(parts: dict[str, Callable[[], None]]) -> None:
    """Runs the parts that the command line names, or all."""
    names = sys.argv[1:] or list(parts)
    if not set(names) <= set(parts):
        sys.exit(f"the parts are: {' '.join(parts)}")
    for name in names:
        parts[name]()
