#include "scratch.hpp"

namespace transnn::test {
namespace {

// The infection runs down a directed path for certain.
const std::string spreading_path = R"(
network = { links = [["a", "b"], ["b", "<i>c"], ["<i>c", "d"]], directed = true, node_list = "wards.csv" }
model = { process = "sir", steps = 6, transmission = 1, recovery = 1 }
output.groups = "ward"
)";

// A vaccine that does not last has no search, so this is quick.
const std::string raced_job =
    "run vaccines --set network.nodes=60 --set network.blocks=2 --trajectories 9000 "
    "--set scenarios.best.measures.vaccine.lasts=50 ";

void write_spreading_path(const Scratch& scratch) {
  scratch.write("wards.csv", "node,ward\na,A\nb,A\n<i>c,B\nd,B\n");
  scratch.write("path.toml", spreading_path);
}

}  // namespace

TEST_CASE("spreaders ranks nodes and groups, and its folder repeats and reports itself") {
  const Scratch scratch;
  write_spreading_path(scratch);
  const std::string out = scratch.ok("spreaders path.toml --out r").out;
  CHECK(says(out, "settle every node's rank"));
  const std::map<std::string, double> sizes = {{"a", 4}, {"b", 3}, {"<i>c", 2}, {"d", 1}};
  const std::vector<Row> rows = scratch.rows("r/spreaders.csv");
  REQUIRE(rows.size() == 4);
  for (const Row& row : rows) {
    const double size = sizes.at(row.at("node"));
    CHECK((number(row, "lower") <= size && size <= number(row, "upper")));
    CHECK(number(row, "best_rank") == 5 - size);
    CHECK(number(row, "worst_rank") == 5 - size);
    CHECK(number(row, "degree") == (size > 1 ? 1 : 0));
  }
  CHECK(number(scratch.rows("r/spreader_groups.csv").at(0), "size") ==
        doctest::Approx(3.5).epsilon(0.01));
  CHECK(scratch.summary("r")["top_nodes"][0]["node"] == "a");
  const std::string report = scratch.read("r/report.html");
  CHECK_FALSE(says(report, "<i>c"));
  scratch.ok("report r");
  CHECK(scratch.read("r/report.html") == report);
  CHECK_FALSE(
      says(scratch.ok("spreaders r/experiment.toml --threads 1 --out again").err, "leaves out"));
  scratch.same_tables("r", "again");
  scratch.refused("spreaders path.toml --out r", {"--overwrite"});
  scratch.ok("run path.toml --initial a --out r --overwrite");
  CHECK_FALSE(scratch.has("r/spreaders.csv"));
}

TEST_CASE("spreaders says why it samples forward, and what it leaves out or refuses") {
  const Scratch scratch;
  write_spreading_path(scratch);
  const std::string waning = "spreaders path.toml --set model.process=sirs --set model.waning=0.1 ";
  const Outcome outcome = scratch.ok(waning + "--set initial.count=2 --trajectories 402 --out r");
  CHECK(says(outcome.out, "sampled forward, 100 epidemics from each node, since"));
  CHECK(says(outcome.err, "leaves out initial.count"));
  CHECK(scratch.summary("r")["method"] == "forward");
  CHECK(says(scratch.ok(waning + "--dry-run").out, "each node alone"));
  scratch.refused(waning + "--trajectories 3", {"each of the 4 nodes", "400"});
  scratch.refused(waning + "--set given.final_size=2", {"given.final_size does not apply"});
  scratch.refused(waning + "--set 'sweep.model.recovery=[0.1, 1]'", {"is swept"});
  const Outcome swept = scratch.ok(
      "spreaders path.toml --out swept --set measures.v.susceptibility=0 "
      "--set 'sweep.measures.v.budget=[1, 2]' --set 'sweep.initial.count=[1, 2]'");
  CHECK(says(swept.err, "leaves out measures.v"));
  scratch.ok("spreaders path.toml --out plain");
  CHECK(scratch.read("swept/spreaders.csv") == scratch.read("plain/spreaders.csv"));
  scratch.refused(waning + "--resume", {"does not apply"});
}

TEST_CASE("a best order has a floor, and is told in the summary") {
  const Scratch scratch;
  write_spreading_path(scratch);
  const std::string job =
      "run path.toml --initial a --trajectories 100 --set 'measures.shot={ susceptibility = 0, "
      "budget = 1, order = \"best\", who = { ward = \"B\" } }' ";
  const std::string out = scratch.ok(job + "--out r").out;
  CHECK(says(out, "Best order"));
  CHECK(scratch.rows("r/measures/shot.csv").at(0).at("node") == "<i>c");
  const Json shot = scratch.summary("r")["measures"]["shot"];
  CHECK(shot["choice"]["averted"]["value"] == 2);
  CHECK(shot["floor"]["value"].get<double>() == doctest::Approx(2).epsilon(0.01));
  CHECK(shot["floor"]["lower"] <= 2);
  CHECK(number(scratch.rows("r/scenarios.csv").at(0), "proven_floor_shot") > 1.9);
  scratch.refused(job + "--set measures.shot.order=degree --out r --resume", {"the order of shot"});
  // The floor would be that of another model, once the later measure has its nodes.
  scratch.ok(job +
             "--set 'measures.mask={ contacts = 0, budget = 1, order = \"best\" }' --out two");
  CHECK_FALSE(scratch.summary("two")["measures"]["shot"].contains("floor"));
}

TEST_CASE("a best order is the same in shards, on ranks and after resuming") {
  const Scratch scratch;
  CHECK(says(scratch.ok(raced_job + "--out whole").out, "were raced"));
  CHECK_FALSE(scratch.summary("whole/scenarios/best")["measures"]["vaccine"].contains("floor"));
  scratch.ok(raced_job + "--shard 1/2 --out one");
  scratch.ok(raced_job + "--shard 2/2 --threads 1 --out two");
  scratch.ok("merge one two --out merged");
  scratch.same_tables("whole", "merged");
#ifdef MPIEXEC
  CHECK(scratch.shell(on_ranks(2) + raced_job + "--out ranks").status == 0);
  scratch.same_tables("whole", "ranks");
#endif
  scratch.ok("run --resume --out merged --trajectories 10000");
  CHECK(scratch.summary("merged")["scenarios"]["best"]["measures"]["vaccine"]["choice"] ==
        scratch.summary("whole")["scenarios"]["best"]["measures"]["vaccine"]["choice"]);
}

}  // namespace transnn::test
