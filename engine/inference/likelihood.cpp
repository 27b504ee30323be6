#include "inference/likelihood.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "model/probability.hpp"
#include "transnn/make_model.hpp"

namespace transnn {
namespace inference {
namespace {

// `std::lgamma` writes to a global, so threads cannot share it.
double log_gamma(double value) {
  int sign = 0;
  return lgamma_r(value, &sign);
}

double times_log(double factor, double value) { return factor == 0 ? 0 : factor * std::log(value); }

}  // namespace

Likelihood::Likelihood(const Observations& of_observations, const Model& model)
    : observations(of_observations) {
  require_valid(observations, model);
  const StateTable table = states_of(model);
  for (State state = 0; state < static_cast<State>(table.size()); ++state) {
    const bool is_detected = observations.detects.empty()
                                 ? table[state].infectivity > 0
                                 : std::ranges::count(observations.detects, state) > 0;
    const double positive = is_detected ? observations.sensitivity : 1 - observations.specificity;
    log_results_[state] = {std::log1p(-positive), std::log(positive)};
  }
  if (observations.counted == sampling::Compartments(model).first_state) {
    at_start_ = static_cast<std::uint32_t>(model.nodes());
  }
  std::span<const TestResult> tests = observations.tests;
  std::span<const CaseCount> counts = observations.counts;
  while (!tests.empty() || !counts.empty()) {
    const std::size_t step = std::min(tests.empty() ? max_steps : tests.front().step,
                                      counts.empty() ? max_steps : counts.front().step);
    const auto later = std::ranges::upper_bound(tests, step, {}, &TestResult::step);
    Stop& stop =
        stops_.emplace_back(Stop{static_cast<std::uint32_t>(step), {tests.begin(), later}});
    tests = {later, tests.end()};
    for (const TestResult& test : stop.tests) {
      const auto of_result = [&](const auto& logs) { return logs[test.positive ? 1 : 0]; };
      stop.log_most +=
          of_result(std::ranges::max(std::span(log_results_).first(table.size()), {}, of_result));
    }
    if (counts.empty() || counts.front().step != step) continue;
    stop.count = &counts.front();
    counts = counts.subspan(1);
    if (!stop.count->count) continue;
    // Each law is likeliest at one of the two whole numbers round this one.
    const double count = *stop.count->count;
    const double number = std::floor(count / observations.reporting);
    stop.log_most += std::max(log_count(count, number), log_count(count, number + 1));
  }
}

double Likelihood::log_most() const {
  return std::transform_reduce(stops_.begin(), stops_.end(), 0.0, std::plus{},
                               [](const Stop& stop) { return stop.log_most; });
}

double Likelihood::log_count(double count, double number) const {
  const double reporting = observations.reporting;
  const double mean = reporting * number;
  const double orders = log_gamma(count + 1);
  if (observations.noise == Noise::poisson) return times_log(count, mean) - mean - orders;
  if (observations.noise == Noise::binomial) {
    if (count > number) return impossible;
    return log_gamma(number + 1) - log_gamma(number - count + 1) - orders +
           times_log(count, reporting) + times_log(number - count, 1 - reporting);
  }
  const double size = observations.dispersion;
  return log_gamma(count + size) - log_gamma(size) - orders +
         times_log(count, mean / (mean + size)) - size * std::log1p(mean / size);
}

// By inversion, outwards from the mean. In each law P(k) / P(k - 1) is a + b / k.
std::uint32_t Likelihood::draw_count(double number, double uniform) const {
  const double reporting = observations.reporting;
  const double mean = reporting * number;
  const bool is_binomial = observations.noise == Noise::binomial;
  if (number == 0 || observations.counts.empty() || (is_binomial && reporting == 1)) {
    return static_cast<std::uint32_t>(number);
  }
  const double a = observations.noise == Noise::poisson ? 0
                   : is_binomial                        ? -reporting / (1 - reporting)
                                                        : mean / (mean + observations.dispersion);
  const double b = observations.noise == Noise::poisson ? mean
                   : is_binomial                        ? -(number + 1) * a
                                                        : (observations.dispersion - 1) * a;
  constexpr double negligible = 1e-18;
  double low = std::floor(mean);
  double high = low;
  double at_low = std::exp(log_count(low, number));
  double at_high = at_low;
  double count = low;
  for (uniform -= at_low; uniform > 0 && at_low + at_high > negligible;) {
    at_low = low > 0 ? at_low / (a + b / low) : 0;
    if (low > 0) count = --low;
    uniform -= at_low;
    if (uniform <= 0) break;
    at_high *= std::max(0.0, a + b / ++high);
    uniform -= at_high;
    if (at_high > negligible) count = high;
  }
  return static_cast<std::uint32_t>(std::min(count, 4e9));
}

std::uint32_t Likelihood::number_after(std::uint32_t number,
                                       std::span<const sampling::Change> changes) const {
  const std::optional<State> counted = observations.counted;
  for (const sampling::Change& change : changes) {
    number += counted ? (change.to == *counted ? 1U : 0U) - (change.from == *counted ? 1U : 0U)
                      : (change.cause == sampling::Cause::infection ? 1U : 0U);
  }
  return number;
}

std::vector<std::uint32_t> Likelihood::draw_counts(std::span<const sampling::Change> changes,
                                                   std::span<const std::size_t> steps,
                                                   std::uint64_t key) const {
  std::vector<std::uint32_t> counts;
  counts.reserve(steps.size());
  sampling::Draws draws(key);
  std::uint32_t number = at_start_;
  for (const std::size_t step : steps) {
    const auto later = std::ranges::upper_bound(changes, step, {}, &sampling::Change::step);
    number = number_after(number, {changes.begin(), later});
    changes = {later, changes.end()};
    counts.push_back(draw_count(number, draws.uniform()));
    number = carried(number);
  }
  return counts;
}

std::vector<Node> earliest_cases(std::span<const sampling::Change> changes) {
  std::vector<Node> nodes;
  const auto first = std::ranges::find(changes, true, &sampling::Change::is_first_infection);
  for (auto change = first; change != changes.end() && change->step == first->step; ++change) {
    if (change->is_first_infection) nodes.push_back(change->node);
  }
  return nodes;
}

double log_sum(std::span<const double> logs) {
  const double most = logs.empty() ? impossible : std::ranges::max(logs);
  if (most == impossible) return impossible;
  double sum = 0;
  for (const double log : logs) sum += std::exp(log - most);
  return most + std::log(sum);
}

}  // namespace inference

void require_valid(const Observations& observations, const Model& model) {
  const auto& [tests, counts, sensitivity, specificity, detects, counted, reporting, noise,
               dispersion] = observations;
  require_probability(sensitivity, "given.sensitivity");
  require_probability(specificity, "given.specificity");
  if (!(reporting > 0 && reporting <= (noise == Noise::binomial ? 1 : 1e3))) {
    refuse_key(
        "given.reporting",
        fmt::format("is {}; it must be above 0, and with binomial noise at most 1", reporting));
  }
  if (!(dispersion > 0 && dispersion <= 1e9)) {
    refuse_key("given.dispersion", fmt::format("is {}; it must lie in (0, 1e9]", dispersion));
  }
  const auto is_state = [size = states_of(model).size()](State state) { return state < size; };
  if (!std::ranges::is_sorted(tests, {}, &TestResult::step) ||
      std::ranges::adjacent_find(counts, std::greater_equal{}, &CaseCount::step) != counts.end() ||
      observations.last_step() > model.steps || !is_state(counted.value_or(0)) ||
      !std::ranges::all_of(detects, is_state) ||
      std::ranges::any_of(tests, [&](const auto& test) { return test.node >= model.nodes(); })) {
    throw InputError(
        "the observations must ascend by step, and have only the model's steps, nodes and states");
  }
  for (const Measure& measure : model.measures) {
    if (!std::holds_alternative<BatchFunction>(measure.when)) continue;
    refuse_key(fmt::format("measures.{}.when", measure.name),
               "is a function, which cannot go with given.tests or given.counts",
               {advice(R"(use a trigger such as { enters = "I" })")});
  }
}

std::vector<std::size_t> forecast_steps(const Observations& observations, KeptSteps rows) {
  std::vector<std::size_t> steps;
  std::vector<std::size_t> gaps;
  for (const CaseCount& count : observations.counts) {
    if (count.step > 0) gaps.push_back(count.step - (steps.empty() ? 0 : steps.back()));
    steps.push_back(count.step);
  }
  if (observations.counted || gaps.empty()) {
    // Each trajectory draws a count for each.
    constexpr std::size_t most_rows = 2000;
    rows.every *= rows.rows() / most_rows + 1;
    for (std::size_t row = 0; row < rows.rows(); ++row) steps.push_back(rows.step_of(row));
    std::ranges::sort(steps);
    steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
    return steps;
  }
  std::ranges::sort(gaps);
  const std::size_t gap = gaps[(gaps.size() - 1) / 2];
  while (steps.back() + gap <= rows.last) steps.push_back(steps.back() + gap);
  return steps;
}

}  // namespace transnn
