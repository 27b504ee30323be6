// No false alarm, floor or headline under default settings.
#include "scratch.hpp"

namespace transnn::test {
namespace {

// A source that is nearly always infected feeds 40 nodes, so a rare trajectory costs nothing.
std::string nearly_sure_source() {
  std::string links;
  std::string recovery;
  for (int node = 0; node < 40; ++node) {
    links += fmt::format(R"(["root", "n{}", 0.9], )", node);
    recovery += fmt::format("n{} = 0.5, ", node);
  }
  return fmt::format(R"([network]
links = [{}]
directed = true
[model]
steps = 100
recovery = {{{}root = 0}}
[initial]
probability = {{root = 0.999}}
[control]
beta = 0.3
cost = 1
policies = ["none"]
floor = false
[sampling]
trajectories = 400
[output]
nodes = false
)",
                     links, recovery);
}

// Once in a long while the infection reaches three nodes in which it then lasts.
constexpr std::string_view rare_spillover = R"([network]
links = [["a","b",0.3], ["b","a",0.3], ["b","x",0.0001], ["x","y",1], ["y","x",1], ["y","z",1], ["z","x",1]]
directed = true
[model]
steps = 400
recovery = 0.7
[initial]
nodes = ["a", "b"]
[control]
beta = 0.3
cost = 10
policies = ["none"]
[sampling]
trajectories = 3000
[output]
nodes = false
)";

const std::string triangle =
    R"(run --set 'network.links=[["a","b"],["b","c"],["c","a"],["c","d"]]' )";
const std::string seir =
    triangle +
    "--transmission 0.2 --recovery 0.9 --steps 12 --initial a --trajectories 2000 "
    "--set model.process=seir --set model.activation=0.2 ";

TEST_CASE("rare trajectories raise no alarm of costs, and leave the cost in its interval") {
  const Scratch scratch;
  scratch.write("source.toml", nearly_sure_source());
  scratch.write("spillover.toml", std::string(rare_spillover));
  int approximate_misses = 0;
  for (int seed = 1; seed <= 8; ++seed) {
    CAPTURE(seed);
    scratch.ok(fmt::format("run source.toml --seed {} --out source --overwrite", seed));
    CHECK(scratch.summary("source")["verdict"] == "consistent");
    scratch.ok(fmt::format("run spillover.toml --seed {} --out spillover --overwrite", seed));
    const Row none = scratch.rows("spillover/policies.csv").at(0);
    CHECK(number(none, "lower") <= number(none, "exact"));
    CHECK(number(none, "exact") <= number(none, "upper"));
    approximate_misses += number(none, "approximate_upper") < number(none, "exact") ? 1 : 0;
  }
  CHECK(approximate_misses > 0);
}

TEST_CASE("the summary gives only a guaranteed limit as the least cost") {
  const Scratch scratch;
  for (const std::string exact : {"true", "false"}) {
    const std::string out = scratch
                                .ok("run paper --trajectories 3000 --set control.policies=mdp "
                                    "--overwrite --out run --set validate.exact=" +
                                    exact)
                                .out;
    const std::string phrase = "no policy can cost less than ";
    REQUIRE(says(out, phrase));
    const double limit = std::stod(out.substr(out.find(phrase) + phrase.size()));
    const Json control = scratch.summary("run")["control"];
    CHECK(limit <= control["floor"][exact == "true" ? "exact" : "lower"].get<double>());
    CHECK(limit <= control["optimum"].get<double>());
    CHECK(limit > 0.8 * control["optimum"].get<double>());
  }
}

TEST_CASE("a violation by chance is seldom confirmed, and a true one is") {
  const Scratch scratch;
  const std::string job =
      "--set network.generator=ring --set network.nodes=60 --set network.mean_degree=2 "
      "--transmission 0 --recovery 0.5 --steps 1 --set initial.probability=0.5 --trajectories 4096 "
      "--set validate.pair=false ";
  scratch.ok("sweep " + job +
             "--set sampling.confidence=0.9 --set output.points=false --out chance "
             "--set 'sweep.sampling.seed={from = 1, to = 400, count = 400}'");
  // The bound is an equality here. Chance violates it at up to 20 points, and the retest confirms a
  // tenth of those, so this fails wrongly less than once in 4,000.
  CHECK(scratch.summary("chance")["checks"]["transnn_bound"]["violated_points"] < 9);
  std::string bound = "step,node,value\n";
  for (int node = 0; node < 60; ++node)
    bound += fmt::format("1,{},{}\n", node, node == 7 ? 0.2 : 1);
  scratch.write("bound.csv", bound);
  CHECK(scratch
            .shell("transnn run " + job +
                   "--set validate.bound=bound.csv --set validate.require_bound=true --out wrong")
            .status == 3);
  CHECK(scratch.summary("wrong")["checks"]["user_bound"]["worst"]["node"] == "7");
  CHECK(scratch.summary("wrong")["trajectories"] == 4096);
}

