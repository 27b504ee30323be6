// Runs and fits that are given tests or counts.
#include <cmath>
#include <csignal>

#include "scratch.hpp"

namespace transnn::test {
namespace {

const std::string observed_ring = R"(
network = { generator = "ring", nodes = 6, mean_degree = 2 }
model = { process = "sir", transmission = 0.3, recovery = 0.25, steps = 8 }
initial.count = 1
sampling.trajectories = 9000
[given]
tests = "tests.csv"
counts = "counts.csv"
)";

void write_observed_ring(const Scratch& scratch, const std::string& more = "") {
  scratch.write("ring.toml", observed_ring + more);
  scratch.write("tests.csv", "step,node,result\n3,1,positive\n4,3,negative\n");
  scratch.write("counts.csv", "step,count\n1,0\n2,1\n3,\n4,2\n");
}

}  // namespace

TEST_CASE("a run that is given observations is checked, sharded, extended and loaded") {
  const Scratch scratch;
  write_observed_ring(scratch, "[scenarios.masks.measures.masks]\ncontacts = 0\nwhen.step = 4\n");
  CHECK(says(scratch.ok("run ring.toml --out whole").out, "2 tests and 3 counts, up to step 4"));
  const Json summary = scratch.summary("whole");
  const Json& likelihood = summary["given"]["log_likelihood"];
  CHECK(likelihood["lower"] < likelihood["exact"]);
  CHECK(likelihood["exact"] < likelihood["upper"]);
  CHECK(summary["given"]["effective_trajectories"] < summary["given"]["trajectories"]);
  CHECK(summary["checks"]["exact_agreement"]["verdict"] == "consistent");
  CHECK(summary["checks"].size() == 2);
  double total = 0;
  for (const Row& row : scratch.rows("whole/first_cases.csv")) total += number(row, "probability");
  CHECK(total == doctest::Approx(1));
  CHECK(scratch.rows("whole/forecast.csv").back().at("step") == "8");
  CHECK(scratch.rows("whole/scenarios/masks/forecast.csv").back().at("q95") == "0");

  for (const char* shard : {"1", "2"}) {
    scratch.ok(fmt::format("run ring.toml --shard {0}/2 --threads {0} --out part{0}", shard));
  }
  scratch.ok("merge part1 part2 --out merged");
  scratch.same_tables("whole", "merged");
  scratch.ok("run ring.toml --trajectories 5001 --out r");
  scratch.ok("run --trajectories 9000 --resume --out r");
  scratch.same_tables("whole", "r");
  const std::string report = scratch.read("whole/report.html");
  scratch.ok("report whole");
  CHECK(scratch.read("whole/report.html") == report);
  scratch.write("counts.csv", "step,count\n1,0\n2,1\n3,\n4,1\n");
  scratch.refused("run --resume --out r", {"given.counts differs"});
}

TEST_CASE("tests and counts are read as people save them") {
  const Scratch scratch;
  write_observed_ring(scratch);
  const std::string run = "run ring.toml --trajectories 2000 --overwrite --out ";
  scratch.ok(run + "clean");
  const auto same = [&](const std::string& tests, const std::string& counts,
                        const std::string& more = "") {
    INFO(tests, counts);
    scratch.write("tests.csv", tests);
    scratch.write("counts.csv", counts);
    scratch.ok(run + "r" + more);
    CHECK(scratch.read("r/nodes.csv") == scratch.read("clean/nodes.csv"));
  };
  same("4 3 -\n3 1 +\n", "4,2\n3,NA\n2,1\n1,0\n");
  same("\xEF\xBB\xBFWard A\r\nResult;ID;Step;Lab\r\nPOS;1;3;x\r\nneg;3;4;y\r\n;2;4;z\r\n",
       ",day,new_cases\n0,1,0.0\n1,2,1.0\n2,3,\n3,4,2.0\n");
  same("date,patient,result\n2024-03-01,1,1\n2024-03-02,3,0\n",
       "Date,Cases\n28/02/2024,0\n29/02/2024,1\n01/03/2024,\n02/03/2024,2\n",
       " --set given.offset=1");
  same("date,kit,patient,result\n2024-03-01 18:00,PCR,1,1\n2024-03-02 09:00,PCR,3,0\n",
       "date,cases,remarks\n2024-02-28 17:00,0,\n2024-02-29 08:00,1,late\n2024-03-01 "
       "08:00,,\n2024-03-02 08:00,2,\n",
       " --set given.offset=1 --set 'model.step_length=1 day'");
  same("time,node,result\n18 h,1,true\n1 day,3,false\n", "hour,count\n6,0\n12,1\n18,\n24,2\n",
       " --set 'model.step_length=6 h'");
}

