"""Plants one fault at a time in a copy of the source, and requires that a test catches it.

With an argument, it plants only the faults whose names contain that.
"""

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
    Fault(
        "w transposed",
        "model/snapshots.cpp",
        "links.push_back({source, target, probability});",
        "links.push_back({target, source, probability});",
        "model",
    ),
    Fault(
        "a sparse step off by one",
        "sampling/sparse/frontier.cpp",
        "plan_.model.snapshot_at(step)",
        "plan_.model.snapshot_at(step + 1)",
    ),
    Fault(
        "a schedule a step late",
        "sampling/dosing/dosing.cpp",
        "(policy()).row(step)",
        "(policy()).row(step > 0 ? step - 1 : 0)",
    ),
    Fault(
        "a class of doses given to the healthy and the infected alike",
        "sampling/dosing/simd/classes-inl.hpp",
        "both(wanting, in_state)",
        "both(wanting, any(in_state, wanting))",
    ),
    Fault(
        "one stream for two blocks",
        "sampling/block_runner.cpp",
        "{setup_.settings.seed, block}",
        "{setup_.settings.seed, block / 2}",
    ),
    Fault(
        "one stream for two sparse steps",
        "sampling/block_runner.cpp",
        "keys_.of(Purpose::sparse_step, step)",
        "keys_.of(Purpose::sparse_step, step / 2)",
    ),
    Fault(
        "one stream for two dense steps",
        "sampling/block_runner.cpp",
        "keys_.of(Purpose::dense_step, step)",
        "keys_.of(Purpose::dense_step, step / 2)",
    ),
    Fault(
        "the partial block miscounted",
        "sampling/block_runner.cpp",
        "(end - offset, block_lanes)",
        "(end - offset + 1, block_lanes)",
    ),
    Fault(
        "a directed network taken for symmetric",
        "sampling/sparse/out_links.cpp",
        "return difference == 0;",
        "return true;",
    ),
    Fault(
        "candidates thinned against the mean, not the chance",
        "sampling/sparse/out_links.cpp",
        "-std::expm1(-mean_of_law(law) * rounds / source.degree)",
        "mean_of_law(law) * rounds / source.degree",
    ),
    Fault(
        "one word for recovery and transmission",
        "sampling/sparse/transmitter.cpp",
        "return word * golden;",
        "return word;",
    ),
    Fault(
        "a uniform number for each event, not each link",
        "sampling/sparse/transmitter.cpp",
        "link_seed(word, link)",
        "link_seed(word, events[index].number)",
    ),
    Fault(
        "beta left off the sparse self-loop",
        "sampling/sparse/frontier.cpp",
        "(protection.acts() ? protection.factor(entry) : 1)",
        "1",
    ),
    Fault(
        "the immune lost in a change of mode",
        "sampling/sparse/handover.cpp",
        "process_.waning ? &immune_ : nullptr",
        "nullptr",
    ),
    Fault(
        "those immune at the start counted as cases in a change of mode",
        "sampling/sparse/handover.cpp",
        "taken[index] & ~started_immune",
        "taken[index] | (0 & started_immune)",
    ),
    Fault(
        "the residual hazards of dense links 3% short",
        "sampling/dense/hazard_split.hpp",
        "return hazards_[link] - unit_ * static_cast<double>(whole_[link]);",
        "return 0.97 * (hazards_[link] - unit_ * static_cast<double>(whole_[link]));",
    ),
    Fault(
        "beta left off dense sums",
        "sampling/dense/link_plan.cpp",
        "dosed_.split.choose(links, terms_.control.beta_of(node),",
        "dosed_.split.choose(links, 1,",
    ),
    Fault(
        "spare cells that are too rare",
        "sampling/dense/lookup.cpp",
        "return block_lanes * std::log(",
        "return 0.5 * block_lanes * std::log(",
    ),
    Fault(
        "old ages without their higher digits in the dense mode",
        "sampling/dense/simd/table-inl.hpp",
        "digits < old_digits || !is_empty(carry)",
        "digits < old_digits",
    ),
    Fault(
        "ages lost in a change of mode",
        "sampling/sparse/handover.cpp",
        "if (!chances.counts_age()) return;",
        "if (chances.counts_age() || stage.empty()) return;",
    ),
    Fault(
        "the exposed infected again",
        "sampling/dense/simd/step-inl.hpp",
        "caught = without(caught, exposed);",
        "",
    ),
    Fault(
        "a hit on a first case taken for spread",
        "sampling/sparse/frontier.cpp",
        "lane_of(hit), !taken_.has(hit)",
        "lane_of(hit), true",
    ),
    Fault(
        "the first cases counted as new",
        "sampling/recorders/new_cases.cpp",
        "totals.ever[lane] - first_cases_[lane]",
        "totals.ever[lane]",
    ),
    Fault(
        "the contact after a success passed over",
        "sampling/events/contact_plan.hpp",
        "< limit; ++slot) {",
        "< limit; slot += 2) {",
    ),
    Fault(
        "a jump past the record's end a pass short",
        "sampling/events/contact_plan.hpp",
        "(slot / slots * record_steps_)",
        "(record_steps_)",
    ),
    Fault(
        "a bucket's contacts from before the infection",
        "sampling/events/contact_plan.hpp",
        "step - first < end - first",
        "step < end",
    ),
    Fault(
        "the ziggurat's wedges never rejected",
        "sampling/events/draws.hpp",
        "height < std::exp(-value)",
        "height < 2 * std::exp(-value)",
    ),
    Fault(
        "one stream for all the stays of a node",
        "sampling/events/event_trajectory.cpp",
        "subkey(key_, node, ++stay.entries);\n  Draws",
        "subkey(key_, node, ++stay.entries > 0);\n  Draws",
    ),
    Fault(
        "one stream for all the portions of a stay",
        "sampling/events/event_trajectory.cpp",
        "strand_place, from - spreader.stay.since)",
        "strand_place, 0)",
    ),
    Fault(
        "the contacts of a source that has moved on",
        "sampling/events/event_trajectory.cpp",
        "!= event.entries) return false;",
        "!= event.entries) return true;",
    ),
    Fault(
        "no reinfection in the event-driven mode",
        "sampling/events/event_trajectory.hpp",
        "stay.until - (state.is_reinfected ? 1 : 0)",
        "stay.until",
    ),
    Fault(
        "a measure's factor above 1 left out of the ceiling",
        "sampling/events/event_plan.cpp",
        "plan.links.most_factor *= std::max(1.0, factor);",
        "",
    ),
    Fault(
        "a cover a step too long",
        "sampling/events/covering.cpp",
        "own.first + times * plan.lasts;",
        "own.first + times * plan.lasts + 1;",
    ),
    Fault(
        "the first contact to be taken always the infector",
        "sampling/events/event_trajectory.cpp",
        "changes_[claim.change].infector = event.source;",
        "",
    ),
    Fault(
        "intervals not adjusted for the cells",
        "validation/cell_intervals.cpp",
        "std::max<std::size_t>(cells, 1)",
        "std::min<std::size_t>(cells, 1)",
        "validation",
    ),
]


