"""Times isolation and tracing on one core, against epiworld and Covasim.

It needs `pip install epiworldpy covasim`. Each peer has a disease of its own, which transnn is
given as nearly as its keys allow. The attack rates show how alike the epidemics are.
"""

import random
import time
from collections.abc import Callable

from timing import Settings, print_header, print_row, run_program

NODES = 10_000
DEGREE = 10
DAYS = 120
FIRST_CASES = 20
FOUND = 0.5
QUARANTINE_DAYS = 7
TRAJECTORIES = 1000
PEER_RUNS = 5


def our_settings(transmission: float, states: Settings) -> Settings:
    """A case in the state D has been detected, and is isolated."""
    return {
        "network.generator": "erdos-renyi",
        "network.nodes": NODES,
        "network.mean_degree": DEGREE,
        "model.steps": DAYS,
        "model.transmission": transmission,
        **{f"model.states.{key}": value for key, value in states.items()},
        "initial.count": FIRST_CASES,
        "measures.isolation.when.enters": "D",
        "measures.isolation.contacts": 0,
        "measures.quarantine.when.contact_enters": "D",
        "measures.quarantine.when.found": FOUND,
        "measures.quarantine.lasts": QUARANTINE_DAYS,
        "measures.quarantine.contacts": 0,
        "sampling.trajectories": TRAJECTORIES,
        "output.nodes": False,
        "validate.bounds": False,
    }


def states_with(latent: Settings, recovery: float, detection: float) -> Settings:
    leaving = 1 - (1 - recovery) * (1 - detection)
    return {
        "S.caught": "E",
        **{f"E.period.{key}": value for key, value in latent.items()},
        "E.next": "I",
        "I.infectivity": 1,
        "I.period.distribution": "geometric",
        "I.period.mean": 1 / leaving,
        "I.next.R": recovery / leaving,
        "I.next.D": 1 - recovery / leaving,
        "D.infectivity": 1,
        "D.period.distribution": "geometric",
        "D.period.mean": 1 / recovery,
        "D.next": "R",
        "R.infectivity": 0,
    }


def epiworld(transmission: float) -> tuple[Settings, Callable[[int], tuple[float, float]]]:
    from epiworldpy.epimodels import ModelSEIRNetworkQuarantine

    model = ModelSEIRNetworkQuarantine(
        "flu",
        FIRST_CASES / NODES,
        transmission,
        4,
        1 / 8,
        0,
        1,
        4,
        QUARANTINE_DAYS,
        1,
        1,
        DAYS,
        FOUND,
    )
    draw = random.Random(1)
    ends = [draw.sample(range(NODES), 2) for _ in range(NODES * DEGREE // 2)]
    model.agents_from_edgelist([a for a, _ in ends], [b for _, b in ends], NODES, False)
    model.verbose_off()

    def run(seed: int) -> tuple[float, float]:
        start = time.process_time()
        model.run(DAYS, seed)
        seconds = time.process_time() - start
        today = model.get_db().get_today_total()
        counts = zip(model.get_states(), today["counts"], strict=True)
        return seconds, 1 - sum(count for state, count in counts if "Suscep" in state) / NODES

    latent: Settings = {"distribution": "geometric", "mean": 4}
    return our_settings(transmission, states_with(latent, 1 / 8, 1 / 4)), run


def covasim(transmission: float) -> tuple[Settings, Callable[[int], tuple[float, float]]]:
    import covasim as cv

    def run(seed: int) -> tuple[float, float]:
        sim = cv.Sim(
            pop_size=NODES,
            pop_infected=FIRST_CASES,
            n_days=DAYS,
            contacts={"a": DEGREE},
            beta=transmission,
            beta_dist={"dist": "uniform", "par1": 1, "par2": 1},
            viral_dist={"frac_time": 0.3, "load_ratio": 1, "high_cap": 4},
            rel_symp_prob=10,
            rel_severe_prob=0,
            iso_factor={"a": 0},
            quar_factor={"a": 0},
            quar_period=QUARANTINE_DAYS,
            use_waning=False,
            interventions=[cv.test_prob(symp_prob=1 / 3), cv.contact_tracing(trace_probs=FOUND)],
            rand_seed=seed,
            verbose=0,
        )
        sim.initialize()
        start = time.process_time()
        sim.run()
        return time.process_time() - start, sim.results["cum_infections"][-1] / NODES

    latent: Settings = {"distribution": "lognormal", "mean": 4.5, "sd": 1.5}
    return our_settings(transmission, states_with(latent, 1 / 9, 1 / 3)), run


def main() -> None:
    print_header("peer", "transmission", "attack rates", "ms for each epidemic", "ratio")
    for peer in epiworld, covasim:
        for transmission in 0.07, 0.15, 0.3:
            settings, run = peer(transmission)
            run(0)  # Covasim compiles its loops in the first run.
            runs = [run(seed) for seed in range(1, PEER_RUNS + 1)]
            seconds, attack = (sum(column) / PEER_RUNS for column in zip(*runs, strict=True))
            ours = run_program(1, settings)
            our_seconds = ours.sampling_seconds / TRAJECTORIES
            print_row(
                peer.__name__,
                transmission,
                f"{attack:.3f} and {ours.summary['outbreak']['attack']['value']:.3f}",
                f"{1000 * seconds:.0f} and {1000 * our_seconds:.2f}",
                f"{seconds / our_seconds:.0f}",
            )


if __name__ == "__main__":
    main()
