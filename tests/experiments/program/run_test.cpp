#include <cmath>

#include "scratch.hpp"

namespace transnn::test {
namespace {

// a infects b with 0.5, and both recover with 0.25.
const std::string pair_job =
    "run --set 'network.links=[[\"a\", \"b\", 0.5]]' --set network.directed=true --recovery 0.25 "
    "--steps 2 --initial a";

std::string first_line(const std::string& text) { return text.substr(0, text.find('\n')); }

}  // namespace

TEST_CASE("a run writes the probabilities that follow by hand") {
  const Scratch scratch;
  const Outcome outcome = scratch.ok(pair_job + " --out r");
  CHECK(first_line(scratch.read("r/nodes.csv")) ==
        "step,node,infected,probability,lower,upper,transnn,linear,exact,pair");
  CHECK(first_line(scratch.read("r/steps.csv")) ==
        "step,prevalence,lower,upper,transnn,linear,extinct,q05,q50,q95,pair,peaked,in_S,in_I");
  const std::vector<Row> nodes = scratch.rows("r/nodes.csv");
  const std::vector<double> exact = {1, 0, 0.75, 0.5, 0.5625, 1 - 0.625 * 0.625};
  REQUIRE(nodes.size() == exact.size());
  for (std::size_t cell = 0; cell < nodes.size(); ++cell) {
    const Row& row = nodes[cell];
    CHECK(row.at("step") == std::to_string(cell / 2));
    CHECK(row.at("node") == (cell % 2 == 0 ? "a" : "b"));
    CHECK(number(row, "exact") == doctest::Approx(exact[cell]).epsilon(1e-12));
    CHECK(number(row, "transnn") == doctest::Approx(exact[cell]).epsilon(1e-12));
    CHECK(number(row, "probability") == number(row, "infected") / 100'000);
    // The intervals miss in at most 1 run of 1,000.
    CHECK(number(row, "lower") <= exact[cell]);
    CHECK(number(row, "upper") >= exact[cell]);
  }
  CHECK(number(nodes[5], "linear") == doctest::Approx(0.75));
  CHECK(number(nodes[1], "upper") == doctest::Approx(1 - std::pow(0.001 / 12, 1e-5)).scale(0));
  const Json summary = scratch.summary("r");
  CHECK(summary["format"] == 1);
  CHECK(summary["network"]["arcs"] == 1);
  CHECK(summary["spectral_radius"].get<double>() == doctest::Approx(0.75));
  CHECK(summary["checks"].size() == 4);
  CHECK(summary["timing"]["total_seconds"] >= summary["timing"]["sampling_seconds"]);
  for (const char* phrase : {"2 nodes", "Prevalence", "below 1", "consistent", "r/report.html"}) {
    CHECK_MESSAGE(says(outcome.out, phrase), std::string(phrase));
  }
  CHECK(outcome.err.empty());
}

TEST_CASE("threads and SIMD targets change no byte, and a seed does") {
  const Scratch scratch;
  for (const std::string& job : {plain_job + " --steps 80", control_job}) {
    const std::string run = "run " + job + " --trajectories 10001 --overwrite --out ";
    scratch.ok(run + "one --threads 1");
    scratch.ok(run + "five --threads 5 --simd baseline");
    scratch.same_tables("one", "five");
    CHECK(scratch.summary("five")["threads"] == 5);
    scratch.ok(run + "other --seed 2");
    CHECK(scratch.read("one/nodes.csv") != scratch.read("other/nodes.csv"));
    CHECK(scratch.summary("one")["input_hash"] != scratch.summary("other")["input_hash"]);
  }
}

TEST_CASE("experiment.toml and the recorded command repeat a run") {
  const Scratch scratch;
  scratch.write("data/contacts.csv", "time,source,target\n0,7,007\n20,007,x y\n60,7,x y\n");
  scratch.write("data/recovery.csv", "node,value\n7,0.1\n007,0.2\nx y,0.3\n");
  scratch.write(
      "data/ward.toml",
      "\xef\xbb\xbf# A ward\r\n[network]\r\nfile = 'contacts.csv'\r\nwindow = 20\r\n[model]\r\n"
      "transmission = 0.5\r\nrecovery = 'recovery.csv'\r\n[initial]\r\nnodes = [7]\r\n");
  scratch.ok("run data/ward.toml --trajectories 1e3");
  const Json summary = scratch.summary("results/ward");
  CHECK(summary["description"] == "A ward");
  CHECK(summary["settings"]["model"]["steps"] == 4);
  CHECK(scratch.shell(summary["command"]).status == 0);
  scratch.same_tables("results/ward", "results/ward-2");
  scratch.ok("run results/ward/experiment.toml --out again");
  scratch.same_tables("results/ward", "again");
  CHECK(scratch.read("again/experiment.toml") == scratch.read("results/ward/experiment.toml"));
  Json inspected =
      Json::parse(scratch.ok("inspect data/contacts.csv --set network.window=20 --json").out);
  CHECK(inspected.erase("run_needs") == 1);
  CHECK(inspected.erase("groups") == 1);
  CHECK(inspected == summary["network"]);
}

TEST_CASE("a choice on the command line replaces the file's") {
  const Scratch scratch;
  scratch.write("links.txt", "x y\ny z\n");
  scratch.ok("run bound --network links.txt --transmission 0.1 --set initial.count=1 --out r");
  const Json settings = scratch.summary("r")["settings"];
  CHECK(settings["initial"] == Json{{"count", 1}});
  CHECK(!settings["network"].contains("nodes"));
}

TEST_CASE("output.every thins nodes.csv alone") {
  const Scratch scratch;
  scratch.ok("run bound --out all");
  scratch.ok("run bound --set output.every=8 --out thin");
  std::vector<Row> expected = scratch.rows("all/nodes.csv");
  std::erase_if(expected, [](const Row& row) {
    return std::stoi(row.at("step")) % 8 != 0 && row.at("step") != "20";
  });
  CHECK(scratch.rows("thin/nodes.csv") == expected);
  CHECK(scratch.read("thin/steps.csv") == scratch.read("all/steps.csv"));
  CHECK(scratch.summary("thin")["checks"] == scratch.summary("all")["checks"]);
  scratch.ok("run bound --set output.every=1e15 --out ends");
  CHECK(scratch.rows("ends/nodes.csv").size() == 2 * 12);
}

TEST_CASE("a table of many chunks has every row once, in order") {
  const Scratch scratch;
  scratch.ok("run " + plain_job + " --set network.nodes=3000 --steps 44 --trajectories 8 --out r");
  const Outcome rows = scratch.shell(
      "awk -F, 'NR > 1 && $1 * 3000 + $2 != NR - 2 { exit 1 } END { print NR }' r/nodes.csv");
  CHECK(rows.status == 0);
  CHECK(rows.out == "135001\n");
}

TEST_CASE("half_width makes every interval that narrow, and says how many it takes") {
  const Scratch scratch;
  CHECK(says(scratch.ok(pair_job + " --set sampling.half_width=0.01 --out r").err, "takes"));
  double widest = 0;
  for (const Row& row : scratch.rows("r/nodes.csv")) {
    widest = std::max(widest, number(row, "upper") - number(row, "lower"));
  }
  CHECK(widest <= 0.02);
  CHECK(widest > 0.019);
}

TEST_CASE("only a binding violation gives status 3") {
  const Scratch scratch;
  CHECK(says(scratch.ok("run counterexample --out c").out, "not guaranteed"));
  const Json check = scratch.summary("c")["checks"]["transnn_bound"];
  CHECK(check["verdict"] == "violated");
  CHECK(check["guaranteed"] == false);

  scratch.write("low.csv", "step,node,value\n1,b,0.48\n");
  const std::string low = pair_job + " --set validate.exact=false --set validate.bound=low.csv";
  scratch.ok(low + " --out told");
  CHECK(scratch.summary("told")["checks"]["user_bound"]["worst"]["node"] == "b");
  CHECK(scratch.summary("told")["verdict"] == "violated");
  CHECK(scratch.shell("transnn " + low + " --set validate.require_bound=true --out r").status == 3);
  CHECK(scratch.summary("r")["failed"] == true);
  scratch.ok(pair_job + " --set validate.bound=r/nodes.csv --set validate.require_bound=true");
}

TEST_CASE("labels stay text in files and on the terminal") {
  const Scratch scratch;
  scratch.write("odd.toml",
                "[network]\nlinks = [['=1+1', \"a,\\u001b[31m\", 0.5], ['=1+1', 'é', 0.5]]\n"
                "[model]\nsteps = 3\nrecovery = 0.5\n[initial]\nnodes = [\"a,\\u001b[31m\"]\n");
  CHECK(!says(scratch.ok("run odd.toml --out r").out, "\x1b"));
  CHECK(says(scratch.read("r/nodes.csv"), "\n0,'=1+1,"));
  CHECK(!says(scratch.shell("transnn run odd.toml --initial $'\\e[2J'").err, "\x1b"));
  scratch.ok("run r/experiment.toml --out again");
  scratch.same_tables("r", "again");
}

TEST_CASE("transnn bounds writes what is proven, and under the schedule if there is one") {
  const Scratch scratch;
  const std::string bounds = "bounds" + pair_job.substr(3);
  const std::string seir = bounds + " --set model.process=seir --set model.activation=0.5";
  CHECK(first_line(scratch.ok(seir).out) == "step,node,message");
  CHECK(says(first_line(scratch.ok(seir + " --set validate.unproven=true").out), "transnn"));
  scratch.refused(
      "bounds counterexample --set validate.unproven=false --set validate.pair=false --set "
      "model.process=seirs --set model.activation=0.5 --set model.waning=0.5",
      {"no bound is proven", "validate.unproven = true"});

  scratch.write("plan.csv", "step,node\n0,b\n");
  scratch.refused(bounds + " --set control.schedule=plan.csv", {"control.beta"});
  scratch.ok(bounds + " --set control.schedule=plan.csv --set control.beta=0.2 --out b.csv");
  for (const char* column : {"transnn", "linear", "pair"}) {
    CHECK(number(scratch.rows("b.csv").at(3), column) == doctest::Approx(0.5 * 0.2));
  }
}

TEST_CASE("--dry-run and --quiet") {
  const Scratch scratch;
  const std::string plan = scratch.ok("run paper --dry-run").out;
  CHECK((says(plan, "Memory") && says(plan, "Time")));
  CHECK(says(scratch.ok("sweep " + sweep_job + " --dry-run").out, "6 points"));
  // However small the points are, each takes some time.
  const std::string many =
      " --trajectories 1 --threads 1 --dry-run --set 'sweep.sampling.seed={from=1, to=2000, "
      "count=2000}'";
  CHECK(!says(scratch.ok(pair_job + many).out, " ms on"));
  CHECK(scratch.files("").empty());
  const Outcome quiet = scratch.ok(pair_job + " --quiet --set sampling.half_width=0.1");
  CHECK((quiet.out + quiet.err).empty());
}

}  // namespace transnn::test
