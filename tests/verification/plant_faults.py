"""Plants one fault at a time in a copy of the source, and requires that a test catches it."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

PROJECT = Path(__file__).resolve().parents[2]


class Fault(NamedTuple):
    name: str
    file: str
    right: str
    wrong: str
    subject: str = "sampling"


FAULTS = [
    Fault("w transposed", "model/make_model.cpp",
          "layer.links.push_back({link.source, link.target, probability})",
          "layer.links.push_back({link.target, link.source, probability})", "model"),
    Fault("a step off by one", "sampling/block_runner.cpp",
          "setup_.plan.layer_at(step)", "setup_.plan.layer_at(step + 1)"),
    Fault("a schedule a step late", "sampling/vaccinator.cpp",
          "schedule->row(seen.step)", "schedule->row(seen.step > 0 ? seen.step - 1 : 0)"),
    Fault("one stream for links and self-loops", "sampling/block_runner.cpp",
          "keys(Purpose::links,", "keys(Purpose::self_loop,"),
    Fault("one stream for two blocks", "sampling/block_runner.cpp",
          "step_key(seed, plain, block_, step)", "step_key(seed, plain, block_ / 2, step)"),
    Fault("one stream for two steps", "sampling/block_runner.cpp",
          "step_key(seed, plain, block_, step)", "step_key(seed, plain, block_, step / 2)"),
    Fault("one stream for links and their thinning", "sampling/block_runner.cpp",
          "step_key(seed, vaccinated,", "step_key(seed, plain,"),
    Fault("beta left off the self-loop", "sampling/model_plan.cpp",
          "single(model.self_loops[node], beta)", "single(model.self_loops[node], 1)"),
    Fault("beta left off a step's own self-loop", "sampling/model_plan.cpp",
          "single(loop.weight, beta)", "single(loop.weight, 1)"),
    Fault("beta left off links of equal weight", "sampling/draw_plan.cpp",
          "one = {weight, beta * weight}", "one = {weight, weight}"),
    Fault("pooled links summed, not compounded", "sampling/draw_plan.cpp",
          "either(pool.plain, pool.plain)", "std::min(1.0, 2 * pool.plain)"),
    Fault("the partial block miscounted", "sampling/block_runner.cpp",
          "std::min(end - offset, block_trajectories)",
          "std::min(end - offset + 1, block_trajectories)"),
    Fault("events at the odds, not the rate", "sampling/draw_plan.cpp",
          "rate = std::log1p(odds)", "rate = odds"),
    Fault("intervals not adjusted for the cells", "validation/cell_intervals.cpp",
          "std::max<std::size_t>(cells, 1)", "std::min<std::size_t>(cells, 1)", "validation"),
]


def passes(copy: Path, subject: str) -> bool:
    build = ["cmake", "--build", copy / "build", "--target", f"test_{subject}"]
    subprocess.run(list(map(str, build)), check=True, stdout=subprocess.DEVNULL)
    test = copy / "build" / "tests" / f"test_{subject}"
    return subprocess.run([test], stdout=subprocess.DEVNULL).returncode == 0


def is_caught(copy: Path, fault: Fault) -> bool:
    file = copy / "engine" / fault.file
    source = file.read_text()
    if source.count(fault.right) != 1:
        sys.exit(f"{fault.file} no longer holds `{fault.right}` once; update this fault")
    file.write_text(source.replace(fault.right, fault.wrong))
    caught = not passes(copy, fault.subject)
    file.write_text(source)
    print(f"{'caught' if caught else 'MISSED'}: {fault.name}", flush=True)
    return caught


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch)
        subprocess.run(["git", "clone", "--quiet", str(PROJECT), scratch], check=True)
        options = ["-GNinja", "-DTRANSNN_TESTS=ON", "-DTRANSNN_PROGRAM=OFF", "--log-level=WARNING"]
        subprocess.run(["cmake", "-S", scratch, "-B", str(copy / "build"), *options], check=True)
        if not all(passes(copy, subject) for subject in {fault.subject for fault in FAULTS}):
            sys.exit("the tests fail without any fault")
        caught = [is_caught(copy, fault) for fault in FAULTS]
    sys.exit(0 if all(caught) else 1)


if __name__ == "__main__":
    main()
