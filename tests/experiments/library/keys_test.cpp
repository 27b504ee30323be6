#include "settings/keys.hpp"

#include <doctest/doctest.h>

#include "plan/prepare.hpp"
#include "settings/grid.hpp"
#include "settings/settings.hpp"
#include "settings/toml.hpp"
#include "transnn/experiment.hpp"

namespace transnn::program {
namespace {

constexpr std::string_view ward = R"(
network.links = [["a", "b", 1, 0], ["b", "c", 2, 1], ["a", "c", 1, 2], ["c", "d", 1, 3]]
model = { steps = 3, transmission = 0.3, recovery = 0.2 }
initial.nodes = ["a"]
sampling.trajectories = 64
validate.exact = false
)";

// `changes` are lines of an experiment file.
Experiment changed(Experiment experiment, const std::string& changes) {
  if (changes.starts_with("model.states")) set_key(experiment, "model.recovery", {});
  for (const TomlEntry& entry : parse_toml(changes, "changes.toml")) {
    set_key(experiment, entry.name, entry.value);
  }
  return checked_experiment(experiment);
}

Experiment ward_with(const std::string& changes) {
  return changed(parse_experiment(ward, "ward.toml"), changes);
}

Plan plan_of(const Experiment& experiment, std::span<const Axis> sweep = {}) {
  return prepare_plan(experiment, load_source(experiment, memory_limit(), {}), memory_limit(),
                      sweep);
}

struct Trial {
  std::string value;
  std::string setting{};  // What else the key needs.
};

namespace trial {

const std::string seirs = "model = { process = 'seirs', activation = 0.5, waning = 0.5 }";
const std::string control =
    "control = { beta = 0.3, cost = 5, policies = ['schedule'], schedule = { b = [1, 0, 0] } }";
const std::string blocks =
    "network = { generator = 'stochastic-block', nodes = 8, mean_degree = 2 }\ninitial.count = 1";
const std::string tests = "given.tests = [[1, 'b', 'positive']]";
const std::string counts = "given.counts = [[1, 1]]";

const std::map<std::string, Trial> all = {
    {"network.window", {"0.5"}},
    {"network.start", {"-1"}},
    {"network.end", {"2.5"}},
    {"network.calendar", {"[1, 0]", "model.step_length = '6 h'"}},
    {"network.repeat", {"true"}},
    {"model.process", {"'sir'"}},
    {"model.steps", {"2"}},
    {"model.transmission", {"0.4"}},
    {"model.weights", {"'scale'"}},
    {"model.recovery", {"'self-loops'"}},
    {"model.reinfection", {"false"}},
    {"model.activation", {"0.6", seirs}},
    {"model.waning", {"0.6", seirs}},
    {"model.latent_period", {"2", seirs}},
    {"model.infectious_period", {"[0.5, 0.5]"}},
    {"model.immune_period", {"{ distribution = 'gamma', mean = 3, sd = 1 }", seirs}},
    {"model.states", {"{ S = { caught = 'I' }, I = { infectivity = 1 } }"}},
    {"initial.state", {"'E'", seirs}},
    {"validate.renewal", {"true"}},
    {"validate.message", {"false"}},
    {"model.susceptibility", {"{ b = 2 }"}},
    {"model.infectivity", {"{ by = 'block', values = { 1 = 2 } }", blocks}},
    {"model.mixing", {"{ by = 'block', values = { 0 = { 1 = 2 } } }", blocks}},
    {"model.transmission_factor", {"[1, 2]"}},
    {"model.importation", {"0.1"}},
    {"initial.among", {"{ block = 1 }", blocks}},
    {"initial.nodes", {"['b']"}},
    {"initial.probability", {"0.5"}},
    {"initial.count", {"2", "initial.count = 1"}},
    {"initial.immune", {"{ b = 0.5 }", seirs}},
    {"measures", {"{ masks = { contacts = 0.5 } }", "measures.masks.contacts = 0.4"}},
    {"scenarios", {"{ mild.model.recovery = 0.5 }", "scenarios.mild.model.recovery = 0.4"}},
    {"sampling.trajectories", {"65"}},
    {"sampling.half_width", {"0.4"}},
    {"sampling.seed", {"2"}},
    {"sampling.confidence", {"0.9"}},
    {"validate.exact", {"true"}},
    {"validate.bound", {"{ b = [1, 1, 1, nan] }"}},
    {"validate.require_bound", {"true", "validate.bound = { a = [1, 1, 1, 1] }"}},
    {"validate.pair", {"false"}},
    {"validate.bounds", {"false"}},
    {"validate.unproven", {"true"}},
    {"control.beta", {"0.4", control}},
    {"control.cost", {"6", control}},
    {"control.policies", {"['ring']", control}},
    {"control.refine", {"false", control}},
    {"model.step_length", {R"("1 day")"}},
    {"control.look_ahead", {"2", control}},
    {"control.schedule", {"{ b = [0, 1, 0] }", control}},
    {"control.dose_cost", {"{ b = 2 }", control}},
    {"control.terminal_cost", {"3", control}},
    {"control.budget", {"1", control}},
    {"control.risk", {"0.1", control}},
    {"control.delay", {"1", control}},
    {"control.design", {"{ model = { transmission = 0.1 } }", control}},
    {"control.own", {"{ mine = { a = [1, 0, 0] } }", "control = { beta = 0.3, cost = 5 }"}},
    {"output.example", {"3", control}},
    {"control.floor", {"false", control}},
    {"output.every", {"3"}},
    {"output.resolution", {"3"}},
    {"output.per_trajectory", {"true"}},
    {"output.events", {"2"}},
    {"output.curves", {"2"}},
    {"output.groups",
     {"'block'",
      "network = { generator = 'stochastic-block', nodes = 8, mean_degree = 2 }\ninitial.count = "
      "1"}},
    {"output.transmissions", {"true"}},
    {"output.take_off", {"2", seirs}},
    {"given.final_size", {"2"}},
    {"given.tests", {"[[2, 'b', 'positive']]", tests}},
    {"given.sensitivity", {"0.9", tests}},
    {"given.specificity", {"0.9", tests}},
    {"given.detects", {"['S']", tests}},
    {"given.counts", {"[[1, 2]]", counts}},
    {"given.counted", {"'I'", counts}},
    {"given.reporting", {"0.5", counts}},
    {"given.noise", {"'binomial'", counts}},
    {"given.dispersion",
     {"2", counts + "\ngiven.noise = 'negative-binomial'\ngiven.dispersion = 3"}},
    {"given.offset", {"1", counts}},
    {"sampling.particles", {"8", counts}},
    {"sampling.effective_draws", {"10"}},
    {"fit", {"{ 'model.recovery' = [0.1, 0.2] }"}},
    {"output.capacity", {"2", control}},
    {"output.points", {"false"}},
    {"output.nodes", {"['a']"}}};

}  // namespace trial

const std::map<std::string, Trial>& trials() { return trial::all; }

std::vector<double> prevalences(Experiment experiment) {
  set_key(experiment, "sampling.trajectories", 64);
  std::vector<double> means;
  for (const Epidemic& epidemic : run(experiment).epidemics) {
    means.push_back(epidemic.steps.back().prevalence);
    for (const Frequency& peak : epidemic.peak_height)
      means.push_back(static_cast<double>(peak.trajectories));
  }
  return means;
}

// Tables of the user's naming, as deep as scenarios.X.measures.Y.lasts.mean.
std::vector<Key> nested_rows(Value& stored) {
  const auto table = [](std::string_view name, std::vector<Key> parts, Kind kind = Kind::table) {
    Key key{{}, std::string(name), "", kind};
    key.parts = std::move(parts);
    return key;
  };
  const Key lasts =
      table("lasts", {{{.limits = {.least = 1}}, "mean", "", Kind::number}}, Kind::whole);
  Key row = table("scenarios", {table(any_name, {table("measures", {table(any_name, {lasts})})})});
  row.get = [&stored](const Experiment& /*any*/) { return stored; };
  row.set = [&stored](Experiment& /*any*/, const Value& value) { stored = value; };
  return {row};
}

}  // namespace

