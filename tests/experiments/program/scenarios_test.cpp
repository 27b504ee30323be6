#include "scratch.hpp"

namespace transnn::test {
namespace {

// The infection runs down a path for certain, one node a step.
const std::string certain_path = R"(
network.links = [["a", "b"], ["b", "c"], ["c", "d"], ["d", "e"]]
network.node_list = "people.csv"
model = { process = "sir", steps = 6, transmission = 1, recovery = 1 }
initial.nodes = ["a"]
sampling.trajectories = 500
)";

void write_path_study(const Scratch& scratch, const std::string& tables) {
  scratch.write("people.csv", "node,ward,age\na,A,30\nb,A,20\nc,B,50\nd,B,80\ne,B,40\n");
  scratch.write("study.toml", certain_path + tables);
}

std::vector<std::string> column_of(const std::vector<Row>& rows, const std::string& name) {
  std::vector<std::string> cells;
  cells.reserve(rows.size());
  for (const Row& row : rows) cells.push_back(row.at(name));
  return cells;
}

using Column = std::vector<std::string>;

const std::string scenario_job =
    "run measures --set network.nodes=60 --set network.blocks=4 --steps 20 "
    "--set scenarios.vaccines.measures.vaccine.budget=9 --set validate.bounds=false";

}  // namespace

TEST_CASE("each scenario averts and covers what its measures must") {
  const Scratch scratch;
  write_path_study(scratch, R"(
output.capacity = 0
[scenarios.vaccine.measures.shot]
susceptibility = 0
budget = 1
order = "age"
[scenarios.apart.measures.wards]
contacts = 0
links = { between = "ward" }
when = { step = 1 }
lasts = 2
[scenarios."idle 0.5".measures.late]
when = { state = "I", at_least = 2 }
contacts = 0
[scenarios.traced.measures.wards]
when = { contact_enters = "I" }
who = { ward = "B" }
susceptibility = 0
[scenarios.elsewhere.initial]
nodes = ["e"]
)");
  const std::string out = scratch.ok("run study.toml --out r").out;
  const std::vector<Row> rows = scratch.rows("r/scenarios.csv");
  CHECK(column_of(rows, "scenario") ==
        Column{"baseline", "vaccine", "apart", "idle 0.5", "traced", "elsewhere"});
  CHECK(column_of(rows, "attack") == Column{"1", "0.6", "0.4", "1", "0.4", "1"});
  CHECK(column_of(rows, "averted") == Column{"0", "0.4", "0.6", "0", "0.6", "0"});
  CHECK(column_of(rows, "infections") == Column{"5", "3", "2", "5", "2", "5"});
  CHECK(column_of(rows, "covered_shot") == Column{"0", "6", "0", "0", "0", "0"});
  CHECK(column_of(rows, "covered_wards") == Column{"0", "0", "10", "0", "5", "0"});
  CHECK(column_of(rows, "over_capacity") == Column(6, "1"));
  CHECK(scratch.read("r/scenarios/vaccine/measures/shot.csv") == "rank,node\n1,d\n");
  CHECK(says(out, "vaccine averts 2 cases"));
  CHECK(says(out, "late never fired"));
  CHECK(says(out, "apart from traced"));
  CHECK(scratch.read("r/scenarios/idle 0.5/nodes.csv") != "");
  CHECK(scratch.read("r/scenarios/baseline/nodes.csv") == scratch.read("r/nodes.csv"));
  for (const std::string folder : {"r", "r/scenarios/baseline", "r/scenarios/vaccine"}) {
    const std::string report = scratch.read(folder + "/report.html");
    scratch.ok("report " + folder);
    CHECK(scratch.read(folder + "/report.html") == report);
  }
  scratch.ok("run r/experiment.toml --out again");
  scratch.same_tables("r", "again");
  scratch.ok("run study.toml --set scenarios= --out r --overwrite");
  CHECK(!scratch.has("r/scenarios"));
}

