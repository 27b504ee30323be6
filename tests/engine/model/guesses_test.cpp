// No model rests on a setting that neither the data nor the user gave.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "transnn/make_model.hpp"
#include "transnn/network_file.hpp"

using namespace transnn;

namespace {

const std::string timed = "source,target,time\n";
const std::string spells = "source,target,start,end\n";

Network network_of(const std::string& text, const ReadOptions& options = {}) {
  return parse_network(text, "f", options).network;
}

Model model_as_given(const Network& network, ModelSettings settings) {
  if (settings.initial.probability.empty()) settings.initial = initial_probability(network, 0.5);
  return make_model(network, settings);
}

Model model_of(const std::string& text, ModelSettings settings = {},
               const ReadOptions& options = {}) {
  settings.transmission = 0.5;
  settings.recovery = {0.1};
  return model_as_given(network_of(text, options), settings);
}

template <typename Work>
Refusal refusal_of(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.refusal();
  }
  FAIL("it was not refused");
  return {};
}

// The probability of each step's first link.
std::vector<double> by_step(const Model& model) {
  std::vector<double> weights(model.steps);
  for (std::size_t step = 0; step < model.steps; ++step) {
    if (const Snapshot* snapshot = model.snapshot_at(step))
      weights[step] = snapshot->links[0].weight;
  }
  return weights;
}

double first_value(const Refusal& refusal) {
  return std::stod(refusal.remedies.at(0).settings.at(0).value);
}

}  // namespace

TEST_CASE("a window is needed unless the times are days or step numbers") {
  for (const std::string& text :
       {spells + "a,b,0,3600\nc,d,0,3600\n", spells + "a,b,0,3600\nc,d,0,3599\n",
        timed + "a,b,0\nb,c,20\nc,d,40\n", timed + "a,b,0\nb,c,4\n", timed + "a,b,0.5\nb,c,1.5\n",
        timed + "a,b,09:00:00\nb,c,09:00:01\n", timed + "a,b,2024-01-01\nb,c,2024-01-02 09:00\n"}) {
    CAPTURE(text);
    const Refusal refusal = refusal_of([&] { model_of(text); });
    CHECK(refusal.key == "network.window");
    CHECK(model_of(text, {.window = first_value(refusal)}).steps <= 1000);
    CHECK(run_needs(network_of(text), {}).size() == 3);
  }
  const std::vector<double> every_other{0.5, 0, 0.5, 0, 0.5};
  CHECK(by_step(model_of(timed + "a,b,10\na,b,12\na,b,14\n")) == every_other);
  CHECK(by_step(model_of(timed + "a,b,2024-01-01\na,b,2024-01-03\na,b,2024-01-05\n")) ==
        every_other);
  CHECK(model_of(timed + "a,b,0\nb,c,3\n").steps == 4);
}

TEST_CASE("contacts that need a window need an end to repeat") {
  const std::string school = timed + "a,b,31220\na,b,148120\n";
  const Refusal refusal = refusal_of([&] { model_of(school, {.window = 3600, .repeat = true}); });
  CHECK(refusal.remedies.at(0).settings.at(0).key == "network.end");
  CHECK(model_of(school, {.window = 3600, .repeat = true, .end = first_value(refusal)}).period ==
        48);
  const Refusal too_long = refusal_of([&] { model_of(school, {.steps = 99, .window = 3600}); });
  CHECK(too_long.remedies.at(1).settings.at(1).key == "network.end");
  CHECK(model_of(timed + "a,b,1\na,b,2\n", {.steps = 9, .repeat = true}).period == 2);
}

TEST_CASE("an end cuts inside a step, and closes an open spell as a start does") {
  const std::string instants = timed + "a,b,0\na,b,12\na,b,15\na,b,17\n";
  CHECK(by_step(model_of(instants, {.window = 10, .end = 15})) == std::vector{0.5, 0.5});
  CHECK(by_step(model_of(spells + "a,b,0,40\na,b,17,17\n", {.window = 10, .end = 15})).at(1) ==
        doctest::Approx(1 - std::sqrt(0.5)));
  const std::string open = spells + "a,b,-inf,1\na,b,2,NA\n";
  CHECK(by_step(model_of(open)) == std::vector{0.5, 0.0, 0.5});
  CHECK(by_step(model_of(open, {.start = -1, .end = 5})) ==
        std::vector{0.5, 0.5, 0.0, 0.5, 0.5, 0.5});
  CHECK(refusal_of([&] { model_of(instants, {.steps = 3, .window = 1, .start = -9}); }).key ==
        "network.start");
}