TEST_CASE("each key moves the part of the fingerprint that its row names") {
  for (const Key& key : keys()) {
    if (key.decides == Decides::network) continue;
    INFO(key.name);
    REQUIRE(trials().contains(key.name));
    const Trial& trial = trials().at(key.name);
    const Experiment before = ward_with(trial.setting);
    const Experiment after = changed(before, key.name + " = " + trial.value);
    const Fingerprint was = plan_of(before).fingerprint;
    const Fingerprint is = plan_of(after).fingerprint;
    CHECK(is.results_hash() != was.results_hash());
    CHECK((is.counts_hash() != was.counts_hash()) == (key.decides == Decides::counts));
    if (key.decides == Decides::results) CHECK(prevalences(after) == prevalences(before));
  }
}

TEST_CASE("a network's keys reach the fingerprint through the network alone") {
  const Fingerprint plain = plan_of(ward_with("")).fingerprint;
  CHECK(differences(plan_of(ward_with("network.directed = true")).fingerprint.both(),
                    plain.both()) == std::vector<std::string>{"the network differs"});
  CHECK(differences(plan_of(ward_with("sampling.seed = 2")).fingerprint.both(), plain.both()) ==
        std::vector<std::string>{"sampling.seed is 2, not 1"});
}

TEST_CASE("keys nest to any depth, under names that the user chooses") {
  Value stored;
  const std::vector<Key> rows = nested_rows(stored);
  Experiment experiment;
  const auto set = [&](const std::string& name, const Value& value) {
    const Key key = find_key(name, {}, rows);
    key.set(experiment, checked_value(key, value, {}));
  };
  for (const TomlEntry& entry : parse_toml("[scenarios.x.measures.y]\nlasts = 3\n", "f", rows)) {
    set(entry.name, entry.value);
  }
  set("scenarios.x.measures.z.lasts.mean", 2.5);
  CHECK(stored == parse_toml_value("{ x.measures = { y.lasts = 3, z.lasts.mean = 2.5 } }", ""));
  CHECK(parse_toml("[sweep]\nscenarios.x.measures.z.lasts.mean = [2, 3]", "f", rows).at(0).name ==
        "sweep.scenarios.x.measures.z.lasts.mean");
  CHECK_THROWS_WITH(set("scenarios.x.measures.z.last", 1), doctest::Contains("did you mean"));
  CHECK_THROWS_WITH(
      set("scenarios.x", parse_toml_value("{ measures.y.lasts.mean = 0 }", "").value_or(Value())),
      "scenarios.x.measures.y.lasts.mean is 0; it must be at least 1");
}

