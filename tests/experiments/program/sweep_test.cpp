#include "scratch.hpp"

namespace transnn::test {

TEST_CASE("each point of a sweep is that point run alone") {
  const Scratch scratch;
  scratch.ok("sweep " + sweep_job + " --trajectories 5000 --out s");
  CHECK(scratch.read("s/sweep.csv")
            .starts_with("model.recovery,network.seed,prevalence,lower,upper,transnn,"
                         "spectral_radius,max_gap,verdict,"));
  const std::vector<Row> rows = scratch.rows("s/sweep.csv");
  REQUIRE(rows.size() == 6);
  CHECK(rows[2].at("model.recovery") == "0.2");
  for (const Row& row : rows) {
    scratch.ok(fmt::format(
        "run {} --trajectories 5000 --recovery {} --set network.seed={} --overwrite --out alone",
        plain_job, row.at("model.recovery"), row.at("network.seed")));
    scratch.same_tables("alone", "s/points/000" + row.at("point"));
    for (const char* column : {"prevalence", "lower", "upper", "transnn"}) {
      CHECK(row.at(column) == scratch.rows("alone/steps.csv").back().at(column));
    }
  }
  scratch.ok("run s/experiment.toml --threads 5 --out again");
  scratch.same_tables("s", "again");
  scratch.ok("run s/experiment.toml --threads 1 --set output.points=false --out table");
  CHECK(scratch.read("table/sweep.csv") == scratch.read("s/sweep.csv"));
  CHECK(!scratch.has("table/points"));
  scratch.ok("report s/points/0002");
}

TEST_CASE("ranges, files and policies can be swept") {
  const Scratch scratch;
  scratch.write("a.csv", "x,y\ny,z\n");
  scratch.write("b, c.csv", "x,y\ny,z\nz,w\n");
  scratch.write("grid.toml",
                "[model]\nsteps = 4\nrecovery = 0.3\ntransmission = 0.3\n[initial]\nnodes = ['x']\n"
                "[sampling]\ntrajectories = 100\n[control]\nbeta = 0.3\n[sweep]\n"
                "'network.file' = ['a.csv', 'b, c.csv']\n"
                "'control.cost' = { from = 1, to = 100, count = 3, scale = 'log' }\n"
                "'control.policies' = [['none'], ['none', 'mdp']]\n");
  scratch.ok("sweep grid.toml --out s");
  const std::vector<Row> rows = scratch.rows("s/sweep.csv");
  REQUIRE(rows.size() == 12);
  CHECK(rows[2].at("control.cost") == "10");
  CHECK(rows[2].at("cost_mdp").empty());
  CHECK(rows[11].at("network.file") == "b, c.csv");
  CHECK(rows[11].at("nodes") == "4");
  CHECK(rows[11].at("cost_mdp_exact") == scratch.rows("s/points/0012/policies.csv")[1].at("exact"));
  scratch.ok(
      "sweep bound --set 'sweep.model.recovery={from=0.01, to=0.1, count=10}' --trajectories 10 "
      "--out r");
  CHECK(scratch.rows("r/sweep.csv")[2].at("model.recovery") == "0.03");
}

TEST_CASE("a network that the points share is read once") {
  const Scratch scratch;
  scratch.ok(
      "sweep --network <(printf 'a,b\\nb,c\\n') --transmission 0.2 --steps 3 --initial a "
      "--set 'sweep.model.recovery=[0.1, 0.2, 0.3]' --out s");
  CHECK(scratch.rows("s/sweep.csv").size() == 3);
}

TEST_CASE("every point is checked before any runs") {
  const Scratch scratch;
  scratch.refused("sweep bound --set 'sweep.model.recovery=[0.5, 1.5]'", {"1.5"});
  scratch.refused("sweep bound --set 'sweep.initial.count=[1, 2, 99]'", {"99", "point 3"});
  scratch.refused("sweep bound --set 'sweep.model.recovery=[]'", {"at least one"});
  scratch.refused("sweep bound --set 'sweep.model.recovery={from=0, to=1, count=3, scale=\"log\"}'",
                  {"above 0"});
  scratch.refused(
      "sweep bound --set 'sweep.model.recovery={from=0, to=1, count=1000}' "
      "--set 'sweep.sampling.seed={from=1, to=1000, count=1000}'",
      {"100,000"});
}

TEST_CASE("a sweep's verdict is adjusted for its points") {
  const Scratch scratch;
  // One cell, whose bound is an equality. At this confidence each point has a false alarm in about
  // 1 run of 20, so 300 points have none in 1 of a million; the sweep has one in at most 1 of 10.
  scratch.write(
      "one.toml",
      "[network]\nlinks = [['a', 'a', 0.5]]\n[model]\nsteps = 1\n[initial]\nnodes = ['a']\n"
      "[sampling]\ntrajectories = 4096\nconfidence = 0.8\n[validate]\nexact = false\n"
      "[output]\npoints = false\n[sweep]\n'sampling.seed' = { from = 1, to = 300, count = 300 }\n");
  const Outcome outcome = scratch.shell("transnn sweep one.toml --out s");
  double least = 1;
  int violated = 0;
  for (const Row& row : scratch.rows("s/sweep.csv")) {
    least = std::min(least, number(row, "p_value"));
    violated += row.at("verdict") == "violated" ? 1 : 0;
  }
  const Json check = scratch.summary("s")["checks"]["transnn_bound"];
  CHECK(violated > 0);
  CHECK(check["violated_points"] == violated);
  CHECK(check["p_value"].get<double>() == doctest::Approx(std::min(1.0, 300 * least)));
  CHECK(outcome.status == (300 * least < 0.2 ? 3 : 0));

  scratch.write("low.csv", "step,node,value\n1,a,0.4\n");
  CHECK(scratch
            .shell("transnn sweep one.toml --set validate.bound=low.csv --set "
                   "validate.require_bound=true")
            .status == 3);
}

}  // namespace transnn::test
