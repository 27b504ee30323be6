// The counters that observations add, and the likelihood that follows from them.
#include "transnn/conditional.hpp"

#include <bit>
#include <map>

#include "inference/likelihood.hpp"
#include "sampling/recorder.hpp"
#include "validation/beta.hpp"

namespace transnn {
namespace sampling {
namespace {

class SightingRecorder final : public Recorder {
 public:
  SightingRecorder(const Model& model, const SamplerSettings& settings)
      : Recorder({}),
        likelihood_(settings.given, model),
        key_(step_key(settings.seed, Purpose::filters, 2, 0).state),
        first_cases_(model.nodes()) {
    if (settings.given.counts.empty()) return;
    steps_ = forecast_steps(settings.given, {model.steps, settings.resolution});
    forecast_.resize(steps_.size());
  }

  void record_history(const History& history) override {
    for (const Node node : inference::earliest_cases(history.changes)) ++first_cases_[node];
    const std::vector<std::uint32_t> counts =
        likelihood_.draw_counts(history.changes, steps_, subkey(key_, history.trajectory));
    for (std::size_t row = 0; row < counts.size(); ++row) ++forecast_[row][counts[row]];
  }

  // The runner fills in the last two.
  void write(std::uint64_t, Counters& out) override {
    FrequencyTable forecast(steps_.size());
    for (std::size_t row = 0; row < forecast.size(); ++row) {
      for (const auto& [count, times] : forecast_[row]) forecast[row].push_back({count, times});
    }
    put(out, counters::first_cases, std::move(first_cases_));
    put(out, counters::forecast, std::move(forecast));
    put(out, counters::families, {0, 0});
    put(out, counters::filters, {1});
  }

 private:
  inference::Likelihood likelihood_;
  std::uint64_t key_;
  std::vector<std::size_t> steps_;
  SumList first_cases_;
  std::vector<std::map<std::uint32_t, std::uint64_t>> forecast_;
};

}  // namespace

std::unique_ptr<Recorder> record_sightings(const Model& model, const SamplerSettings& settings) {
  if (settings.given.empty()) return nullptr;
  return std::make_unique<SightingRecorder>(model, settings);
}

}  // namespace sampling

// The estimate's relative variance is about 1 / effective - 1 / drawn, as for a binomial count of
// the effective trajectories among those drawn. Under rejection it is just that.
Estimate estimate_log_likelihood(const Samples& samples, const Model& model,
                                 const Observations& observations, double confidence) {
  validation::require_confidence(confidence);
  const Tally& tally = samples.tallies.at(0);
  const SumList* families = find_counter(tally, counters::families);
  const TrajectoryRows* filters = find_counter(tally, counters::filters);
  if (families == nullptr || filters == nullptr || samples.first > 0 || samples.end == 0) {
    throw InputError("the samples must be given observations, and begin with trajectory 0");
  }
  const auto drawn = static_cast<double>(samples.end);
  const auto counted = static_cast<double>(tally.trajectories);
  double value = inference::Likelihood(observations, model).log_most() + std::log(counted / drawn);
  if (!filters->values.empty()) {
    std::vector<double> logs;
    for (const std::uint64_t bits : filters->values) logs.push_back(std::bit_cast<double>(bits));
    value = inference::log_sum(logs) - std::log(static_cast<double>(logs.size()));
    if (families->at(0) > 0) value += std::log(counted / static_cast<double>(families->at(0)));
  }
  if (counted == 0) return {value, {inference::impossible, HUGE_VAL}};
  const double effective = std::min(counted * independent_share(tally), drawn);
  const double tail = (1 - confidence) / 2;
  const auto end = [&](double chance) { return value + std::log(chance * drawn / effective); };
  return {value,
          {end(validation::beta_lower_quantile(effective, drawn - effective + 1, tail)),
           end(validation::beta_upper_quantile(effective + 1, drawn - effective, tail))}};
}

}  // namespace transnn
