"""Times a fit to a curve and a run that is given tests, on two cores."""

import sys

from timing import Settings, print_header, print_row, run_program

# One epidemic of this model at transmission 0.05 and recovery 0.2, with Poisson noise.
COUNTS = [2, 2, 3, 5, 0, 2, 3, 8, 7, 12, 6, 1, 17, 14, 9, 6, 23, 29, 28, 41]
COUNTS += [36, 47, 41, 48, 43, 35, 25, 32, 32, 36]
CURVE: Settings = {
    "network.generator": "erdos-renyi",
    "network.nodes": 1000,
    "network.mean_degree": 10,
    "model.process": "sir",
    "model.steps": 45,
    "initial.count": 3,
    "given.counts": [list(row) for row in enumerate(COUNTS, 1)],
    "fit.model.transmission": [0.01, 0.3],
    "fit.model.recovery": [0.05, 0.6],
    "sampling.effective_draws": 500,
}
# Three of one epidemic's cases and seven of the others, by hour.
TESTS = [[35, 1115, 0], [41, 1109, 1], [46, 1149, 0], [50, 1190, 0], [62, 1295, 1]]
TESTS += [[75, 1116, 0], [78, 1658, 0], [82, 1159, 1], [87, 1660, 0], [89, 1401, 0]]
WARD: Settings = {
    "network.window": 3600,
    "model.process": "sir",
    "model.transmission": 0.004,
    "model.recovery": 0.03,
    "initial.count": 1,
    "given.tests": TESTS,
}


def main() -> None:
    """The argument, if any, is the file of SocioPatterns' hospital ward in Lyon."""
    print_header("job", "effective", "seconds")
    fit = run_program(2, CURVE, command="fit").summary
    seconds = fit["timing"]["total_seconds"]
    print_row("two keys from 30 counts", f"{fit['effective_draws']:.0f}", f"{seconds:.1f}")
    for file in sys.argv[1:]:
        run = run_program(2, WARD | {"network.file": file}).summary
        effective, seconds = run["given"]["effective_trajectories"], run["timing"]["total_seconds"]
        print_row("ten tests on the ward", f"{effective:.0f}", f"{seconds:.1f}")


if __name__ == "__main__":
    main()
