// The sampler against the exact chain in each regime that has code of its own, with a test that
// looks for a bias in one rate.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

#include "base/parallel.hpp"
#include "support/tables.hpp"
#include "support/trajectories.hpp"
#include "transnn/exact.hpp"
#include "verification/trials.hpp"

namespace transnn::testing::regimes {
namespace {

constexpr std::size_t models = 120;
constexpr std::uint64_t last_states = 1 << 19;
/// Student's t exceeds this once in 50,000, so the tables' 25 rows raise a false alarm in under one
/// verification of 1,000.
constexpr double most_standard_errors = 4.45;
constexpr double least_uniformity = 2e-5;

struct Rate {
  const char* name;
  Model (*scaled)(Model, double);
};

Model with_scaled_recovery(Model model, double factor) {
  for (double& stays : model.self_loops) stays = 1 - (1 - stays) * factor;
  for (Snapshot& snapshot : model.snapshots) {
    for (Link& loop : snapshot.self_loops) loop.weight = 1 - (1 - loop.weight) * factor;
  }
  return model;
}

template <std::vector<double> Model::*Chances>
Model with_scaled(Model model, double factor) {
  for (double& chance : model.*Chances) chance *= factor;
  return model;
}

constexpr Rate transmission = {"w", with_scaled_links};
constexpr Rate recovery = {"recovery", with_scaled_recovery};
constexpr Rate activation = {"activation", with_scaled<&Model::activation>};
constexpr Rate waning = {"waning", with_scaled<&Model::waning>};

struct Regime {
  std::string name;
  std::function<Trial(std::uint64_t)> trial;
  /// The models take these in turn.
  std::vector<Stepping> steppings = {forced_steppings.begin(), forced_steppings.end()};
  std::vector<Rate> rates = {transmission};
  double bias = 5e-4;
  std::uint64_t trajectories = 1 << 22;
  /// The sampler gets so many disjoint copies of a model.
  std::size_t copies = 1;
  /// Whether the exact chain gives the law of who is infected at the last step.
  bool has_joint_law = true;
};

/// Each node's chance of being infected at each step, and then the compartments' fractions.
std::vector<double> exact_means(const Trial& trial, const Model& model) {
  const ExactLaw law = exact_law(model, trial.policy, {trial.control});
  std::vector<double> means = law.probability.values;
  for (const std::vector<double>* more : {&law.ever.values, &law.exposed, &law.immune}) {
    means.insert(means.end(), more->begin(), more->end());
  }
  return means;
}

std::vector<double> sampled_means(const Tally& tally, std::size_t nodes, double trials) {
  std::vector<double> means;
  for (const Table<std::uint64_t>* table : {&tally.infected, &tally.outbreaks.ever}) {
    const std::size_t first = means.size();
    means.resize(first + table->rows * nodes);
    for (std::size_t cell = 0; cell < table->values.size(); ++cell) {
      means[first + cell / table->columns * nodes + cell % nodes] += table->values[cell] / trials;
    }
  }
  for (const Counts* sums : {&tally.outbreaks.exposed, &tally.outbreaks.immune}) {
    for (const std::uint64_t sum : *sums) means.push_back(sum / trials / nodes);
  }
  return means;
}

/// One model's errors against the true chain and the biased one, along the line between the two.
/// The line is known before any draw, so the error against the sampler's own law has mean 0.
std::array<double, 2> errors_of(const std::vector<double>& sampled,
                                const std::vector<double>& truth,
                                const std::vector<double>& biased) {
  std::array<double, 2> errors{};
  double length = 0;
  for (std::size_t cell = 0; cell < truth.size(); ++cell) {
    const double shift = biased.at(cell) - truth[cell];
    const double middle = truth[cell] + shift / 2;
    if (std::abs(shift) < 1e-12) continue;
    const double weight = shift / (middle * (1 - middle));
    errors[0] += weight * (sampled.at(cell) - truth[cell]);
    errors[1] += weight * (sampled[cell] - biased[cell]);
    length += weight * shift;
  }
  for (double& error : errors) error = length > 0 ? error / std::sqrt(length) : 0;
  return errors;
}

double student_t(const std::vector<std::array<double, 2>>& errors, std::size_t side) {
  double sum = 0;
  double squares = 0;
  for (const auto& error : errors) {
    sum += error[side];
    squares += error[side] * error[side];
  }
  const auto size = static_cast<double>(errors.size());
  return sum / std::sqrt((size * squares - sum * sum) / (size - 1));
}

void verify(const Regime& regime, std::uint64_t first_seed) {
  constexpr double untested = -1;
  std::vector p_values(models, untested);
  std::vector errors(regime.rates.size(), std::vector<std::array<double, 2>>(models));
  for_ranges(models, 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) {
      const Trial trial = regime.trial(first_seed + index);
      const Model& model = trial.model;
      const Model copies = regime.copies > 1 ? disjoint_copies(model, regime.copies) : model;
      const Stepping stepping = regime.steppings[index % regime.steppings.size()];
      SamplerSettings settings = {.seed = first_seed + index, .policies = {trial.policy}};
      if (stepping != Stepping::events) settings.control = trial.control;
      const std::vector<double> sampled =
          sampled_means(draw_samples(copies, regime.trajectories, settings, stepping).tallies[0],
                        model.nodes(), static_cast<double>(regime.trajectories * regime.copies));
      const std::vector<double> truth = exact_means(trial, model);
      for (std::size_t rate = 0; rate < errors.size(); ++rate) {
        const Model biased = regime.rates[rate].scaled(model, 1 - regime.bias);
        errors[rate][index] = errors_of(sampled, truth, exact_means(trial, biased));
      }
      if (!regime.has_joint_law) continue;
      const ExactLaw law = exact_law(model, trial.policy, {trial.control, true});
      // An epidemic that is all but surely over leaves no last state to test.
      if ((1 - law.extinct.back()) * last_states < 50) continue;
      const States states =
          fast_states(copies, last_states / regime.copies, settings, stepping, regime.copies);
      p_values[index] =
          fit_p_value(count_states(states, model.nodes()), law.joint.row(model.steps));
    }
  });
  std::erase(p_values, untested);
  REQUIRE((!regime.has_joint_law || p_values.size() >= models * 3 / 4));
  const double uniformity = regime.has_joint_law ? uniformity_p_value(p_values) : 1;
  CHECK(uniformity > least_uniformity);
  for (std::size_t rate = 0; rate < errors.size(); ++rate) {
    const double from_truth = std::abs(student_t(errors[rate], 0));
    const double from_biased = std::abs(student_t(errors[rate], 1));
    fmt::print("| {} | {} | {}, {}% | {:.1f} | {:.1f} |\n", regime.name,
               regime.has_joint_law ? fmt::format("{:.2g}", uniformity) : "",
               regime.rates[rate].name, 100 * regime.bias, from_truth, from_biased);
    std::fflush(stdout);
    CHECK(from_truth < most_standard_errors);
    CHECK(from_biased > most_standard_errors);
  }
}

