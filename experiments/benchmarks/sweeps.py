"""Times whole sweeps and their checkpoints, and measures the memory of many points."""

from timing import Settings, generated, print_header, print_row, run_program, spread

ROUNDS = 3


def grid(low: float, high: float, count: int) -> Settings:
    step = (high - low) / (count - 1)
    return {"sweep.model.transmission": [round(low + point * step, 9) for point in range(count)]}


def time_sweep(name: str, settings: Settings) -> None:
    rounds = [(run_program(1, settings), run_program(2, settings)) for _ in range(ROUNDS)]
    print_row(
        name,
        spread([one.seconds for one, _ in rounds], 1),
        spread([one.seconds / one.sampling_seconds for one, _ in rounds], 2),
        spread([one.seconds / two.seconds for one, two in rounds], 2),
    )


def measure_memory() -> None:
    print_header("points", "peak MB")
    settings = generated(12, 10, steps=3) | {"output.points": False, "validate.exact": False}
    del settings["model.transmission"]
    for points in (8_000, 100_000):
        axis = f"--set=sweep.model.transmission={{from = 0.01, to = 0.5, count = {points}}}"
        print_row(f"{points:,}", round(run_program(2, settings, axis).peak_bytes / 1e6))


def main() -> None:
    measure_memory()
    print_header("sweep", "seconds on one thread", "over its sampling times", "two threads' gain")
    tiny = generated(34, 100_000) | {"network.mean_degree": 4.6, "output.every": 1}
    time_sweep("1,000 points of 34 nodes", tiny | grid(0.02, 0.2, 1000))
    large = generated(20_000, 16_384) | {"output.every": 1}
    time_sweep("3 points of 20,000 nodes", large | grid(0.03, 0.05, 3))

    long_run = generated(36_000, 100_000)
    never = "--checkpoint-every=1e6"
    ratios = [
        run_program(2, long_run).seconds / run_program(2, long_run, never).seconds
        for _ in range(ROUNDS)
    ]
    print(f"\n36,000 nodes, time with checkpoints over time without: {spread(ratios, 3)}")


if __name__ == "__main__":
    main()
