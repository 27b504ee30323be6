#include "inference/posterior.hpp"

#include <algorithm>
#include <numeric>

namespace transnn::inference {
namespace {

/// Gives the points these weights to this power, and returns their effective number.
double set_weights(std::span<WeightedPoint> points, std::span<const double> logs, double power) {
  const double most = std::ranges::max(logs);
  double sum = 0;
  double squares = 0;
  for (std::size_t place = 0; place < points.size(); ++place) {
    const double weight = logs[place] == impossible ? 0 : std::exp(power * (logs[place] - most));
    sum += points[place].weight = weight;
    squares += weight * weight;
  }
  return sum > 0 ? sum * sum / squares : 0;
}

/// The largest power up to 1 that leaves so many effective points. They get its weights.
double temper(std::span<WeightedPoint> points, std::span<const double> logs, double wanted) {
  double power = 1;
  while (set_weights(points, logs, power) < wanted && power > 1e-9) power *= 0.9;
  return power;
}

}  // namespace

Trial try_model(const Model& model, const Observations& observations,
                std::span<const std::size_t> steps, std::uint64_t key, std::uint32_t particles,
                const Monitor& monitor, const sampling::EventPlan* twin) {
  const Likelihood likelihood(observations, model);
  const sampling::EventPlan plan(model, {.cancelled = monitor.cancelled}, twin);
  ParticleFilter filter(plan, likelihood, [&] { monitor.poll(); });
  const FilterRun run = filter.run(key, particles);
  if (run.log_likelihood == impossible) return {run};
  sampling::EventTrajectory trajectory = ParticleFilter::make_trajectory(plan);
  sampling::Draws draws(key);
  filter.replay(filter.pick(draws.uniform()), trajectory, false);
  filter.go_on(draws.word(), trajectory);
  return {run, likelihood.draw_counts(trajectory.changes(), steps, draws.word()),
          earliest_cases(trajectory.changes())};
}

PosteriorSampler::PosteriorSampler(std::size_t dimensions, std::uint64_t seed,
                                   std::uint32_t least_particles, std::uint32_t most_particles)
    : dimensions_(dimensions),
      key_(sampling::step_key(seed, sampling::Purpose::filters, 3, 0).state),
      draws_(sampling::subkey(key_, 0)),
      particles_(least_particles),
      most_particles_(most_particles),
      proposals_{{Proposal(dimensions, {})}},
      furthest_particles_(least_particles) {
  draw_round();
}

void PosteriorSampler::draw_round() {
  UsedProposal& proposal = proposals_.back();
  for (round_.clear(); round_.size() < round_size; ++proposal.drawn) {
    const Point point = proposal.law.draw(draws_);
    if (std::ranges::all_of(point, [](double at) { return at >= 0 && at < 1; })) {
      round_.push_back(point);
    }
  }
}

std::vector<double> PosteriorSampler::weigh() {
  // A filter that died guides the search too: the further it came, the more.
  constexpr double cost_of_a_stop = 30;
  std::vector<double> logs;
  std::vector<double> guides;
  for (std::size_t place = 0; place < pool_.size(); ++place) {
    auto& [run, densities] = pool_[place];
    double mixture = 0;
    for (std::size_t index = 0; index < proposals_.size(); ++index) {
      if (index == densities.size()) {
        densities.push_back(proposals_[index].law.density(points_[place].point));
      }
      mixture += proposals_[index].drawn * densities[index];
    }
    logs.push_back(run.log_likelihood - std::log(mixture));
    guides.push_back(run.log_passed + cost_of_a_stop * run.passed - std::log(mixture));
  }
  effective_ = set_weights(points_, logs, 1);
  log_evidence_ = log_sum(logs);
  return guides;
}

// The work for one effective draw is the particles times exp(v), where the variance v of the
// log-likelihood falls as 1 over the particles. That is least at v = 1, and a little less is safer.
double PosteriorSampler::wanted_growth(std::span<const WeightedPoint> guides, double power) const {
  constexpr double wanted_variance = 0.7;
  const std::size_t rounds = pool_.size() / round_size;
  if (rounds >= 32 && effective_ < 0.02 * static_cast<double>(pool_.size())) return 2;
  const bool is_near = power >= 0.2 || rounds >= 2 + dimensions_;
  if (!is_near || effective_ >= 100) return 1;
  double kinship = 0;
  double total = 0;
  for (std::size_t place = 0; place < pool_.size(); ++place) {
    kinship += guides[place].weight * pool_[place].run.kinship;
    total += guides[place].weight;
  }
  const double variance = -std::log(std::max(1 - kinship / total, 1e-9));
  return variance > 1.5 * wanted_variance ? std::min(variance / wanted_variance, 4.0) : 1;
}

void PosteriorSampler::add(std::span<const FilterRun> runs) {
  for (std::size_t place = 0; place < runs.size(); ++place, ++tried_) {
    pool_.push_back({runs[place]});
    points_.push_back({round_[place]});
    if (runs[place].passed <= most_passed_) continue;
    most_passed_ = runs[place].passed;
    furthest_ = tried_;
    furthest_particles_ = particles_;
  }
  const std::vector<double> logs = weigh();
  std::vector<WeightedPoint> guides = points_;
  const double power = temper(guides, logs, 12 + 6 * static_cast<double>(dimensions_));
  const double growth = wanted_growth(guides, power);
  const auto grown =
      static_cast<std::uint32_t>(std::min<double>(growth * particles_, most_particles_));
  const bool has_no_hope = effective_ == 0 && particles_ >= 16 * furthest_particles_;
  is_stuck_ =
      growth > 1 && (has_no_hope || (grown == particles_ && pool_.size() >= 32 * round_size &&
                                     effective_ < 0.02 * static_cast<double>(pool_.size())));
  if (grown > particles_ && !is_stuck_) {
    particles_ = grown;
    proposals_.clear();
    pool_.clear();
    points_.clear();
    effective_ = 0;
  }
  if (proposals_.empty() || power < 1 || 2 * pool_.size() >= 3 * fitted_to_) {
    proposals_.push_back({Proposal(dimensions_, guides)});
    fitted_to_ = pool_.size();
  }
  draw_round();
}

bool PosteriorSampler::is_done(std::uint64_t draws) const {
  return is_stuck_ || effective_ >= static_cast<double>(draws);
}

}  // namespace transnn::inference