void verify_all(const std::vector<Regime>& regimes, std::uint64_t first_seed) {
  fmt::print("\n{} models a regime; distances are in standard errors\n\n", models);
  fmt::print("| regime | uniformity p | bias | from the true chain | from the biased |\n");
  fmt::print("| --- | --- | --- | --- | --- |\n");
  for (const Regime& regime : regimes) verify(regime, first_seed += models);
}

std::function<Trial(std::uint64_t)> shaped(RandomModel shape, Process process = Process::sis) {
  return [=](std::uint64_t seed) {
    pcg64 random(seed, 98);
    RandomModel own = shape;
    own.period = 1 + random(3);
    if (random(3) == 0) own.least_weight = own.most_weight;
    Trial trial = trial_of(with_process(random_model(seed, own), process, seed), random);
    if (row_of(process).immunity && random(3) == 0) {
      trial.model.initial.immune.assign(shape.nodes, 0.2);
    }
    return trial;
  };
}

Trial seldom_started(std::uint64_t seed) {
  Model model = random_model(seed, {.nodes = 5, .steps = 4, .density = 0.7, .most_weight = 0.4});
  model.initial = {std::vector(5, 0.001)};
  model.reinfection = seed % 2 == 0;
  return {model, {}, VaccinateNobody{}};
}