def passes(copy: Path, subject: str) -> bool:
    build = ["cmake", "--build", copy / "build", "--target", f"test_{subject}"]
    subprocess.run(list(map(str, build)), check=True, stdout=subprocess.DEVNULL)
    test = copy / "build" / "tests" / f"test_{subject}"
    # The pinned counts would catch any change, and so hide a weak test of the law.
    options = ["--abort-after=1", "--test-case-exclude=pinned counts*"]
    # A fault that only makes the sampler hang says nothing of the tests, and ends the script.
    run = subprocess.run([str(test), *options], stdout=subprocess.DEVNULL, timeout=600)
    return run.returncode == 0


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
    faults = [fault for fault in FAULTS if " ".join(sys.argv[1:]) in fault.name]
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch)
        subprocess.run(["git", "clone", "--quiet", str(PROJECT), scratch], check=True)
        options = ["-GNinja", "-DTRANSNN_TESTS=ON", "-DTRANSNN_PROGRAM=OFF", "--log-level=WARNING"]
        options += ["-DCMAKE_UNITY_BUILD=ON"]
        subprocess.run(["cmake", "-S", scratch, "-B", str(copy / "build"), *options], check=True)
        if not all(passes(copy, subject) for subject in {fault.subject for fault in faults}):
            sys.exit("the tests fail without any fault")
        caught = [is_caught(copy, fault) for fault in faults]
    sys.exit(0 if caught and all(caught) else 1)


if __name__ == "__main__":
    main()