TEST_CASE("steps of whole days follow the calendar across a change of the clocks") {
  const std::vector<double> daily(3, 0.5);
  for (const auto& [zone, days] : {std::pair{"Europe/Paris", "2024-03-30 2024-03-31 2024-04-01"},
                                   {"CET", "2024-10-26 2024-10-27 2024-10-28"},
                                   {"America/New_York", "2024-03-09 2024-03-10 2024-03-11"},
                                   {"America/Sao_Paulo", "2017-10-15 2017-10-16 2017-10-17"}}) {
    const std::string name = zone;
    CAPTURE(name);
    const auto day = [all = std::string(days)](std::size_t i) { return all.substr(11 * i, 10); };
    const auto rows = [&](const std::string& clock) {
      return fmt::format("{0}a,b,{2}{1}\na,b,{3}{1}\na,b,{4}{1}", timed, clock, day(0), day(1),
                         day(2));
    };
    const ReadOptions options{.timezone = name};
    CHECK(by_step(model_of(rows(""), {}, options)) == daily);
    CHECK(by_step(model_of(rows(" 09:00"), {.window = 86'400}, options)) == daily);
    CHECK(by_step(model_of(spells + "a,b," + day(0) + "," + day(2), {}, options)) ==
          std::vector{0.5, 0.5});
    CHECK(by_step(model_of("source,target,date,duration_days\na,b," + day(0) + ",3", {},
                           options)) == daily);
  }
  CHECK(by_step(model_of(timed + "a,b,2024-03-30 00:00:00+01:00\na,b,2024-03-31 00:00:00+01:00\n"
                                 "a,b,2024-04-01 00:00:00+02:00\n")) == daily);
  CHECK(model_of(timed + "a,b,2024-03-31 01:00\na,b,2024-03-31 03:00\n", {.window = 3600},
                 {.timezone = "Europe/Paris"})
            .steps == 2);
}

TEST_CASE("a static network refuses the settings for times") {
  for (ModelSettings settings :
       {ModelSettings{.window = 1}, {.start = 0}, {.repeat = true}, {.end = 1}}) {
    settings.steps = 3;
    CHECK_THROWS_WITH_AS(model_of("a b\n", settings), doctest::Contains("has no times"),
                         InputError);
  }
}

TEST_CASE("a recovery is needed unless the self-loops give one to every node") {
  const auto looped = [](std::vector<LabelledLink> loops) {
    loops.push_back({"a", "b", 0.3, loops.empty() ? std::nullopt : loops[0].time});
    return make_network(loops).network;
  };
  for (const Network& network :
       {looped({}), looped({{"a", "a", 0.5}}), looped({{"a", "a", 1}, {"b", "b", 1}}),
        looped({{"a", "a", 0.5, 0}, {"b", "b", 0.5, 1}})}) {
    CHECK(refusal_of([&] { model_as_given(network, {.steps = 2}); }).key == "model.recovery");
    CHECK(model_as_given(network, {.steps = 2, .recovery_from_self_loops = true}).self_loops ==
          std::vector{0.0, 0.0});
  }
  CHECK(model_as_given(looped({{"a", "a", 0.5}, {"b", "b", 1}}), {.steps = 2})
            .snapshots[0]
            .self_loops == std::vector<Link>{{0, 0, 0.5}, {1, 1, 1}});
}

TEST_CASE("weights that a run needs must be there") {
  ModelSettings settings{
      .steps = 2, .transmission = 0.1, .weights = Weights::exposure, .recovery = {0.2}};
  Network network = make_network({{"a", "b"}}).network;
  CHECK(model_as_given(network, settings).snapshots[0].links[0].weight == 0.1);
  network.unread_weights = {"count"};
  CHECK_THROWS_WITH_AS(model_as_given(network, settings),
                       doctest::Contains(R"(network.weight_column = "count")"), InputError);

  network = make_network({{"a", "b", 0.002}, {"b", "c", 1}}).network;
  network.first_missing_weight = "the link from b to c";
  const auto named = doctest::Contains("the link from b to c has no weight");
  CHECK_THROWS_WITH_AS(model_as_given(network, settings), named, InputError);
  settings.weights = Weights::ignore;
  CHECK(model_as_given(network, settings).snapshots[0].links[3].weight == 0.1);
  settings.transmission.reset();
  CHECK_THROWS_WITH_AS(model_as_given(network, settings), named, InputError);
}

TEST_CASE("first cases are not among the nodes that start immune for certain") {
  const Network network = make_network({{"a", "b", 0.1}, {"c", "d", 0.1}}).network;
  const auto start = [&](Initial initial, std::vector<double> immune) {
    initial.immune = std::move(immune);
    return make_model(network,
                      {.steps = 1, .recovery = {0.2}, .initial = initial, .process = Process::sir})
        .initial;
  };
  const Initial drawn = start(initial_count(network, 1), {1, 0.5, 0, 1});
  CHECK(drawn.probability == std::vector{0.0, 0.5, 0.5, 0.0});
  CHECK(drawn.candidates() == std::vector<Node>{1, 2});
  CHECK_FALSE(drawn.independent());
  CHECK(start(initial_count(network, 2), {1, 0.5, 0, 1}).independent());
  CHECK(refusal_of([&] {
          start(initial_count(network, 3), {1, 0.5, 0, 1});
        }).key == "initial.count");
  CHECK(refusal_of([&] { start(initial_count(network, 1), {1}); }).key == "initial.count");

  const Initial named = initial_nodes(network, std::vector<std::string>{"d"});
  CHECK_THROWS_WITH_AS(start(named, {0, 0, 0, 1}), doctest::Contains(R"(node "d")"), InputError);
  CHECK(start(named, {1}).probability == named.probability);
}