TEST_CASE("the least positive chance of starting raises no alarm") {
  const Scratch scratch;
  for (const std::string cost : {"0.5", "100", "1e100"}) {
    scratch.ok(
        "run paper --trajectories 500 --set initial.probability=5e-324 --overwrite --out run --set "
        "control.cost=" +
        cost);
    CHECK(scratch.summary("run")["verdict"] == "consistent");
  }
}

TEST_CASE("a bound that is not proven is kept in the files, and shown only on request") {
  const Scratch scratch;
  const std::string out = scratch.ok(seir + "--out plain").out;
  CHECK_FALSE(says(out, "VIOLATED"));
  CHECK_FALSE(says(out, "TransNN bound"));
  CHECK(says(out, "Message-passing bound"));
  const Json summary = scratch.summary("plain");
  CHECK(summary["verdict"] == "consistent");
  CHECK(summary["checks"]["transnn_bound"]["verdict"] == "violated");
  CHECK(summary["checks"]["transnn_bound"]["guaranteed"] == false);
  CHECK(says(scratch.read("plain/report.html"), R"(id="verdict" class="consistent")"));
  CHECK(says(scratch.ok(seir + "--set validate.unproven=true --out asked").out, "VIOLATED"));
  scratch.same_tables("plain", "asked");
  CHECK_FALSE(
      says(scratch.ok(seir + "--set 'sweep.sampling.seed=[1, 2]' --out swept").out, "VIOLATED"));
  CHECK(scratch.summary("swept")["verdict"] == "consistent");
  CHECK(scratch.rows("swept/sweep.csv").at(0).at("verdict") == "consistent");
}

TEST_CASE("no share of a gap is given where the gap is sampling noise") {
  const Scratch scratch;
  scratch.ok(
      "sweep --set network.generator=erdos-renyi --set network.nodes=60 --set "
      "network.mean_degree=4 "
      "--recovery 0.2 --steps 30 --set initial.probability=0.1 --trajectories 2048 --out run "
      "--set 'sweep.model.transmission=[0.0005, 0.001, 0.08]'");
  const std::vector<Row> rows = scratch.rows("run/sweep.csv");
  CHECK(rows[0].at("gap_closed").empty());
  CHECK(rows[1].at("gap_closed").empty());
  CHECK(number(rows[2], "gap_closed") > 0);
  CHECK(number(rows[2], "gap_closed") <= 1);
}

TEST_CASE("an attack rate that the last step cuts short comes with the share still running") {
  const Scratch scratch;
  const std::string out = scratch.ok(seir + "--out short").out;
  const Json summary = scratch.summary("short");
  const double running = summary["outbreak"]["still_running"];
  // Some epidemics have exposed nodes only.
  CHECK(running > 1.1 * (1 - summary["final"]["extinct"].get<double>()));
  const std::string clause =
      fmt::format("{:.3g}% of the epidemics are still running", 100 * running);
  CHECK(says(out, clause));
  CHECK(says(scratch.read("short/report.html"), clause));
  CHECK_FALSE(says(scratch.ok(seir + "--set model.steps=400 --out long").out, "still running"));
}

TEST_CASE("SIS has the distribution of its peak") {
  const Scratch scratch;
  scratch.ok(triangle +
             "--transmission 1 --recovery 0 --steps 4 --initial a --trajectories 100 --out run");
  CHECK(scratch.read("run/peak_height.csv") == "infected,trajectories\n4,100\n");
  CHECK(scratch.rows("run/steps.csv").at(2).at("peaked") == "1");
  CHECK(scratch.summary("run")["outbreak"]["peak_step"]["value"] == 2);
}

TEST_CASE("a report names files without their folders") {
  const Scratch scratch;
  scratch.shell("mkdir -p 'secret plan/one' 'secret plan/two'");
  for (const std::string folder : {"one", "two"})
    scratch.write("secret plan/" + folder + "/ward.csv", "source,target\na,b\nb,b\n");
  scratch.write("secret plan/rates.csv", "node,value\na,0.1\nb,0.2\n");
  const std::string root = (scratch / "secret plan").string();
  const std::string job = fmt::format(
      "--transmission 0.1 --steps 2 --initial a --trajectories 100 --set "
      "'model.recovery={}/rates.csv' ",
      root);
  scratch.ok(fmt::format("run {0} --network '{1}/one/ward.csv' --out '{1}/run'", job, root));
  scratch.ok(fmt::format(
      R"(sweep {0} --set 'sweep.network.file=["{1}/one/ward.csv", "{1}/two/ward.csv"]' --out '{1}/sweep')",
      job, root));
  scratch.ok(fmt::format("run '{0}/run/experiment.toml' --out '{0}/again'", root));
  for (const std::string folder : {"run", "sweep", "again"}) {
    CAPTURE(folder);
    const std::string page = scratch.read("secret plan/" + folder + "/report.html");
    CHECK(says(page, "ward.csv"));
    CHECK(says(page, "rates.csv"));
    CHECK_FALSE(says(page, "secret"));
    CHECK_FALSE(says(page, fs::path(root).parent_path().string()));
  }
}

}  // namespace
}  // namespace transnn::test