TEST_CASE("on contacts, a test's date is on the network's clock") {
  const Scratch scratch;
  scratch.write("contacts.csv", "source,target,time\na,b,2024-01-01 09:10\nb,c,2024-01-01 11:30\n");
  scratch.write("tests.csv", "date,time,node,result\n2024-01-01,12:20,c,positive\n");
  const std::string run =
      "run --network contacts.csv --set 'network.window=1 h' --transmission 0.5 --recovery 0 "
      "--initial a --set given.tests=tests.csv --trajectories 100";
  scratch.ok(run + " --out r");
  const Json summary = scratch.summary("r");
  CHECK(summary["observed"]["last_step"] == 3);
  CHECK(summary["observed"]["hidden"] == Json{{"b", 1.0}});
  CHECK(summary["given"]["log_likelihood"]["exact"].get<double>() ==
        doctest::Approx(std::log(0.25)));
  scratch.refused(run + " --set given.offset=1", {"network's clock"});
}

TEST_CASE("what cannot be observed is refused with its row") {
  const Scratch scratch;
  write_observed_ring(scratch);
  const auto refused = [&](const std::string& more, const std::vector<std::string>& phrases) {
    scratch.refused("run ring.toml " + more, phrases);
  };
  refused("--set control.beta=0.5 --set control.cost=2", {"cannot go with [control]"});
  refused("--set given.dispersion=2", {"negative-binomial"});
  refused("--set given.noise=binomial --set given.reporting=2", {"at most 1"});
  refused("--set given.counted=E", {"no state", "incidence"});
  refused("--set scenarios.x.model.recovery=0.5", {"scenario x", "before step 4"});
  refused("--set scenarios.x.measures.y.contacts=0.5", {"measures.y", "step = 4"});
  refused("--steps 3", {"tests.csv:3", "model.steps"});
  scratch.refused("bounds ring.toml", {"not given what was seen"});
  for (const auto& [counts, place] : {std::pair("step,count\n1,0\n2,1.5\n", "counts.csv:3"),
                                      {"step,count\n1,0\n1,1\n", "counts.csv:3"},
                                      {"step,count\n0,1\n", "given.offset"},
                                      {"date,count\n01/02/2024,0\n", "ambiguous"},
                                      {"day,Cumulative cases\n1,0\n", "running totals"},
                                      {"step,cases,deaths\n1,0,0\n", "step,count"}}) {
    scratch.write("counts.csv", counts);
    refused("", {place});
  }
  scratch.write("tests.csv",
                "step,node,result\n0,2,negative\n0,1,positive\n0,4,positive\n0,5,negative\n");
  refused("--set given.counts= --set sampling.particles=256", {"tests.csv:4", "given.specificity"});
}

TEST_CASE("a collapse is named, and a sweep goes on past one") {
  const Scratch scratch;
  write_observed_ring(scratch);
  scratch.write("counts.csv", "step,count\n1,1\n2,1\n3,1\n4,60\n5,2\n");
  const Outcome rare = scratch.ok(
      "run ring.toml --set given.tests= --set network.nodes=60 --set network.mean_degree=6 "
      "--set sampling.particles=512 --trajectories 2048 --out r");
  CHECK(says(rare.err, "counts.csv:5: the filter collapsed"));
  CHECK(scratch.summary("r")["observed"]["doubts"].size() == 1);
  scratch.ok(
      "run ring.toml --set given.counts= --set sampling.particles=256 "
      "--set 'sweep.model.recovery=[0.25, 1]' --transmission 0 --out s");
  const std::vector<Row> points = scratch.rows("s/sweep.csv");
  CHECK(number(points[0], "log_likelihood") ==
        doctest::Approx(std::log(std::pow(0.75, 3) / 6)).epsilon(0.05));
  CHECK(points[1].at("log_likelihood") == "-inf");
  scratch.ok("report s");
}

TEST_CASE("where all nodes are alike, a filter's largest family names no first case") {
  const Scratch scratch;
  const std::string out =
      scratch.ok("run boarding-school --set sampling.particles=512 --trajectories 4096 --out r")
          .out;
  CHECK(says(out, "no node stands out"));
}

