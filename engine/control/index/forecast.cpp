// A policy that works puts an epidemic out within a few steps, and most trajectories then share
// their states. A formula for the worst case can thus be a hundred times too high. So a few pilots
// are sampled under roughly fitted prices, with a fixed seed.

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/mix.hpp"
#include "base/work.hpp"
#include "control/index/pilots.hpp"

namespace transnn::index_fit {
namespace {

constexpr double seconds_worth_a_forecast = 0.5;
constexpr double most_forecast_work = 3e7;
constexpr std::size_t forecast_rounds = 5;

/// Extrapolates the number of different states by Heaps' law. Its exponent is the share of them
/// that only one pilot met (the Good-Turing estimate).
double extrapolate_states(const std::unordered_map<std::uint64_t, int>& met, double pilots,
                          double trajectories) {
  if (met.empty()) return 0;
  const auto different = static_cast<double>(met.size());
  const auto once = std::ranges::count_if(met, [](const auto& state) { return state.second == 1; });
  return std::min(trajectories, different * std::pow(trajectories / pilots,
                                                     static_cast<double>(once) / different));
}

}  // namespace

std::optional<Forecast> forecast(const Model& model, const Control& control, double trajectories,
                                 double seconds_at_most) {
  const double affordable = most_forecast_work / (1 + pilot_work(model));
  if (seconds_at_most < seconds_worth_a_forecast || affordable < 1) return std::nullopt;
  const Monitor monitor;
  const IndexProblem problem(model, control, monitor);
  const auto count =
      static_cast<std::size_t>(std::clamp(affordable, 2.0, std::clamp(trajectories, 64.0, 4096.0)));
  std::vector<Pilot> pilots(std::clamp<std::size_t>(count / 8, 2, 64), Pilot(model));
  Table<double> prices = fit_prices(problem, {});
  for (std::size_t round = 0; round < forecast_rounds; ++round) {
    refit_prices(problem, 1, round, pilots, prices);
  }
  pilots.resize(count, Pilot(model));
  sample_pilots(problem, prices, 2, 0, pilots);
  Forecast result;
  std::vector<Node> infected;
  for (std::size_t step = 0; step < model.steps; ++step) {
    std::unordered_map<std::uint64_t, int> met;
    for (const Pilot& pilot : pilots) {
      pilot.list_infected(step, infected);
      std::uint64_t hash = 0;
      for (const Node node : infected) {
        hash = mix(hash + node + 1);
        result.visits += static_cast<double>(1 + problem.out_of.at(step).of(node).size());
      }
      if (!infected.empty()) ++met[hash];
    }
    result.states.push_back(extrapolate_states(met, static_cast<double>(count), trajectories));
  }
  result.visits /= static_cast<double>(count);
  return result;
}

}  // namespace transnn::index_fit