TEST_CASE("one entry of a table is set and swept by its own name") {
  Experiment experiment = ward_with("initial.probability = { a = 0.5 }");
  set_key(experiment, "initial.probability.b", 0.25);
  set_key(experiment, "sweep.initial.probability.c", Value::List{0.1, 0.2});
  const Experiment stored = parse_experiment(toml_text(experiment), "stored.toml");
  Experiment point = point_experiment(stored, stored.sweep, 1);
  point.sweep.clear();
  CHECK(experiment_model(point).initial.probability == std::vector{0.5, 0.25, 0.2, 0.0});
  CHECK_THROWS_WITH(set_key(experiment, "model.recovery.a", 0.5), doctest::Contains("no table"));
  set_key(experiment, "network.columns.time", Value::List{"date", "clock"});
  CHECK(experiment.network.named_columns ==
        std::vector<Column>{{"date", "time"}, {"clock", "time"}});
}

TEST_CASE("a refusal has the place of its key, and only of that") {
  const auto place_of = [](const std::string& lines) -> std::string {
    try {
      run(parse_experiment(std::string(ward) + lines, "ward.toml"));
    } catch (const InputError& error) {
      return error.refusal().place + " " + error.refusal().key;
    }
    return "";
  };
  CHECK(place_of("network.end = -1") == "ward.toml:7 network.end");
  CHECK(place_of("output.nodes = ['z']") == "ward.toml:7 output.nodes");
  CHECK(place_of("output.every = 0") == "ward.toml:7 output.every");
  CHECK(place_of("control.beta = 0.5") == " control.cost");
}

TEST_CASE("the keys for times take spans and dates where the times have a unit") {
  Experiment dated =
      ward_with("network = { window = '12 h', start = 2024-03-30, end = '2024-04-01 12:00' }");
  CHECK_THROWS_WITH(plan_of(dated), doctest::Contains("network.time_unit"));
  set_network(dated,
              parse_network("source,target,time\na,b,2024-03-31\n", "f", {.timezone = "+01:00"}));
  const NetworkKeys resolved = plan_of(dated).experiment.network;
  CHECK(resolved.window == 43'200);
  CHECK(resolved.start == 1'711'753'200);
  CHECK(resolved.end == 1'711'969'200);
  CHECK(plan_of(ward_with("network = { time_unit = 'hours', window = '30 min' }"))
            .experiment.network.window == 0.5);
}

TEST_CASE("a plan or a bound in the experiment itself must have the model's shape") {
  const std::string control =
      "control = { beta = 0.3, cost = 5, policies = ['schedule'], schedule = ";
  const auto doses = [&](const std::string& schedule) {
    return plan_of(ward_with(control + schedule + " }")).problem.value_or(Problem()).schedule;
  };
  CHECK(doses("[[0, 1, 0, 0], [0, 0, 0, 0], [0, true, 0, 0]]") == doses("{ b = [1, 0, 1] }"));
  CHECK(doses("{ b = [1, 0, 1] }")(2, 1) == 1);
  CHECK_THROWS_WITH(doses("[[0, 1, 0]]"), doctest::Contains("needs 3 steps by 4 nodes"));
  CHECK_THROWS_WITH(doses("{ b = [1, 0, 0.5] }"), doctest::Contains("only 0 and 1"));
}

TEST_CASE("the points of a sweep share the time for the exact chain") {
  const Experiment point =
      changed(load_experiment("bound"), "validate.exact = 'auto'\nsampling.trajectories = 64");
  const auto exact_among = [&](std::size_t points) {
    const Axis axis{.key = "sampling.seed", .values = Value::List(points, 1)};
    return plan_of(point, {&axis, 1}).exact;
  };
  CHECK(exact_among(2));
  CHECK_FALSE(exact_among(500));
}

TEST_CASE("a sweep over networks keeps the keys for times for those that have times") {
  const Experiment point = changed(load_experiment("bound"), "network.window = 2");
  const Axis axis{.key = "network.generator", .values = {"erdos-renyi", "activity-driven"}};
  CHECK_FALSE(plan_of(point, {&axis, 1}).experiment.network.window);
  CHECK_THROWS_AS(plan_of(point), InputError);
}

TEST_CASE("the default policies of a large network include ring and index") {
  const Plan plan =
      plan_of(changed(load_experiment("bound"), "control = { beta = 0.3, cost = 5 }"));
  CHECK(plan.experiment.control.policies ==
        std::vector<std::string>{"none", "transnn", "infected", "degree", "ring", "index"});
}

}  // namespace transnn::program
