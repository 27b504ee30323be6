// Tables of states, factors and measures, against the exact chain and the literal sampler.
#include <doctest/doctest.h>

#include "support/goodness.hpp"
#include "support/models.hpp"
#include "support/tables.hpp"

namespace transnn::testing {
namespace {

/// A table for even seeds, and else a named process with factors.
Model table_or_named(std::uint64_t seed, std::size_t nodes) {
  if (seed % 2 == 0) return random_table_model(seed, nodes);
  const RandomModel shape = {.nodes = nodes,
                             .steps = 6,
                             .density = std::min(0.8, 3.5 / static_cast<double>(nodes)),
                             .period = 1 + seed % 3};
  Model model = with_process(random_model(seed, shape), processes[seed / 2 % 5].process, seed);
  model.reinfection = seed % 3 > 0;
  return with_random_factors(model, seed);
}

Model with_longer_period(Model model) {
  std::vector<double>& chances = model.states[find_state(model.states, "A").value()].period.chances;
  chances.insert(chances.begin(), 0);
  return model;
}

Model with_later_measure(Model model) {
  ++model.measures.back().delay;
  return model;
}

TEST_CASE("random tables have the law of the exact chain, and not that of a longer period") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    const Model model = table_or_named(seed, 3);
    const Tally tally = sample(model, 100'000, seed);
    CHECK(agreement_p_value(tally, exact_law(model)) > false_alarm);
    if (model.states.empty() || tally.outbreaks.exposed == SumList(model.steps + 1)) continue;
    CHECK(agreement_p_value(tally, exact_law(with_longer_period(model))) < false_alarm);
  }
}

TEST_CASE("measures have the law of the exact chain") {
  for (std::uint64_t seed = 0; seed < 8 * followed_triggers; ++seed) {
    CAPTURE(seed);
    const Model model = with_random_measure(table_or_named(seed, 3), seed / 8, seed);
    CHECK(agreement_p_value(sample(model, 50'000, seed), exact_law(model)) > false_alarm);
  }
}

TEST_CASE("overlapping measures have the law of the literal sampler") {
  constexpr std::uint64_t trajectories = 6000;
  for (std::uint64_t seed = 0; seed < 4 * all_triggers; ++seed) {
    CAPTURE(seed);
    const Model model = with_random_measure(
        with_random_measure(table_or_named(seed, 10), seed / 4, seed), seed * 3, seed + 100);
    CHECK(agreement_p_value(sample(model, trajectories, seed),
                            literal_tally(model, trajectories, seed)) > false_alarm);
  }
}

TEST_CASE("for every trigger, the comparison fails if the measure starts one step late") {
  constexpr std::uint64_t trajectories = 12'000;
  for (std::size_t trigger = 0; trigger < all_triggers; ++trigger) {
    CAPTURE(trigger);
    Model model = random_network_model(10, 4, 0.4, 0.2, 6);
    model.process = Process::sir;
    model = with_random_measure(model, trigger, 0);
    Measure& measure = model.measures.back();
    measure = {.name = measure.name, .contacts = 0, .when = measure.when, .lasts = 3};
    const Tally literal = literal_tally(model, trajectories, trigger);
    CHECK(agreement_p_value(sample(model, trajectories), literal) > false_alarm);
    CHECK(agreement_p_value(sample(with_later_measure(model), trajectories), literal) <
          false_alarm);
  }
}

}  // namespace
}  // namespace transnn::testing
