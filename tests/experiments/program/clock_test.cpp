// Spans, the calendar, output.resolution and validate.bounds, as the program takes them.
#include "scratch.hpp"

namespace transnn::test {
namespace {

constexpr const char* ward_by_the_hour = R"(
[network]
links = [["a", "b", 1, 0], ["b", "c", 1, 3], ["a", "c", 1, 20], ["c", "d", 1, 30], ["a", "d", 1, 41]]
time_unit = "hours"
window = "2 h"
calendar = [1, 2, 0]
[model]
process = "seir"
steps = "5 days"
transmission = 0.6
activation = 0.5
recovery = "0.3 per day"
[initial]
nodes = ["a"]
[sampling]
trajectories = 5000
)";

// The rows of `part` are those of `whole`, but for the intervals, which hold for fewer cells.
void check_rows_kept(const std::vector<Row>& whole, const std::vector<Row>& part, int gap) {
  std::map<std::string, double> sums;
  auto kept = part.begin();
  for (const Row& row : whole) {
    for (const char* column : {"incidence", "peaked"}) {
      if (row.contains(column)) sums[column] += number(row, column);
    }
    if (std::stoi(row.at("step")) % gap != 0 && row.at("step") != whole.back().at("step")) continue;
    REQUIRE(kept != part.end());
    for (const auto& [column, cell] : *kept++) {
      if (sums.contains(column)) {
        CHECK(std::stod(cell) == doctest::Approx(sums[column]));
      } else if (!says(column, "lower") && !says(column, "upper")) {
        CHECK(cell == row.at(column));
      }
    }
    sums.clear();
  }
  CHECK(kept == part.end());
}

}  // namespace

TEST_CASE("a resolution keeps rows of every table, and a job can resume at a coarser one") {
  const Scratch scratch;
  scratch.write("ward.toml", ward_by_the_hour);
  CHECK(says(scratch.ok("run ward.toml --out whole").out, "60 steps of 2 h (5 days)"));
  scratch.ok("run ward.toml --set 'output.resolution=14 h' --out part");
  for (const char* file : {"steps.csv", "nodes.csv"}) {
    check_rows_kept(scratch.rows(fs::path("whole") / file), scratch.rows(fs::path("part") / file),
                    7);
  }
  for (const char* figure : {"take_off", "peak_height", "peak_step"}) {
    CHECK(scratch.summary("part")["outbreak"][figure] ==
          scratch.summary("whole")["outbreak"][figure]);
  }
  CHECK(scratch.summary("part")["exact_prevalence"].size() == 10);
  const std::string report = scratch.read("part/report.html");
  scratch.ok("report part");
  CHECK(scratch.read("part/report.html") == report);

  scratch.ok("run ward.toml --trajectories 100 --out later");
  scratch.ok("run ward.toml --set output.resolution=7 --set model.steps=60 --out later --resume");
  scratch.same_tables("later", "part");
  scratch.refused("run ward.toml --set output.resolution=10 --out later --resume",
                  {"counted only every 7 steps"});
}

TEST_CASE("the states of a table resume at a coarser resolution") {
  const Scratch scratch;
  const std::string job =
      "run --set network.generator=stochastic-block --set network.nodes=40 --set "
      "network.mean_degree=4 "
      "--set model.process=sir --set model.infectious_period=3 --transmission 0.2 --steps 13 --set "
      "initial.count=1 "
      "--trajectories 200 ";
  scratch.ok(job + "--set output.resolution=4 --out fresh");
  scratch.ok(job + "--set output.resolution=2 --out later");
  scratch.ok(job + "--set output.resolution=4 --out later --resume");
  scratch.same_tables("later", "fresh");
}

TEST_CASE("a resolution changes no policy's cost") {
  const Scratch scratch;
  const std::string job = "run " + control_job + " --trajectories 500";
  scratch.ok(job + " --out whole");
  scratch.ok(job + " --set output.resolution=4 --out part");
  for (const char* file : {"policies.csv", "policies/transnn/schedule.csv"}) {
    CHECK(scratch.read(fs::path("part") / file) == scratch.read(fs::path("whole") / file));
  }
  check_rows_kept(scratch.rows("whole/policies/transnn/steps.csv"),
                  scratch.rows("part/policies/transnn/steps.csv"), 4);
}

TEST_CASE("without bounds the counts are the same, and no bound or radius is left") {
  const Scratch scratch;
  scratch.ok(quick_run + " --out with");
  scratch.ok(quick_run + " --set validate.bounds=false --set output.nodes=false --out without");
  const Json summary = scratch.summary("without");
  CHECK(summary["checks"].empty());
  CHECK(summary["spectral_radius"].is_null());
  CHECK(summary["final"]["transnn"].is_null());
  CHECK(summary["final"]["prevalence"] == scratch.summary("with")["final"]["prevalence"]);
  scratch.ok("report without");
  CHECK_FALSE(says(scratch.read("without/report.html"), "· spectral radius"));
  scratch.ok("run " + sweep_job + " --trajectories 99 --set validate.bounds=false --out grid");
  CHECK(scratch.rows("grid/sweep.csv").back().at("max_gap").empty());
  scratch.ok("run " + control_job +
             " --trajectories 99 --set validate.bounds=false --out policies");
  scratch.refused("bounds " + plain_job + " --set validate.bounds=false", {"validate.bounds"});
}

TEST_CASE("a sweep takes a range of spans or of chances per day") {
  const Scratch scratch;
  scratch.write("ward.toml", ward_by_the_hour);
  scratch.ok(
      R"(run ward.toml --trajectories 99 --out grid )"
      R"(--set 'sweep.model.steps={ from = "1 day", to = "2 days", count = 3 }' )"
      R"(--set 'sweep.model.recovery={ from = "0.1 per day", to = "0.3 per day", count = 3 }')");
  const Row middle = scratch.rows("grid/sweep.csv").at(4);
  CHECK(middle.at("model.steps") == "36 h");
  CHECK(middle.at("model.recovery") == "0.2 per day");
}

TEST_CASE("clock time that cannot become steps is refused, and many steps get advice") {
  const Scratch scratch;
  scratch.write("ward.toml", ward_by_the_hour);
  scratch.refused("run ward.toml --steps '3 h'", {"1.5 steps of 2 h", "4 h"});
  scratch.refused("run ward.toml --steps '1 year'", {"days or weeks"});
  scratch.refused("run ward.toml --set network.window=5", {"a day has 4.8 steps"});
  scratch.refused("run ward.toml --set network.calendar=1,3", {"end on day 2"});
  scratch.refused("run ward.toml --recovery '0.2 per month'", {"per 30 days"});
  scratch.refused("run ward.toml --set 'model.step_length=1 h'", {"network.window"});
  scratch.refused("run ward.toml --set output.every=9 --set output.resolution=6", {"no multiple"});
  scratch.refused(quick_run + " --set 'output.every=1 day'", {"not known", "model.step_length"});
  const std::string advice = scratch.ok("run ward.toml --steps '1000 days' --dry-run").err;
  CHECK(says(advice, "output.resolution"));
  CHECK(says(advice, "validate.bounds"));
}

}  // namespace transnn::test