TEST_CASE("a scenario joins, replaces and removes the experiment's keys and measures") {
  const Scratch scratch;
  write_path_study(scratch, R"(
[measures.close]
when = { enters = "I", at_least = 2, per = "ward" }
contacts = 0
[scenarios]
sooner.measures.close.when.at_least = 1
timed.measures.close.when = { step = 2 }
open.measures.close = false
mild.measures.close.contacts = false
slow.model = { infectious_period = 2 }
table.model.states = { S.caught = "I", I.infectivity = 1 }
)");
  scratch.ok("run study.toml --out r");
  const std::vector<Row> rows = scratch.rows("r/scenarios.csv");
  CHECK(column_of(rows, "attack") == Column{"0.4", "0.2", "0.6", "1", "1", "0.4", "0.4"});
  CHECK(column_of(rows, "infections") == Column{"2", "1", "3", "5", "5", "4", "11"});
  CHECK(number(rows[3], "averted_upper") < 0);
}

TEST_CASE("days_NAME counts only the days with contacts") {
  const Scratch scratch;
  scratch.write("study.toml", R"(
[network]
links = [["a", "b", 1, 0], ["a", "b", 1, 18]]
time_unit = "hours"
window = 6
calendar = [1, 0, 1]
[model]
steps = "5 days"
transmission = 0.5
recovery = 0.1
[initial]
count = 1
[measures.closure]
when = { step = "12 h" }
lasts = "4 days"
)");
  scratch.ok("run study.toml --trajectories 10 --out r");
  const Row row = scratch.rows("r/scenarios.csv").front();
  CHECK(number(row, "covered_closure") == 2 * 16);
  CHECK(number(row, "days_closure") == 2 * 2.5);
}

TEST_CASE("days_NAME leaves out the days on which only a layer without times acts") {
  const Scratch scratch;
  scratch.write("home.csv", "a,b\n");
  scratch.write("school.csv", "time,source,target\n0,a,c\n30,b,c\n");
  scratch.write("study.toml", R"(
network = { layers.home = "home.csv", layers.school = "school.csv", time_unit = "hours", window = 6, calendar = [1, 0, 2] }
model = { steps = "6 days", transmission = 0.5, recovery = 0.1 }
initial.count = 1
measures.closure = { contacts = 0, links = ["school"] }
)");
  scratch.ok("run study.toml --trajectories 10 --out r");
  CHECK(number(scratch.rows("r/scenarios.csv").front(), "days_closure") == 3 * 4);
}

TEST_CASE("tracing finds the contacts along which nobody can be infected") {
  const Scratch scratch;
  write_path_study(scratch, R"(
[scenarios]
silent = { model.transmission = 0, measures.traced.when.contact_enters = "I" }
immune = { model.susceptibility = 0, measures.traced.when.contact_enters = "I" }
)");
  scratch.ok("run study.toml --out r");
  const std::vector<Row> rows = scratch.rows("r/scenarios.csv");
  CHECK(column_of(rows, "attack") == Column{"1", "0.2", "0.2"});
  CHECK(column_of(rows, "covered_traced") == Column{"0", "6", "6"});
}

TEST_CASE("SIS with importation has scenarios, though no take-off") {
  const Scratch scratch;
  write_path_study(scratch, "[scenarios.shut.measures.all]\nsusceptibility = 0\n");
  scratch.ok("run study.toml --set model.process=sis --set model.importation=1 --out r");
  const std::vector<Row> rows = scratch.rows("r/scenarios.csv");
  CHECK(column_of(rows, "take_off_upper") == Column{"", ""});
  CHECK(column_of(rows, "infections") == Column{"26", "1"});
}

