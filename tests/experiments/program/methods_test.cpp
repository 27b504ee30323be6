// The pair bound, the floor, the feedback policies and immunity, through the program.
#include <cmath>

#include "scratch.hpp"

namespace transnn::test {
namespace {

const std::string small_seirs =
    "--set network.generator=erdos-renyi --set network.nodes=6 --set network.mean_degree=3 "
    "--set model.process=seirs --transmission 0.4 --recovery 0.3 --set model.activation=0.6 "
    "--set model.waning=0.2 --steps 8 --initial 0 --set initial.immune=0.2 --set control.beta=0.3 "
    "--set control.cost=5";
const std::string index_job = plain_job +
                              " --steps 6 --set control.beta=0.3 --set control.cost=5 "
                              "--set control.policies=none,transnn,ring,index";

}  // namespace

TEST_CASE("the pair bound lies between the exact law and TransNN, with and without sampling") {
  const Scratch scratch;
  CHECK(says(scratch.ok("run bound --out r").out, "% of TransNN's"));
  scratch.ok("bounds bound --out bounds.csv");
  const std::vector<Row> sampled = scratch.rows("r/nodes.csv");
  const std::vector<Row> alone = scratch.rows("bounds.csv");
  REQUIRE(sampled.size() == alone.size());
  for (std::size_t row = 0; row < alone.size(); ++row) {
    CHECK(number(sampled[row], "exact") <= number(sampled[row], "pair") + 1e-9);
    CHECK(number(sampled[row], "pair") <= number(sampled[row], "transnn") + 1e-9);
    CHECK(alone[row].at("pair") == sampled[row].at("pair"));
  }
  scratch.ok("run counterexample --out c");
  const Json checks = scratch.summary("c")["checks"];
  CHECK(checks["transnn_bound"]["verdict"] == "violated");
  CHECK(checks["pair_bound"]["verdict"] == "consistent");
  CHECK(checks["pair_bound"]["guaranteed"] == true);
  scratch.ok("run bound --set validate.pair=false --out without");
  CHECK(!scratch.summary("without")["checks"].contains("pair_bound"));
}

TEST_CASE("a badly balanced path gets the right verdict") {
  const Scratch scratch;
  std::string links = "source,target,weight\n";
  for (int node = 1; node < 3000; ++node) {
    links += fmt::format("{0},{1},0.6\n{1},{0},0.02\n", node - 1, node);
  }
  scratch.write("path.csv", links);
  const Outcome outcome = scratch.ok(
      "run --network path.csv --set network.directed=true --recovery 0.3 --steps 2 --initial 0 "
      "--trajectories 10 --out r");
  CHECK(says(outcome.out, "dies out exponentially"));
  CHECK(scratch.summary("r")["spectral_radius"].get<double>() ==
        doctest::Approx(0.7 + 2 * std::sqrt(0.6 * 0.02)).epsilon(1e-3));
}

TEST_CASE("output.nodes narrows nodes.csv and changes nothing else") {
  const Scratch scratch;
  scratch.ok("run bound --out all");
  scratch.ok("run bound --set output.nodes=false --out none");
  scratch.ok("run bound --set output.nodes=7,3 --out some");
  CHECK(!scratch.has("none/nodes.csv"));
  std::vector<Row> wanted = scratch.rows("all/nodes.csv");
  std::erase_if(wanted,
                [](const Row& row) { return row.at("node") != "3" && row.at("node") != "7"; });
  CHECK(scratch.rows("some/nodes.csv") == wanted);
  for (const std::string folder : {"none", "some"}) {
    CHECK(scratch.read(folder + "/steps.csv") == scratch.read("all/steps.csv"));
    CHECK(scratch.summary(folder)["checks"] == scratch.summary("all")["checks"]);
    scratch.ok("report " + folder);
  }
  scratch.refused("run bound --set output.nodes=nobody", {"output.nodes", "nobody"});
}

TEST_CASE("the floor lies under the optimum, and bounds each policy's excess") {
  const Scratch scratch;
  scratch.ok("run paper --out r");
  const Json control = scratch.summary("r")["control"];
  CHECK(control["floor"]["exact"] <= control["optimum"]);
  for (const Row& policy : scratch.rows("r/policies.csv")) {
    CHECK(number(policy, "excess_at_most") ==
          doctest::Approx(number(policy, "upper") / control["floor"]["lower"].get<double>() - 1));
  }
  CHECK(scratch.has("r/policies/index/prices.csv"));
  scratch.ok("run paper --set control.floor=false --out without");
  CHECK(scratch.summary("without")["control"]["floor"].is_null());
}

TEST_CASE("index and immunity give the same bytes in shards, threads and extensions") {
  for (const std::string& job : {index_job, small_seirs}) {
    const Scratch scratch;
    const std::string command = "run " + job + " --trajectories 9000 ";
    scratch.ok(command + "--out whole");
    scratch.ok(command + "--threads 1 --shard 1/2 --out s1");
    scratch.ok(command + "--threads 3 --simd baseline --shard 2/2 --out s2");
    scratch.ok("merge s1 s2 --out merged");
    scratch.same_tables("whole", "merged");
    scratch.ok(command + "--trajectories 700 --out longer");
    scratch.ok(command + "--resume --out longer");
    scratch.same_tables("whole", "longer");
#ifdef MPIEXEC
    REQUIRE(scratch.shell(on_ranks(2) + command + "--out ranks").status == 0);
    scratch.same_tables("whole", "ranks");
#endif
  }
}

TEST_CASE("the files of a process with immunity agree with each other") {
  const Scratch scratch;
  const Outcome outcome = scratch.ok("run " + small_seirs + " --out r");
  CHECK(!says(outcome.out, "radius"));
  CHECK(scratch.summary("r")["checks"]["ever_agreement"]["verdict"] == "consistent");
  CHECK(scratch.summary("r")["checks"]["transnn_bound"]["guaranteed"] == false);
  const std::vector<Row> steps = scratch.rows("r/steps.csv");
  for (const Row& step : steps) {
    CHECK(number(step, "susceptible") + number(step, "exposed") + number(step, "prevalence") +
              number(step, "immune") ==
          doctest::Approx(1));
  }
  double by_size = 0;
  for (const Row& size : scratch.rows("r/final_size.csv")) {
    by_size += number(size, "infected") * number(size, "trajectories") / 6 / 100'000;
  }
  double by_node = 0;
  for (const Row& cell : scratch.rows("r/nodes.csv")) {
    if (cell.at("step") == "8") by_node += number(cell, "ever") / 6;
  }
  CHECK(by_size == doctest::Approx(number(steps.back(), "attack")));
  CHECK(by_node == doctest::Approx(by_size));
}

TEST_CASE("processes can be swept, and each takes only its own keys") {
  const Scratch scratch;
  scratch.ok("sweep " + plain_job +
             " --set model.waning=0.1 --trajectories 99 --out r "
             "--set 'sweep.model.process=[\"sis\", \"sir\", \"sirs\"]'");
  const std::vector<Row> rows = scratch.rows("r/sweep.csv");
  CHECK(rows.at(0).at("attack").empty());
  CHECK(number(rows.at(1), "attack") > 0.1);
  scratch.refused("run sir --set model.waning=0.1", {"model.waning", "sir"});
  scratch.refused("run bound --set initial.immune=0.1", {"initial.immune", "sis"});
  scratch.refused("run sir --set model.process=seir", {"model.activation"});
  scratch.refused("run sir --set sampling.draws=1", {"sampling.draws"});
  for (const std::string policy : {"mdp", "transnn", "receding", "degree", "index"}) {
    scratch.refused(fmt::format("run {} --set control.policies={}", small_seirs, policy),
                    {"sis only", "immune"});
  }
}

}  // namespace transnn::test
