#include <doctest/doctest.h>

#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <cmath>
#include <numeric>

#include "support/models.hpp"
#include "transnn/exact.hpp"
#include "transnn/make_model.hpp"
#include "transnn/offspring.hpp"

namespace transnn::testing {
namespace {

double mean_length(const Period& period) {
  double mean = 0;
  for (std::size_t place = 0; place < period.chances.size(); ++place) {
    mean += static_cast<double>(place + 1) * period.chances[place];
  }
  return mean;
}

Network numbered_network(std::size_t nodes, std::vector<Link> links) {
  Network network;
  for (std::size_t node = 0; node < nodes; ++node) network.labels.push_back(std::to_string(node));
  network.links = std::move(links);
  network.weighted = true;
  return network;
}

// Node 0 starts infected.
Model disease_on(const Network& network, ModelSettings settings) {
  settings.steps = settings.steps.value_or(8);
  settings.initial.probability.resize(network.labels.size());
  settings.initial.probability[0] = 1;
  return make_model(network, settings);
}

Model disease_on_path(const ModelSettings& settings) {
  return disease_on(numbered_network(3, {{0, 1, 0.3}, {1, 2, 0.6}}), settings);
}

StateTable hidden_cases() {
  enum : State { s, e, i, a, r };
  return {{.name = "S", .caught = {{e}}},
          {.name = "E", .period = fixed_period(2), .next = {{i, 0.7}, {a, 0.3}}},
          {.name = "I", .infectivity = 1, .period = listed_period({0.5, 0, 0.5}), .next = {{r}}},
          {.name = "A", .infectivity = 0.5, .period = geometric_period(2), .next = {{r}}},
          {.name = "R"}};
}

}  // namespace

TEST_CASE("a distribution is rounded to the nearest step, and to at least one") {
  const auto check_rounded = [](const Period& period, const auto& law) {
    CHECK(period.chances[0] == doctest::Approx(cdf(law, 1.5)).epsilon(1e-12));
    for (std::size_t steps = 2; steps < 20; ++steps) {
      const auto middle = static_cast<double>(steps);
      CHECK(std::abs(period.chances.at(steps - 1) - cdf(law, middle + 0.5) +
                     cdf(law, middle - 0.5)) < 1e-14);
    }
    CHECK(std::abs(std::accumulate(period.chances.begin(), period.chances.end(), 0.0) - 1) < 1e-14);
  };
  check_rounded(gamma_period(4, 2), boost::math::gamma_distribution(4.0, 1.0));
  const boost::math::lognormal law(1.5, 0.5);
  check_rounded(lognormal_period(mean(law), standard_deviation(law)), law);
  CHECK(fixed_period(3).chances == std::vector<double>{0, 0, 1});
  CHECK(geometric_period(4).leaving == std::vector{0.25});
}

TEST_CASE("a period is refused just where rounding moves its mean by over 5%") {
  CHECK_THROWS_WITH_AS(fixed_period(2.5), doctest::Contains("from 2.5 to 3 steps"), InputError);
  CHECK_THROWS_AS(geometric_period(0.9), InputError);
  CHECK(fixed_period(10.4).chances.size() == 10);
  // An exponential length of mean m is rounded to 1 + e^(-1.5 / m) / (1 - e^(-1 / m)) on average.
  CHECK(mean_length(gamma_period(3, 3)) / 3 == doctest::Approx(1.04656).epsilon(1e-5));
  CHECK_THROWS_WITH_AS(gamma_period(2.8, 2.8), doctest::Contains("to 2.949 steps"), InputError);
  // Most of this one's mean lies in a tail that the run does not reach.
  CHECK(lognormal_period(15, 150, 10).chances.size() == 10);
  CHECK_THROWS_AS(lognormal_period(5, 50, 10), InputError);
}

TEST_CASE("long, narrow and wide periods keep their means, and end with the run") {
  for (const auto make : {gamma_period, lognormal_period}) {
    for (const double sd : {0.0, 1e-9, 0.2, 3.0, 4320.0}) {
      CHECK(mean_length(make(17'280, sd, longest_period)) == doctest::Approx(17'280).epsilon(1e-6));
    }
    for (const double mean : {1e6, 1e300}) {
      for (const double spread : {1e-4, 1.0, 1e4}) {
        const std::vector<double> chances = make(mean, mean * spread, 50).chances;
        CHECK(chances.size() == 50);
        CHECK(
            std::ranges::all_of(chances, [](double chance) { return chance >= 0 && chance <= 1; }));
      }
    }
    CHECK_THROWS_AS(make(NAN, 1, 50), InputError);
    CHECK_THROWS_AS(make(3, -1, 50), InputError);
  }
  const Model model =
      disease_on_path({.process = Process::sir, .infectious_period = fixed_period(1e12, 9)});
  CHECK(exact_law(model).probability(8, 0) == doctest::Approx(1));
}

TEST_CASE("a named process with one period keeps its other chances by node") {
  const Model model = disease_on_path({.recovery = {0.5, 0.25, 1},
                                       .process = Process::seirs,
                                       .waning = {0.1},
                                       .latent_period = fixed_period(2)});
  const StateTable table = states_of(model);
  CHECK(table[2].period.leaving == std::vector{0.5, 0.25, 1.0});
  CHECK(table[3].period.leaving == std::vector{0.1});
  const ExactLaw law = exact_law(model);
  CHECK(law.probability(1, 0) == doctest::Approx(0.5));
  CHECK(law.probability(2, 1) == 0);
  CHECK(law.probability(3, 1) == doctest::Approx(0.3));
}

TEST_CASE("a table that spells out a named process becomes it, under its own names") {
  const StateTable table = {
      {.name = "S", .caught = {{1}}},
      {.name = "sick", .infectivity = 1, .period = geometric_period(4), .next = {{2}}},
      {.name = "well"}};
  const Model model = disease_on_path({.states = table});
  CHECK(model.process == Process::sir);
  CHECK(model.states.empty());
  CHECK(states_of(model)[1].name == "sick");
  CHECK(exact_law(model).ever ==
        exact_law(disease_on_path({.recovery = {0.25}, .process = Process::sir})).ever);
  const Model sis = disease_on_path({.infectious_period = geometric_period(4)});
  CHECK((sis.states.empty() && !sis.reinfection && sis.self_loops == std::vector(3, 0.75)));
  // Its first cases start exposed, as those of a named process do not.
  CHECK(!disease_on_path({.recovery = {0.2},
                          .initial = {.state = 1},
                          .process = Process::seir,
                          .activation = {0.5}})
             .states.empty());
}

TEST_CASE("a bad table is refused by the name of its state") {
  const auto check_refused = [](const auto& spoil, const char* words) {
    StateTable table = hidden_cases();
    spoil(table);
    CHECK_THROWS_WITH_AS(disease_on_path({.states = table}), doctest::Contains(words), InputError);
  };
  check_refused([](auto& table) { table[0].name = "U"; }, R"(no state "S")");
  check_refused([](auto& table) { table[0].caught.clear(); }, R"("S" has no caught)");
  check_refused([](auto& table) { table[0].infectivity = 1; }, R"("S" has an infectivity)");
  check_refused([](auto& table) { table[1].next[0].chance = 0.6; }, R"("E" has probabilities)");
  check_refused([](auto& table) { table[1].next = {{2}}; }, R"("A" is never reached)");
  check_refused([](auto& table) { table[2].next.clear(); }, R"("I" has a period, but no next)");
  check_refused([](auto& table) { table[2].period = {}; }, R"("I" has next, but no period)");
  check_refused([](auto& table) { table[2].next = {{9}}; }, R"("I" has next lead to place 9)");
  check_refused([](auto& table) { table[3].period = {{0.7, 0.7}}; }, R"("A" has a period that)");
  check_refused([](auto& table) { table[4].susceptibility = 0.5; }, R"("R" has a susceptibility)");
  check_refused([](auto& table) { table.resize(17); }, "the limit is 16");
  Model model = disease_on_path({.states = hidden_cases()});
  model.states[3].infectivity = -1;
  CHECK_THROWS_WITH_AS(require_valid(model), doctest::Contains(R"("A")"), InputError);
}

TEST_CASE("on a tree, the mean numbers infected are those of the exact chain") {
  const Network tree = numbered_network(4, {{0, 1, 0.3}, {1, 2, 0.6}, {1, 3, 0.15}});
  StateTable relapsing = hidden_cases();
  relapsing[3].next = {{1, 0.1}, {4, 0.9}};
  relapsing[3].infectivity = 2;
  for (const ModelSettings& settings :
       {ModelSettings{.steps = 70, .states = relapsing},
        ModelSettings{.steps = 70, .recovery = {0.5, 0.6, 0.7, 1}, .process = Process::sir}}) {
    // On one of its links alone, a case can infect only its neighbour.
    const Model model = disease_on(tree, settings);
    Table<double> chance(4, 4);
    for (const Link& link : model.snapshots[0].links) {
      Model alone = model;
      alone.snapshots[0].links = {link};
      alone.initial.probability.assign(4, 0);
      alone.initial.probability[link.source] = 1;
      chance(link.source, link.target) = exact_law(alone).ever(70, link.target);
    }
    double onward = 0;
    for (std::size_t cell = 0; cell < 64; ++cell) {
      const std::size_t first = cell / 16;
      const std::size_t second = cell / 4 % 4;
      if (cell % 4 != first) onward += chance(first, second) * chance(second, cell % 4);
    }
    const double all = std::accumulate(chance.values.begin(), chance.values.end(), 0.0);
    const Offspring offspring = mean_offspring(model).value();
    CHECK(offspring.random_case == doctest::Approx(all / 4).epsilon(1e-10));
    CHECK(offspring.reached_case == doctest::Approx(onward / all).epsilon(1e-10));
  }
}

TEST_CASE("many weights and a long period give the mean number to five digits") {
  Model model = random_network_model(300, 6, 0.002, 0.9, 500);
  model.states = {{.name = "S", .caught = {{1}}},
                  {.name = "I", .infectivity = 1, .period = fixed_period(400), .next = {{0}}}};
  double all = 0;
  for (const Link& link : model.snapshots[0].links) all += 1 - std::pow(1 - link.weight, 400);
  CHECK(mean_offspring(model).value().random_case == doctest::Approx(all / 300).epsilon(1e-5));
  model.states[1].period.chances.pop_back();
  CHECK(!mean_offspring(model));
}

}  // namespace transnn::testing