TEST_CASE("a bad measure or scenario is refused by its name and line") {
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"measures.m.when = { enters = 'X' }", "measures.m.when.enters is \"X\""},
      {"measures.m.links = ['home']", "measures.m.links"},
      {"measures.m.who = { role = 'A' }", "measures.m.who"},
      {"measures.m.when = { state = 'I', per = 'class' }", "measures.m.when.per"},
      {"measures.m.contacts = -1", "measures.m.contacts is -1"},
      {"measures.m.contact = 1", "did you mean contacts"},
      {"measures.m = { budget = 1, when.enters = 'I' }", "measures.m.budget needs"},
      {"measures.m.order = 'degree'", "without a budget"},
      {"measures.m = { budget = 1, order = 'degre' }", "did you mean degree"},
      {"measures.m.when = { step = 1, enters = 'I' }", "exactly one"},
      {"measures.m.when = { step = 1, found = 0.5 }", "does not go with step"},
      {"measures.m.when = { state = 'I' }", "lacks at_least"},
      {"measures.m.when = 'I'", "measures.m.when is \"I\""},
      {"measures.m.lasts = '1 day'", "measures.m.lasts"},
      {"measures.'a/b'.contacts = 0", "unfit for a file"},
      {"measures = { m = {}, M = {} }", "but for its case"},
      {"measures.m = {}\ncontrol = { beta = 0.5, cost = 1 }", "[control]"},
      {"scenarios.Baseline = {}", "the experiment itself"},
      {"scenarios.s.model.steps = 7", "in the scenario s, model.steps"},
      {"scenarios.s.model.activation = 0.5", "in the scenario s, model.activation"},
      {"scenarios.s.sampling.seed = 2", "unknown key scenarios.s.sampling"},
      {"scenarios.s.measures.m = false", "no such measure"},
      {"scenarios.s.measures.m.who = ['z']", "in the scenario s, measures.m.who"}};
  const Scratch scratch;
  for (const auto& [lines, phrase] : faults) {
    write_path_study(scratch, lines);
    scratch.refused("run study.toml --out r", {"study.toml:7", phrase});
  }
}

TEST_CASE("scenarios have the same files from shards, ranks and resuming") {
  const Scratch scratch;
  const std::string run = scenario_job + " --trajectories 4200";
  scratch.ok(run + " --out whole");
  scratch.ok(run + " --shard 1/2 --out one");
  scratch.ok(run + " --shard 2/2 --out two");
  scratch.ok("merge two one --out merged");
  scratch.same_tables("whole", "merged");
  scratch.ok(scenario_job + " --trajectories 77 --out resumed");
  scratch.refused(
      run + " --resume --out resumed --set scenarios.closure.measures.close_block.lasts=9",
      {"scenarios.closure differs"});
  scratch.refused(run + " --resume --out resumed --set output.curves=3",
                  {"another job: output.curves is 3"});
  scratch.ok(run + " --resume --out resumed");
  scratch.same_tables("whole", "resumed");
#ifdef MPIEXEC
  REQUIRE(scratch.shell(on_ranks(2) + run + " --out ranks").status == 0);
  scratch.same_tables("whole", "ranks");
#endif
}

TEST_CASE("a sweep over a budget gives its curve, and keeps each point's scenarios") {
  const Scratch scratch;
  write_path_study(scratch, R"(
[scenarios.plan.measures.shot]
susceptibility = 0
order = "plan.csv"
[sweep]
scenarios.plan.measures.shot.budget = { from = 0, to = 3, count = 4 }
)");
  scratch.write("plan.csv", "rank,node\n1,e\n2,d\n3,b\n");
  CHECK(says(scratch.ok("run study.toml --out r").out, "plan averts 0 to 4 cases"));
  const std::vector<Row> rows = scratch.rows("r/sweep.csv");
  CHECK(column_of(rows, "averted_plan") == Column{"0", "0.2", "0.4", "0.8"});
  CHECK(column_of(rows, "covered_shot_in_plan") == Column{"0", "6", "12", "18"});
  CHECK(scratch.read("r/points/0003/scenarios/plan/measures/shot.csv") == "rank,node\n1,e\n2,d\n");
  const std::string report = scratch.read("r/report.html");
  scratch.ok("report r");
  CHECK(scratch.read("r/report.html") == report);
  scratch.ok("report r/points/0001/scenarios/plan");
  CHECK(!says(scratch.ok("run --resume --out r").err, "written again"));
  scratch.write("plan.csv", "rank,node\n1,d\n2,e\n3,b\n");
  scratch.refused("run --resume --out r", {"another job"});
}

}  // namespace transnn::test
