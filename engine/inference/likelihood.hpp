// The chance of what was seen at a step, given the states of that step.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/events/draws.hpp"
#include "sampling/history.hpp"
#include "transnn/observations.hpp"

namespace transnn::inference {

inline constexpr double impossible = -HUGE_VAL;

/// A step at which something was seen.
struct Stop {
  std::uint32_t step = 0;
  std::span<const TestResult> tests{};
  const CaseCount* count = nullptr;
  /// No states give it a higher log-chance.
  double log_most = 0;

  /// The place of one of its observations, of which the count comes after the tests.
  const std::string& place(std::size_t index) const {
    return index < tests.size() ? tests[index].place : count->place;
  }
};

struct Weight {
  double log_chance = 0;
  /// The index of the stop's first observation that is impossible, or else of its least likely.
  std::uint32_t worst = 0;
};

class Likelihood {
 public:
  /// The observations must outlive it. Throws as `require_valid` does.
  Likelihood(const Observations& of_observations, const Model& model);

  const Observations& observations;

  std::span<const Stop> stops() const { return stops_; }
  /// The sum of the stops' own.
  double log_most() const;

  /// `number` is the true number that a count is about.
  Weight weigh(const Stop& stop, auto state_of, std::uint32_t number) const {
    Weight weight;
    double least = 0;
    const auto add = [&](double log_chance, std::size_t index) {
      weight.log_chance += log_chance;
      if (log_chance >= least) return;
      least = log_chance;
      weight.worst = static_cast<std::uint32_t>(index);
    };
    for (std::size_t index = 0; index < stop.tests.size(); ++index) {
      const TestResult& test = stop.tests[index];
      add(log_results_[state_of(test.node)][test.positive ? 1 : 0], index);
    }
    if (stop.count != nullptr && stop.count->count) {
      add(log_count(*stop.count->count, number), stop.tests.size());
    }
    return weight;
  }

  // The true number along a trajectory.
  std::uint32_t number_at_start() const { return at_start_; }
  std::uint32_t number_after(std::uint32_t number, std::span<const sampling::Change> changes) const;
  /// What is left of it once a count has been taken.
  std::uint32_t carried(std::uint32_t number) const { return observations.counted ? number : 0; }

  /// The count at each of these steps of a whole trajectory. It has noise if any count was seen.
  std::vector<std::uint32_t> draw_counts(std::span<const sampling::Change> changes,
                                         std::span<const std::size_t> steps,
                                         std::uint64_t key) const;

 private:
  double log_count(double count, double number) const;
  std::uint32_t draw_count(double number, double uniform) const;

  std::vector<Stop> stops_;
  /// By state: the log-chances of a negative and of a positive result.
  std::array<std::array<double, 2>, max_states> log_results_{};
  std::uint32_t at_start_ = 0;
};

/// The nodes that were cases earliest.
std::vector<Node> earliest_cases(std::span<const sampling::Change> changes);

/// The logarithm of the sum of their exponentials.
double log_sum(std::span<const double> logs);

}  // namespace transnn::inference