Trial uncontrolled(std::uint64_t seed) {
  const RandomModel shape = {.nodes = 4, .steps = 6, .density = 0.8, .most_weight = 0.6};
  Trial trial = shaped(shape, processes[seed % processes.size()].process)(seed);
  trial.policy = VaccinateNobody{};
  return trial;
}

Trial of_many_steps(std::uint64_t seed) { return {slow_model(seed, 4), {}, VaccinateNobody{}}; }

Trial with_table(std::uint64_t seed) {
  return {random_table_model(seed, 3), {}, VaccinateNobody{}};
}

Trial with_measure(std::uint64_t seed) {
  const Model model = with_random_factors(uncontrolled(seed).model, seed);
  return {with_random_measure(model, seed / 5 % followed_triggers, seed), {}, VaccinateNobody{}};
}

}  // namespace

TEST_CASE("the event-driven mode has the exact law, and not a slightly biased one") {
  const std::vector events = {Stepping::events};
  verify_all(
      {{"events", uncontrolled, events, {transmission, recovery}, 1e-3, 1 << 20},
       {"events, many steps", of_many_steps, events, {transmission, recovery}, 1e-3, 1 << 20},
       {"events, tables", with_table, events, {transmission}, 1e-3, 1 << 20, 1, false},
       {"events, measures", with_measure, events, {transmission}, 2e-3, 1 << 20, 1, false}},
      3'000'000);
}

TEST_CASE("each stepping mode has the exact law, and not a slightly biased one") {
  const auto usual = shaped({.nodes = 5, .steps = 4, .density = 0.7, .most_weight = 0.6});
  const auto weighted = [](double least, double most, std::size_t nodes, double density) {
    return shaped({nodes, 3, density, 1, least, most});
  };
  verify_all({{.name = "sparse", .trial = usual, .steppings = {Stepping::sparse}},
              {.name = "dense", .trial = usual, .steppings = {Stepping::dense}},
              {.name = "a change of mode at every step",
               .trial = usual,
               .steppings = {Stepping::sparse_first, Stepping::dense_first}},
              {.name = "many links, dense",
               .trial = weighted(0.01, 0.2, 10, 1),
               .steppings = {Stepping::dense}},
              {.name = "rare infections",
               .trial = seldom_started,
               .steppings = {Stepping::chosen},
               .trajectories = 1 << 20,
               .copies = 1024},
              {.name = "w from 0.0001 to 0.001", .trial = weighted(1e-4, 1e-3, 6, 1), .bias = 5e-3},
              {.name = "w from 0.99 to 1", .trial = weighted(0.99, 1, 6, 0.2)}},
             1'000'000);
}

TEST_CASE("each process with immunity has the exact law, and not one with a rate 0.1% off") {
  std::vector<Regime> regimes;
  for (const ProcessRow& row : processes) {
    if (!row.immunity) continue;
    Regime regime = {
        .name = std::string(row.name),
        .trial = shaped({.nodes = 4, .steps = 6, .density = 0.8, .most_weight = 0.6}, row.process),
        .rates = {transmission, recovery},
        .bias = 1e-3};
    if (row.latency) regime.rates.push_back(activation);
    if (row.waning) regime.rates.push_back(waning);
    regimes.push_back(regime);
  }
  verify_all(regimes, 2'000'000);
}

}  // namespace transnn::testing::regimes
