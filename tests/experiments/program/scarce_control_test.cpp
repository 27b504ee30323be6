// [control] with a budget, values by node, risk, a design, a delay and the user's own plans.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "scratch.hpp"

namespace transnn::test {
namespace {

const std::string small_paper = "run paper --trajectories 4096 ";
const std::string quick_policies = "--set control.policies=none,mdp,transnn,ring ";

Row policy_row_of(const Scratch& scratch, const std::string& folder, const std::string& name) {
  for (const Row& row : scratch.rows(folder + "/policies.csv")) {
    if (row.at("policy") == name) return row;
  }
  return {};
}

}  // namespace

TEST_CASE("a budget and values by node serve every policy, and their files agree") {
  const Scratch scratch;
  scratch.write("costs.csv", "node,value\n1,10.5\n2,100\n3,3.25\n4,40\n5,7\n");
  scratch.write("plan.csv", "step,node\n0,2\n0,3\n9,4\n");
  const std::string job =
      small_paper +
      "--set control.policies=none,mdp,transnn,receding,degree,infected,ring,index,own.mine "
      "--set control.own.mine=plan.csv --set control.cost=costs.csv --set control.budget=2 "
      "--set 'control.beta={ 2 = 0.1, default = 0.4 }' --set 'control.dose_cost={ 4 = 2.5 }' "
      "--set control.terminal_cost=30 --set output.capacity=2 --set output.per_trajectory=true ";
  CHECK(says(scratch.ok(job + "--out r").out, "beta by node, c by node"));
  const Json summary = scratch.summary("r");
  CHECK(summary["verdict"] == "consistent");
  CHECK(summary["control"]["cost"].is_null());
  for (const Row& row : scratch.rows("r/policies.csv")) {
    const fs::path folder = "r/policies/" + row.at("policy");
    INFO(folder);
    CHECK(number(row, "lower") <= number(row, "exact"));
    CHECK(number(row, "exact") <= number(row, "upper"));
    CHECK(number(row, "exact") >= summary["control"]["optimum"].get<double>() * (1 - 1e-9));
    if (!row.at("pair").empty()) {
      CHECK(number(row, "exact") <= number(row, "pair"));
      CHECK(number(row, "pair") <= number(row, "transnn"));
    }
    std::vector<double> costs;
    double over = 0;
    for (const Row& one : scratch.rows(folder / "trajectories.csv")) {
      costs.push_back(number(one, "cost"));
      over += number(one, "peak") > 2 ? 1 : 0;
    }
    REQUIRE(costs.size() == 4096);
    std::ranges::sort(costs);
    const double worst = std::accumulate(costs.end() - 204, costs.end(), 0.8 * costs[3891]);
    CHECK(number(row, "q50") == doctest::Approx(costs[2047]).epsilon(5e-5));
    CHECK(number(row, "q95") == doctest::Approx(costs[3891]).epsilon(5e-5));
    CHECK(number(row, "tail_mean") == doctest::Approx(worst / 204.8).epsilon(5e-5));
    CHECK(number(row, "over_capacity") == doctest::Approx(over / 4096));
  }
  scratch.ok(job + "--shard 1/2 --out a");
  scratch.ok(job + "--shard 2/2 --out b");
  scratch.ok("merge a b --out merged");
  scratch.same_tables("r", "merged");
  scratch.ok("run r/experiment.toml --out again");
  scratch.same_tables("r", "again");
  const std::string report = scratch.read("r/report.html");
  scratch.ok("report r");
  CHECK(scratch.read("r/report.html") == report);
  scratch.refused(job + "--set control.dose_cost.4=2 --resume --out r", {"control.dose_cost"});
  scratch.refused(job + "--set control.budget=1 --out x",
                  {"control.own.mine", "2 doses at step 0"});
}

TEST_CASE("under risk the optimum lies above the mean costs, and is compared with none") {
  const Scratch scratch;
  const std::string job = small_paper + quick_policies + "--set control.cost=1 ";
  scratch.ok(job + "--out mean");
  const Outcome outcome = scratch.ok(job + "--set control.risk=0.1 --out risk");
  CHECK_FALSE(says(outcome.out, "is optimal"));
  const Json summary = scratch.summary("risk");
  const Row careful = policy_row_of(scratch, "risk", "mdp");
  const Row plain = policy_row_of(scratch, "mean", "mdp");
  CHECK(summary["verdict"] == "consistent");
  CHECK(summary["policies"][1]["gap"].is_null());
  const double optimum = summary["control"]["optimum"];
  CHECK(optimum > 1.2 * number(careful, "exact"));
  CHECK(number(careful, "exact") > number(plain, "exact"));
  double mean = 0;
  for (const Row& bin : scratch.rows("risk/policies/mdp/costs.csv")) {
    mean += std::exp(0.1 * number(bin, "cost")) * number(bin, "trajectories") / 4096;
  }
  CHECK(std::log(mean) / 0.1 == doctest::Approx(optimum).epsilon(0.1));
}

TEST_CASE("policies are solved on the design, and judged on the experiment's own model") {
  const Scratch scratch;
  const std::string job = small_paper + quick_policies + "--set control.cost=2 ";
  scratch.ok(job + "--out true");
  scratch.ok(job + "--recovery 0.9 --out other");
  const Outcome outcome = scratch.ok(job + "--set control.design.model.recovery=0.9 --out r");
  CHECK_FALSE(says(outcome.out, "is optimal"));
  CHECK(scratch.read("r/policies/mdp/policy.csv") == scratch.read("other/policies/mdp/policy.csv"));
  CHECK(scratch.read("r/nodes.csv") == scratch.read("true/nodes.csv"));
  const Json control = scratch.summary("r")["control"];
  CHECK(control["optimum"].is_null());
  CHECK(control["floor"]["exact"] == scratch.summary("true")["control"]["floor"]["exact"]);
  CHECK(number(policy_row_of(scratch, "r", "mdp"), "exact") >
        1.01 * number(policy_row_of(scratch, "true", "mdp"), "exact"));
  const Outcome swept = scratch.ok(job +
                                   "--set 'sweep.control.design=[{ \"model.recovery\" = 0.9 }]' "
                                   "--set 'sweep.control.delay=[0, 3]' --out s");
  CHECK(says(swept.out, "the expected costs over the points"));
  const std::vector<Row> points = scratch.rows("s/sweep.csv");
  CHECK(points[0].at("cost_mdp") == policy_row_of(scratch, "r", "mdp").at("cost"));
  CHECK(points[1].at("cost_ring_exact").empty());
  CHECK(number(points[1], "cost_ring_lower") > number(points[0], "cost_ring_upper"));
  CHECK(points[1].at("cost_transnn") == points[0].at("cost_transnn"));
  CHECK(scratch.summary("s")["timing"]["solve_seconds"]["mdp"].size() == 2);
  CHECK_FALSE(says(scratch.ok(job + "--set given.final_size=3 --out given").out, "is optimal"));
  scratch.refused(job + "--set control.design.model.steps=4", {"control.design", "4 steps"});
  scratch.refused(job + "--set 'control.design.network.links=[[1, 9, 0.5]]'", {"has the node"});
  scratch.refused(job + "--set model.importation=0.1", {"[control] cannot go with"});
}

TEST_CASE("the example is the first trajectory that lasts without control, or the one asked for") {
  const Scratch scratch;
  for (const char* seed : {"1", "2", "3", "4"}) {
    const std::string job = small_paper + "--set control.policies=none,ring --overwrite --out r " +
                            "--set output.per_trajectory=50 --seed " + seed;
    scratch.ok(job);
    const std::vector<Row> rows = scratch.rows("r/trajectories.csv");
    const auto lasts = [](const Row& row) { return row.at("last_step") == "10"; };
    const auto first = std::ranges::find_if(rows, lasts) - rows.begin();
    CHECK(scratch.summary("r")["control"]["example"] == first);
    scratch.ok(job + " --set output.example=7");
    double cost = 0;
    for (const Row& cell : scratch.rows("r/policies/ring/example.csv")) {
      if (cell.at("step") != "10")
        cost += 100 * number(cell, "infected") + number(cell, "vaccinate");
    }
    CHECK(cost == number(scratch.rows("r/policies/ring/trajectories.csv")[7], "cost"));
  }
}

}  // namespace transnn::test
