#include "transnn/scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sampling/moment_sums.hpp"
#include "transnn/error.hpp"
#include "validation/beta.hpp"
#include "validation/betting.hpp"
#include "validation/mean.hpp"

namespace transnn {
namespace {

Moments recorded_moments(const Tally& tally, CounterName<SumTable> name, std::size_t row,
                         Interval possible) {
  const SumTable* sums = find_counter(tally, name);
  if (sums == nullptr || row >= sums->rows || sums->columns != sampling::moment_columns ||
      tally.trajectories == 0) {
    throw InputError("the samples lack these measures or scenarios; sample some with them");
  }
  return sampling::moments_of(sums->row(row), possible);
}

// Of the scenario itself where `earlier` is the same, and else of that one less this one.
Moments burden_moments(const Samples& samples, const Model& model, Burden burden,
                       std::size_t scenario, std::size_t earlier) {
  if (scenario >= samples.tallies.size()) {
    throw InputError(fmt::format("the scenario's index is {}; the samples have {} scenarios",
                                 scenario, samples.tallies.size()));
  }
  const auto most =
      static_cast<double>(model.nodes() * (burden == Burden::infections ? model.steps : 1));
  Moments moments = recorded_moments(
      samples.tallies[scenario], sampling::burden_counter,
      sampling::burden_kinds * (scenario - earlier) + static_cast<std::size_t>(burden),
      {earlier == scenario ? 0 : -most, most});
  moments.count *= independent_share(samples.tallies[scenario]);
  return moments;
}

BurdenEstimate burden_estimate(const Moments& moments, double tail) {
  return {{moments.mean + 0.0, validation::guaranteed_interval(moments, tail)},
          validation::mean_interval(moments, tail),
          moments.variance};
}

}  // namespace

BurdenEstimate estimate_burden(const Samples& samples, const Model& model, Burden burden,
                               std::size_t scenario, double confidence) {
  validation::require_confidence(confidence);
  const auto scenarios = static_cast<double>(samples.tallies.size());
  return burden_estimate(burden_moments(samples, model, burden, scenario, scenario),
                         (1 - confidence) / (2 * scenarios));
}

BurdenEstimate estimate_averted(const Samples& samples, const Model& model, Burden burden,
                                std::size_t scenario, std::size_t other, double confidence) {
  validation::require_confidence(confidence);
  const Moments moments =
      burden_moments(samples, model, burden, std::max(scenario, other), std::min(scenario, other));
  if (scenario == other) return {};
  const auto scenarios = static_cast<double>(samples.tallies.size());
  return burden_estimate(other < scenario ? moments : validation::negated(moments),
                         (1 - confidence) / (scenarios * (scenarios - 1)));
}

std::vector<MeasureUse> measure_use(const Tally& tally, const Model& model) {
  std::vector<MeasureUse> all(model.measures.size());
  for (std::size_t index = 0; index < all.size(); ++index) {
    const Moments covered = recorded_moments(tally, sampling::cover_counter, 2 * index, {});
    const SumTable& sums = *find_counter(tally, sampling::cover_counter);
    all[index].covered = covered.mean;
    all[index].fired =
        (covered.count - static_cast<double>(sampling::count_zeros(sums.row(2 * index)))) /
        covered.count;
    if (model.calendar.days.empty()) continue;
    all[index].days = recorded_moments(tally, sampling::cover_counter, 2 * index + 1, {}).mean /
                      static_cast<double>(model.calendar.day_steps);
  }
  return all;
}

}  // namespace transnn