TEST_CASE("a fit gives the known posterior, whatever the threads and interruptions") {
  const Scratch scratch;
  // The hub infects 3 of 20 leaves, so the transmission has the law Beta(4, 18).
  std::string links;
  for (int leaf = 1; leaf <= 20; ++leaf) links += fmt::format("hub,{}\n", leaf);
  scratch.write("star.csv", "source,target\n" + links);
  scratch.write("star.toml", R"(
network.file = "star.csv"
model = { process = "sir", recovery = 1, steps = 2 }
initial.nodes = ["hub"]
given = { counts = [[1, 3]], noise = "binomial" }
fit."model.transmission" = { from = 0, to = 1 }
)");
  scratch.ok("fit star.toml --threads 1 --out whole");
  const Row posterior = scratch.rows("whole/fit.csv").at(0);
  // Each margin is four standard errors.
  CHECK(std::abs(number(posterior, "q05") - 0.0678) < 0.012);
  CHECK(std::abs(number(posterior, "q50") - 0.1721) < 0.013);
  CHECK(std::abs(number(posterior, "q95") - 0.3292) < 0.03);
  CHECK(scratch.rows("whole/posterior.csv").size() >= 1000);
  CHECK(std::abs(scratch.summary("whole")["log_evidence"].get<double>() + std::log(21)) < 0.1);
  CHECK(scratch.summary("whole")["observed"]["doubts"].empty());

  scratch.ok("fit star.toml --threads 3 --set sampling.effective_draws=100 --out r");
  const pid_t process =
      scratch.start("exec transnn fit star.toml --resume --checkpoint-every 0.001 --out r");
  pause_seconds(0.05);
  kill(process, SIGKILL);
  scratch.finish(process);
  CHECK(says(scratch.ok("fit star.toml --resume --out r").err, "continuing from"));
  scratch.same_tables("whole", "r");
  const std::string report = scratch.read("r/report.html");
  scratch.ok("report r");
  CHECK(scratch.read("r/report.html") == report);
  scratch.refused("run star.toml --transmission 0.5 --resume --out r", {"another job"});

  const std::string quick = "fit star.toml --set sampling.effective_draws=200 --overwrite --out q ";
  scratch.ok(
      quick +
      R"(--set 'model.step_length=1 day' --set 'fit.model.transmission=["0 per day", "1 per day"]')");
  CHECK(std::abs(number(scratch.rows("q/fit.csv").at(0), "q50") - 0.1721) < 0.03);
  CHECK(says(scratch.ok(quick + "--set fit.model.transmission.to=0.1").out,
             "presses against the upper"));
  CHECK(
      says(scratch
               .ok(quick +
                   "--set 'fit.model.susceptibility={ from = 0.1, to = 100, scale = \"log\" }' "
                   "--set fit.model.transmission.from=0.001 --set fit.model.transmission.scale=log")
               .out,
           "told apart"));
  CHECK(says(scratch.ok(quick + "--set 'fit.model.recovery=[0.1, 1]'").out, "say little about"));
  scratch.ok(quick +
             "--set model.step_length=1h --set model.infectious_period.distribution=geometric "
             "--set 'fit.model.infectious_period.mean=[\"1 h\", \"120 min\"]'");
  CHECK(number(scratch.rows("q/fit.csv").at(1), "q50") == doctest::Approx(90).epsilon(0.1));
  // Each margin is about four standard errors. Only the first of these fits can scale its links.
  const auto median = [&](const std::string& keys) {
    scratch.ok(quick + "--set sampling.effective_draws=500 " + keys);
    return number(scratch.rows("q/fit.csv").at(0), "q50");
  };
  CHECK(std::abs(median("--set 'model.transmission_factor=[0.5]'") - 2 * 0.1721) < 0.036);
  CHECK(std::abs(median("--set fit= --transmission 1 --set 'fit.model.susceptibility=[0, 1]'") -
                 0.1721) < 0.018);
  // With two contacts for each leaf, 1 - (1 - p)^2 has the law Beta(4, 17.5).
  std::string contacts = "source,target,time\n";
  for (int row = 0; row < 40; ++row) contacts += fmt::format("hub,{},{}\n", row / 2, row % 2);
  scratch.write("twice.csv", contacts);
  CHECK(std::abs(median("--network twice.csv --set network.window=2 --steps 1") - 0.0924) < 0.01);
  CHECK(says(scratch.ok(quick + "--dry-run").out, "32 particles"));
  scratch.refused(quick + "--set 'fit.network.seed=[1, 5]'", {"cannot be fitted"});
  scratch.refused(quick + "--set 'fit.model.recovery=[0.5, 2]'", {"between 0 and 1"});
  scratch.refused(quick + "--set fit.model.transmission.scale=log", {"above 0"});
  scratch.refused(quick + "--set 'given.counts=[[1, 22]]'", {"given.counts:1", "21 nodes"});
  const Outcome unmet = scratch.shell("transnn " + quick + "--set 'given.counts=[[1, 21]]'");
  CHECK(unmet.status == 2);
  CHECK(says(unmet.err, "given.counts:1: the model cannot produce"));
  CHECK_FALSE(says(unmet.err, "--resume"));
  CHECK(scratch.shell("test -f q/fit.csv && ! ls -A q | grep partial").status == 0);
}

}  // namespace transnn::test
