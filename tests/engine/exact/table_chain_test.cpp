// The exact chain for tables of states, factors and measures.
#include <doctest/doctest.h>

#include "support/goodness.hpp"
#include "support/models.hpp"
#include "support/tables.hpp"

namespace transnn::testing {
namespace {

void check_same_values(const std::vector<double>& left, const std::vector<double>& right) {
  REQUIRE(left.size() == right.size());
  double gap = 0;
  for (std::size_t cell = 0; cell < left.size(); ++cell) {
    gap = std::max(gap, std::abs(left[cell] - right[cell]));
  }
  CHECK(gap < 1e-13);
}

TEST_CASE("the chain for tables gives a named process the law of its own chain") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Model model = with_process(random_model(seed, {.period = 1 + seed % 3}),
                               processes[seed % 5].process, seed);
    model.reinfection = seed % 2 == 0;
    if (seed % 4 == 1) model.initial = {{0.5, 0.5, 0.5, 0.5}, 2};
    if (seed % 5 > 0 && seed % 3 == 0) model.initial.immune = {0.3, 0, 0.6, 0.1};
    const ExactLaw own = exact_law(model, {}, {.joint = true});
    model.has_link_factors = true;
    const ExactLaw general = exact_law(model, {}, {.joint = true});
    REQUIRE(general.in_states.rows == model.steps + 1);
    for (const auto table : {&ExactLaw::probability, &ExactLaw::ever, &ExactLaw::joint}) {
      check_same_values((own.*table).values, (general.*table).values);
    }
    for (const auto list : {&ExactLaw::prevalence, &ExactLaw::extinct, &ExactLaw::exposed,
                            &ExactLaw::immune, &ExactLaw::incidence, &ExactLaw::final_size}) {
      check_same_values(own.*list, general.*list);
    }
  }
}

TEST_CASE("a case with a fixed period has that many chances, less those in which it is isolated") {
  Model model = model_from_links({{{0, 1, 0.2}}}, {1, 0}, 8);
  model.process = Process::table;
  model.states = {{.name = "S", .caught = {{1}}},
                  {.name = "I", .infectivity = 1, .period = {{0, 0, 0, 1}}, .next = {{2}}},
                  {.name = "R"}};
  CHECK(exact_law(model).ever(8, 1) == doctest::Approx(1 - std::pow(0.8, 4)));
  model.has_link_factors = true;
  model.measures = {
      {.name = "m", .contacts = 0, .coverage = 0.7, .when = OnEntering{1}, .delay = 1, .lasts = 2}};
  CHECK(exact_law(model).ever(8, 1) ==
        doctest::Approx(1 - 0.7 * std::pow(0.8, 2) - 0.3 * std::pow(0.8, 4)));
}

TEST_CASE("the chain for tables agrees with the literal sampler") {
  for (std::uint64_t seed = 0; seed < 4 * (followed_triggers + 1); ++seed) {
    CAPTURE(seed);
    Model model = random_table_model(seed, 3);
    if (seed / 4 < followed_triggers) model = with_random_measure(model, seed / 4, seed);
    const Tally literal = literal_tally(model, 8000, seed);
    CHECK(agreement_p_value(literal, exact_law(model)) > false_alarm);
    model.states[2].period = {{0, 0, 0, 0, 1}};
    CHECK(agreement_p_value(literal, exact_law(model)) < false_alarm);
  }
}

TEST_CASE("the chain refuses a measure that it cannot follow by its name") {
  for (std::size_t trigger = followed_triggers; trigger < all_triggers; ++trigger) {
    const Model model = with_random_measure(random_table_model(1, 3), trigger, 1);
    CHECK(exact_effort(model).seconds > max_exact_effort.seconds);
    CHECK_THROWS_WITH_AS(exact_law(model), doctest::Contains("the measure m0"), InputError);
  }
}

}  // namespace
}  // namespace transnn::testing
