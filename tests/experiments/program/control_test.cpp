#include "scratch.hpp"

namespace transnn::test {

TEST_CASE("policies are written side by side, and agree with their own files") {
  const Scratch scratch;
  const Outcome outcome = scratch.ok("run " + control_job + " --out r");
  CHECK(scratch.read("r/policies.csv")
            .starts_with("policy,cost,lower,upper,exact,transnn,infections,vaccinations,pair,"
                         "excess_at_most,approximate_lower,approximate_upper,approximate_excess,"
                         "q50,q95,tail_mean,over_capacity,"));
  const std::vector<Row> policies = scratch.rows("r/policies.csv");
  REQUIRE(policies.size() == 6);
  const Json summary = scratch.summary("r");
  const double optimum = summary["control"]["optimum"];
  CHECK(summary["control"]["best"] == "mdp");
  CHECK(summary["checks"]["cost_order"]["verdict"] == "consistent");
  for (const Row& row : policies) {
    const std::string name = row.at("policy");
    const fs::path folder = "r/policies/" + name;
    INFO(name);
    CHECK(says(outcome.out, "\n" + name + " "));
    // The intervals miss in at most 1 run of 1,000.
    CHECK(number(row, "lower") <= number(row, "exact"));
    CHECK(number(row, "exact") <= number(row, "upper"));
    CHECK(number(row, "exact") >= optimum * (1 - 1e-9));
    const bool fixed = name == "none" || name == "transnn" || name == "degree";
    CHECK(row.at("transnn").empty() != fixed);
    double infections = 0;
    double exact_cost = 0;
    for (const Row& cell : scratch.rows(folder / "nodes.csv")) {
      CHECK(cell.at("transnn").empty() != fixed);
      if (cell.at("step") == "10") continue;
      infections += number(cell, "probability");
      exact_cost += 100 * number(cell, "exact");
    }
    for (const Row& cell : scratch.rows(folder / "vaccinations.csv")) {
      exact_cost += number(cell, "probability");
    }
    CHECK(infections == doctest::Approx(number(row, "infections")));
    CHECK(exact_cost == doctest::Approx(number(row, "exact")));
  }
  CHECK(policies[2].at("vaccinations") == policies[5].at("vaccinations"));
  const Json& found = summary["control"]["conservatism"];
  CHECK(found["covered"].get<double>() * found["mdp_vaccinations"].get<double>() +
            found["added"].get<double>() ==
        doctest::Approx(number(policies[2], "vaccinations")));
  CHECK(scratch.read("r/policies/transnn/schedule.csv")
            .starts_with("step,node,vaccinate,p,s,lambda,delta_h,on_boundary\n0,1,"));
  // Node 1 alone starts infected, which is state 1.
  CHECK(number(scratch.rows("r/policies/mdp/policy.csv").at(1), "value") ==
        doctest::Approx(optimum));
}

TEST_CASE("example.csv is the first trajectory, with the policy's actions") {
  const Scratch scratch;
  scratch.ok("run " + control_job + " --set control.beta=0.8 --trajectories 1 --out r");
  for (const Row& policy : scratch.rows("r/policies.csv")) {
    double cost = 0;
    for (const Row& cell : scratch.rows("r/policies/" + policy.at("policy") + "/example.csv")) {
      if (cell.at("step") != "10")
        cost += 100 * number(cell, "infected") + number(cell, "vaccinate");
    }
    CHECK(cost == number(policy, "cost"));
  }
}

TEST_CASE("a policy's counts do not depend on the others, and its schedule reads back") {
  const Scratch scratch;
  scratch.ok("run " + control_job + " --out all");
  scratch.ok(
      "run paper --set control.policies=schedule,infected --out two "
      "--set control.schedule=all/policies/transnn/schedule.csv");
  scratch.same_tables("all/policies/infected", "two/policies/infected");
  CHECK(scratch.read("two/policies/schedule/nodes.csv") ==
        scratch.read("all/policies/transnn/nodes.csv"));
  CHECK(scratch.read("two/nodes.csv") == scratch.read("all/policies/none/nodes.csv"));
  CHECK(!scratch.has("two/policies/none"));
}

TEST_CASE("the edges of control give no NaN") {
  const Scratch scratch;
  for (const char* edge : {"--set control.beta=0", "--set control.beta=1", "--set control.cost=0",
                           "--steps 1", "--transmission 1 --recovery 0", "--set initial.count=2",
                           "--set validate.exact=false", "--set initial.probability=0"}) {
    const Outcome outcome =
        scratch.ok("run " + control_job + " --trajectories 500 --overwrite --out r " + edge);
    CHECK(!says(outcome.out, "nan"));
    CHECK(scratch.shell("grep -rqi --include='*.csv' nan r").status == 1);
  }
}

TEST_CASE("a large MDP policy is compressed") {
  const Scratch scratch;
  scratch.ok("run " + plain_job +
             " --set network.nodes=13 --steps 2 --set control.beta=0.3 "
             "--set control.cost=100 --set control.policies=mdp --trajectories 100 --out r");
  const std::vector<Row> states = scratch.rows("r/policies/mdp/policy.csv.gz");
  REQUIRE(states.size() == 8192);
  CHECK(states.back().at("state") == "8191");
}

}  // namespace transnn::test
