#include "analysis/posterior.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "analysis/sightings.hpp"
#include "plan/observations.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

using inference::Trial;
using inference::WeightedPoint;

// One key's posterior, on the scale of its prior's quantiles.
struct Marginal {
  Marginal(std::span<const WeightedPoint> points, std::size_t key) : ranks(points.size()) {
    std::vector<std::size_t> order(points.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {},
                             [&](std::size_t place) { return points[place].point[key]; });
    double sum = 0;
    for (const std::size_t place : order) {
      ranks[place] = sum + points[place].weight / 2;
      values.push_back(points[place].point[key]);
      sums.push_back(sum += points[place].weight);
    }
    for (double& rank : ranks) rank /= sum;
  }

  double quantile(double share) const {
    return values[static_cast<std::size_t>(std::ranges::lower_bound(sums, share * sums.back()) -
                                           sums.begin())];
  }
  double share_below(double value) const {
    const auto below =
        static_cast<std::size_t>(std::ranges::lower_bound(values, value) - values.begin());
    return below == 0 ? 0 : sums[below - 1] / sums.back();
  }

  std::vector<double> values;
  /// The running sums of their weights.
  std::vector<double> sums;
  /// For each point: the posterior's share below it.
  std::vector<double> ranks;
};

void doubt_ends(const FittedKey& key, const Marginal& marginal, std::vector<std::string>& doubts) {
  const double width = marginal.quantile(0.95) - marginal.quantile(0.05);
  if (width > 0.85) {
    doubts.push_back(fmt::format(
        "the observations say little about {}, whose posterior is about as wide as its prior; give "
        "it a value from elsewhere",
        key.key));
    return;
  }
  // So near its peak a bell has 13% of its weight.
  const double near = width / 10;
  for (const bool is_low : {true, false}) {
    if ((is_low ? marginal.share_below(near) : 1 - marginal.share_below(1 - near)) < 0.04) continue;
    doubts.push_back(fmt::format(
        "the posterior of {} presses against the {} end of its prior, {}; widen the prior, unless "
        "the key cannot go further",
        key.key, is_low ? "lower" : "upper", fitted_text(key, is_low ? key.from : key.to)));
  }
}

// Spearman's correlation, which sees a curved ridge too.
void doubt_pairs(FitResult& result, std::span<const Marginal> marginals,
                 std::span<const WeightedPoint> points) {
  for (std::size_t one = 0; one < marginals.size(); ++one) {
    for (std::size_t other = one + 1; other < marginals.size(); ++other) {
      double sum = 0;
      for (std::size_t place = 0; place < points.size(); ++place) {
        sum += points[place].weight * (marginals[one].ranks[place] - 0.5) *
               (marginals[other].ranks[place] - 0.5);
      }
      const double correlation = 12 * sum / marginals[one].sums.back();
      if (std::abs(correlation) < 0.9) continue;
      result.sightings.doubts.push_back(fmt::format(
          "{} and {} cannot be told apart: their draws lie on a ridge, with the rank correlation "
          "{:.2f}; give one of them a value from elsewhere",
          result.keys[one].key, result.keys[other].key, correlation));
    }
  }
}

// The observation at which the filter that came furthest had the fewest particles.
Refusal stuck_at(const Plan& plan, const Trial& trial, const std::string& problem) {
  const inference::Likelihood likelihood(plan.given, plan.model);
  Refusal refusal{.place = likelihood.stops()[trial.run.weakest_stop].place(trial.run.weakest),
                  .problem = problem,
                  .remedies = forgiving_remedies(plan.given)};
  refusal.remedies.insert(refusal.remedies.begin() + 1, advice("widen the priors"));
  return refusal;
}

// Each trial's trajectory counts in proportion to its weight.
void add_trajectories(FitResult& result, const Plan& plan, std::span<const WeightedPoint> points,
                      std::span<const Trial> trials, std::span<const std::size_t> steps) {
  constexpr std::size_t copies = 1 << 20;
  std::vector<std::uint64_t> times(points.size());
  for (const std::size_t place : inference::evenly_picked(points, copies, 0.5)) ++times[place];
  for (std::size_t row = 0; row < steps.size(); ++row) {
    std::map<std::uint32_t, std::uint64_t> sums;
    for (std::size_t place = 0; place < trials.size(); ++place) {
      if (times[place] > 0) sums[trials[place].counts.at(row)] += times[place];
    }
    Frequencies counts;
    for (const auto& [count, sum] : sums) counts.push_back({count, sum});
    result.sightings.forecast.push_back(forecast_row(steps[row], counts));
  }
  SumList firsts(plan.model.nodes());
  for (std::size_t place = 0; place < trials.size(); ++place) {
    for (const Node node : trials[place].first_cases) firsts.at(node) += times[place];
  }
  add_first_cases(result.sightings, plan.model.labels, firsts, copies, result.confidence,
                  result.effective_draws / copies);
}

}  // namespace

std::string fitted_text(const FittedKey& key, double number) {
  return fmt::format("{:.4g}{}{}", number, key.unit.empty() ? "" : " ", key.unit);
}

FitResult analyse_fit(const Plan& plan, std::span<const Prior> priors,
                      const inference::PosteriorSampler& sampler, std::span<const Trial> trials,
                      std::span<const std::size_t> steps) {
  if (sampler.effective() == 0) {
    throw InputError(stuck_at(
        plan, trials[sampler.furthest()],
        fmt::format("the model cannot produce this observation after those before it, or too "
                    "rarely: the filter collapsed here or earlier at all {} of the priors",
                    counted(trials.size(), "point"))));
  }
  const std::span<const WeightedPoint> points = sampler.points();
  FitResult result;
  result.notices = plan.notices;
  result.network = plan.network;
  result.confidence = plan.experiment.sampling.confidence;
  result.steps = plan.model.steps;
  result.step_seconds = plan.step.seconds;
  result.sightings = outline_sightings(plan);
  result.sightings.particles = sampler.particles();
  result.effective_draws = sampler.effective();
  result.likelihoods = trials.size();
  result.log_evidence = sampler.log_evidence();
  trials = trials.last(points.size());
  if (sampler.effective() <
      static_cast<double>(plan.experiment.sampling.effective_draws.value_or(default_draws))) {
    const auto heaviest = std::ranges::max_element(points, {}, &WeightedPoint::weight);
    result.sightings.doubts.push_back(message_of(stuck_at(
        plan, trials[static_cast<std::size_t>(heaviest - points.begin())],
        fmt::format("the filter collapsed at this observation, so the fit gave up at {:.0f} "
                    "effective draws",
                    sampler.effective()))));
  }
  const std::vector<std::size_t> draws =
      inference::evenly_picked(points, static_cast<std::size_t>(sampler.effective() + 1e-9), 0.5);
  std::vector<Marginal> marginals;
  for (const Prior& prior : priors) {
    const std::size_t index = marginals.size();
    const Marginal& marginal = marginals.emplace_back(points, index);
    FittedKey& key = result.keys.emplace_back(prior.fitted);
    key.q05 = prior.number_at(marginal.quantile(0.05));
    key.q50 = prior.number_at(marginal.quantile(0.5));
    key.q95 = prior.number_at(marginal.quantile(0.95));
    for (const std::size_t place : draws)
      key.draws.push_back(prior.number_at(points[place].point[index]));
    doubt_ends(key, marginal, result.sightings.doubts);
  }
  doubt_pairs(result, marginals, points);
  add_trajectories(result, plan, points, trials, steps);
  return result;
}

}  // namespace transnn::program
