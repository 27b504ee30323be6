"""Times what is recorded on request against the same sampling without it, on one core."""

from timing import Settings, print_header, print_row, run_program

ROUNDS = 3

PLAIN: Settings = {
    "network.generator": "stochastic-block",
    "network.blocks": 10,
    "network.mean_degree": 10,
    "model.recovery": 0.2,
    "model.steps": 100,
    "validate.bounds": False,
    "output.nodes": False,
}
ONE_CASE: Settings = {"model.process": "sir", "initial.count": 1}
SIS: Settings = {"initial.probability": 0.1, "model.transmission": 0.04}


def sized(nodes: int, trajectories: int) -> Settings:
    return {"network.nodes": nodes, "sampling.trajectories": trajectories}


WORKLOADS: dict[str, Settings] = {
    "SIR, small outbreaks, 10k": ONE_CASE | sized(10_000, 10**6) | {"model.transmission": 0.02},
    "SIR, 1k": ONE_CASE | sized(1000, 10**5) | {"model.transmission": 0.05},
    "SIR, 20k": ONE_CASE | sized(20_000, 4096) | {"model.transmission": 0.05},
    "SIR, degree 60": ONE_CASE
    | sized(240, 200_000)
    | {"network.mean_degree": 60, "network.mixing": 0.7, "model.transmission": 0.008},
    "SEIR, bursty contacts": ONE_CASE
    | sized(300, 200_000)
    | {
        "network.generator": "bursty",
        "network.blocks": None,
        "model.process": "seir",
        "model.steps": None,
        "model.transmission": 0.05,
        "model.activation": 0.002,
        "model.recovery": 0.0005,
        "output.resolution": 100,
    },
    "SIS, one case, 10k": sized(10_000, 300_000)
    | {"initial.count": 1, "model.transmission": 0.018},
    "SIS, endemic, 1k": SIS | sized(1000, 10_000),
}

REQUESTS: dict[str, Settings] = {
    "per_trajectory": {"output.per_trajectory": True},
    "groups": {"output.groups": "block"},
    "given": {"given.final_size": 10},
    "transmissions": {"output.transmissions": True},
}


def settings_of(name: str) -> Settings:
    return {key: value for key, value in (PLAIN | WORKLOADS[name]).items() if value is not None}


def time_requests(name: str) -> None:
    plain = settings_of(name)
    # Only the blocks of that generator are an attribute.
    wanted = [key for key in REQUESTS if key != "groups" or "network.blocks" in plain]
    best = dict.fromkeys(["plain", *wanted], float("inf"))
    for _ in range(ROUNDS):
        for key in best:
            seconds = run_program(1, plain | REQUESTS.get(key, {})).sampling_seconds
            best[key] = min(best[key], seconds)
    ratios = (f"{best[key] / best['plain']:.2f}" if key in best else "" for key in REQUESTS)
    print_row(name, f"{best['plain']:.2f}", *ratios)


def time_events() -> None:
    print_header("rows of events.csv", "whole command, s", "peak memory, MB")
    for trajectories in (1000, 10_000):
        settings = settings_of("SIR, 1k") | {"sampling.trajectories": trajectories}
        command = run_program(1, settings | {"output.events": True})
        rows = command.summary["recorded"]["files"]["events.csv"]["rows"]
        print_row(f"{rows:,}", f"{command.seconds:.2f}", f"{command.peak_bytes / 1e6:.0f}")


if __name__ == "__main__":
    print_header("sampling time over that without", "without, s", *REQUESTS)
    for workload in WORKLOADS:
        time_requests(workload)
    time_events()
