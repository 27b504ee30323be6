#include <cmath>

#include "scratch.hpp"

namespace transnn::test {
namespace {

const std::string four_nodes = R"(
network.links = [["a", "b"], ["b", "c"], ["c", "a"], ["c", "d"]]
initial.nodes = ["a"]
sampling.trajectories = 5000
[model]
steps = 8
transmission = 0.4
)";

const std::string with_states = four_nodes + R"([model.states]
"<b>,\"H" = { period = [0.5, 0.5], next = "R" }
S = { caught = "E" }
I = { infectivity = 1, period = { distribution = "geometric", mean = 2 }, next = { R = 0.8, "<b>,\"H" = 0.2 } }
E = { period = 1, next = { I = 0.7, A = 0.3 } }
A = { infectivity = 0.5, period = 2, next = "R" }
R = {}
)";

std::vector<std::string> state_names(const Json& summary) {
  std::vector<std::string> names;
  for (const Json& state : summary.at("states")) names.push_back(state.at("name"));
  return names;
}

}  // namespace

TEST_CASE("a table keeps its order and its counts through changes, files, shards and sweeps") {
  const Scratch scratch;
  scratch.write("flu.toml", with_states);
  const std::string job = "flu.toml --set 'model.states.S={caught=\"E\"}' ";
  const Outcome run = scratch.ok("run " + job + "--set model.states.I.period.mean=3 --out r");
  CHECK(says(run.out, "branches"));
  const Json summary = scratch.summary("r");
  CHECK(state_names(summary) == std::vector<std::string>{"<b>,\"H", "S", "I", "E", "A", "R"});
  CHECK(summary.at("checks").at("exact_agreement").at("verdict") == "consistent");
  CHECK(!summary.at("checks").contains("transnn_bound"));
  CHECK(says(scratch.read("r/steps.csv"), R"("in_<b>,""H",in_S,in_I,in_E,in_A,in_R)"));
  const Json& last = summary.at("final");
  const auto share = [&](const char* name) { return last.at(name).get<double>(); };
  CHECK(share("in_I") + share("in_A") == doctest::Approx(share("prevalence")));
  CHECK(share("in_R") + share("in_<b>,\"H") == doctest::Approx(share("immune")));
  CHECK(share("in_S") == doctest::Approx(1 - share("attack")));

  const std::string report = scratch.read("r/report.html");
  scratch.ok("report r");
  CHECK(scratch.read("r/report.html") == report);
  CHECK(!says(report, "<b>,"));
  scratch.ok("run r/experiment.toml --shard 1/2 --out one");
  scratch.ok("run r/experiment.toml --shard 2/2 --out two");
  scratch.ok("merge one two --out merged");
  scratch.same_tables("r", "merged");
  scratch.ok("sweep " + job + "--set 'sweep.model.states.I.period.mean=[2, 3]' --out s");
  scratch.same_tables("r", "s/points/0002");
  scratch.refused("run flu.toml --resume --out r", {"model.states"});
}

TEST_CASE("a bad table or period is refused with its state and its line") {
  const Scratch scratch;
  scratch.write("flu.toml", with_states);
  const auto refused = [&](const std::string& change, const std::vector<std::string>& phrases) {
    scratch.refused("run flu.toml --set '" + change + "'", phrases);
  };
  refused("model.states.A.next=Q", {"model.states.A.next", "unknown state \"Q\""});
  refused("model.states.E.next.I=0.6", {"\"E\"", "add up to 0.9"});
  refused("model.states.R.period=3", {"\"R\" has a period, but no next"});
  refused("model.states.E.next=I", {"flu.toml:13", "\"A\" is never reached"});
  refused("model.states.A.period=\"4 days\"", {"model.states.A.period", "model.step_length"});
  refused("model.states.A.period=2.5", {"model.states.A.period", "5%", "shorter step"});
  refused("model.states.A.period=[0.5, 0.4]", {"model.states.A.period", "add up to 0.9"});
  refused("model.states.I.period.distribution=gamma", {"model.states.I.period has no sd"});
  refused("model.states.I.infectivty=1", {"infectivity"});
  refused("model.recovery=0.2", {"model.recovery does not apply"});
  refused("initial.state=X", {"initial.state", "unknown state"});
  refused("control.beta=0.5", {"model.states cannot go with [control]"});
  scratch.refused("run paper --set model.infectious_period=3", {"cannot go with [control]"});
  scratch.refused("run bound --set model.latent_period=3", {"does not apply to the process sis"});
  scratch.refused("run bound --set model.infectious_period=3 --set model.reinfection=true",
                  {"no reinfection"});
}

TEST_CASE("periods have the renewal and message bounds, and the mean numbers infected") {
  const Scratch scratch;
  scratch.write("sir.toml", four_nodes + "process = 'sir'\ninfectious_period = 12\n");
  scratch.ok("run sir.toml --out r");
  const Json summary = scratch.summary("r");
  for (const char* check : {"renewal_bound", "message_bound"}) {
    CHECK(summary.at("checks").at(check).at("guaranteed") == true);
    CHECK(summary.at("checks").at(check).at("verdict") == "consistent");
  }
  // The period counts in full, though it outlasts the run. The degrees are 2, 2, 3 and 1.
  const double chance = 1 - std::pow(0.6, 12);
  CHECK(summary.at("offspring").at("random_case") == doctest::Approx(2 * chance));
  CHECK(summary.at("offspring").at("reached_case") == doctest::Approx(1.25 * chance));
  CHECK(number(scratch.rows("r/nodes.csv").at(5), "renewal") == doctest::Approx(0.4));
  CHECK(scratch.ok("bounds sir.toml").out.starts_with("step,node,message,renewal\n"));
  scratch.ok("run sir.toml --set model.process=sis --out sis");
  const std::string report = scratch.read("sis/report.html");
  scratch.ok("report sis");
  CHECK(scratch.read("sis/report.html") == report);
}

TEST_CASE("a table that spells out SIR has its counts and its bounds") {
  const Scratch scratch;
  scratch.write("named.toml", four_nodes + "process = 'sir'\nrecovery = 0.25\n");
  scratch.write("table.toml", four_nodes + R"([model.states]
S = { caught = "I" }
I = { infectivity = 1, period = { distribution = "geometric", mean = 4 }, next = "R" }
R = {})");
  scratch.ok("run named.toml --set validate.renewal=true --out named");
  scratch.ok("run table.toml --out table");
  scratch.same_tables("named", "table");
}

}  // namespace transnn::test
