#include "inference/particle_filter.hpp"

#include <algorithm>
#include <map>

#include "base/parallel.hpp"

namespace transnn::inference {

using sampling::EventTrajectory;
using sampling::open_fraction;
using sampling::subkey;

ParticleFilter::ParticleFilter(const sampling::EventPlan& plan, const Likelihood& likelihood,
                               std::function<void()> poll)
    : steps_(plan.steps),
      likelihood_(likelihood),
      poll_(std::move(poll)),
      trajectories_([&plan] { return make_trajectory(plan); }) {}

void ParticleFilter::go_to(std::uint32_t stop, std::uint64_t key, EventTrajectory& trajectory,
                           bool with_infectors) const {
  const std::span<const Stop> stops = likelihood_.stops();
  if (stop == 0) {
    trajectory.start(key, with_infectors, sampling::nobody, stops[0].step);
  } else {
    trajectory.resume(key, stops[stop - 1].step, stops[stop].step);
  }
  advance(trajectory, stops[stop].step);
}

void ParticleFilter::go_on(std::uint64_t key, EventTrajectory& trajectory) const {
  const std::uint32_t last_stop = likelihood_.stops().back().step;
  if (last_stop < steps_) trajectory.resume(key, last_stop, steps_);
  advance(trajectory, steps_);
}

void ParticleFilter::advance(EventTrajectory& trajectory, std::uint32_t step) const {
  constexpr std::uint64_t work_a_poll = 1 << 17;
  while (!trajectory.advance(step, trajectory.work() + work_a_poll)) poll_();
}

void ParticleFilter::move(std::uint32_t stop, std::uint32_t index, EventTrajectory& trajectory) {
  const Stop& seen = likelihood_.stops()[stop];
  Particle& particle = present_[index];
  particle.number = likelihood_.number_at_start();
  particle.family = index;
  if (stop > 0) {
    const Particle& parent = before_[parents_(stop, index)];
    trajectory.restore(parent.paused);
    particle.number = parent.number;
    particle.family = parent.family;
  }
  const std::uint64_t work = trajectory.work();
  go_to(stop, subkey(key_, stop, index), trajectory, false);
  particle.number = likelihood_.number_after(particle.number, trajectory.changes());
  particle.weight = likelihood_.weigh(
      seen, [&](Node node) { return trajectory.state_of(node); }, particle.number);
  if (seen.count != nullptr) particle.number = likelihood_.carried(particle.number);
  particle.work = trajectory.work() - work;
  if (particle.weight.log_chance == impossible || &seen == &likelihood_.stops().back()) {
    particle.paused.nodes.clear();
  } else {
    trajectory.pause(seen.step, particle.paused);
  }
}

double ParticleFilter::add_weights(FilterRun& found) {
  double most = impossible;
  double bytes = sizeof(std::uint32_t) * static_cast<double>(parents_.values.size());
  for (const Particle& particle : present_) {
    most = std::max(most, particle.weight.log_chance);
    const auto held = static_cast<double>(particle.paused.bytes());
    found.seconds += 1e-9 * (100 + 25 * static_cast<double>(particle.work) + held / 2);
    bytes += 3 * (sizeof(Particle) + held);
  }
  found.bytes = std::max(found.bytes, bytes);
  if (most == impossible) return 0;
  double sum = 0;
  double squares = 0;
  for (std::size_t index = 0; index < present_.size(); ++index) {
    const double weight = std::exp(present_[index].weight.log_chance - most);
    sums_[index] = sum += weight;
    squares += weight * weight;
  }
  found.log_passed += most + std::log(sum / static_cast<double>(present_.size()));
  ++found.passed;
  return sum * sum / squares;
}

// Systematic resampling: evenly spaced quantiles, from a random first one.
void ParticleFilter::resample(std::uint32_t stop) {
  const double shift = open_fraction(subkey(key_, stop, sampling::never));
  const double gap = sums_.back() / static_cast<double>(sums_.size());
  std::uint32_t parent = 0;
  for (std::uint32_t index = 0; index < sums_.size(); ++index) {
    const double level = std::min((index + shift) * gap, sums_.back());
    while (sums_[parent] < level) ++parent;
    parents_(stop, index) = parent;
  }
  present_.swap(before_);
}

FilterRun ParticleFilter::run(std::uint64_t key, std::uint32_t particles) {
  constexpr std::size_t grain = 256;
  const auto stops = static_cast<std::uint32_t>(likelihood_.stops().size());
  key_ = key;
  present_.resize(particles);
  before_.resize(particles);
  sums_.resize(particles);
  parents_ = {stops, particles};
  FilterRun found;
  double fewest = HUGE_VAL;
  for (std::uint32_t stop = 0; stop < stops && fewest > 0; ++stop) {
    if (stop > 0) resample(stop);
    for_ranges(particles, grain, [&](std::size_t first, std::size_t last) {
      EventTrajectory& trajectory = trajectories_.local();
      for (std::size_t index = first; index < last; ++index) {
        if (index % 16 == 0) poll_();
        move(stop, static_cast<std::uint32_t>(index), trajectory);
      }
    });
    const double agreeing = add_weights(found);
    if (agreeing >= fewest) continue;
    fewest = agreeing;
    found.weakest_stop = stop;
    // Where all fail, the blame goes to the observation at which the last of them did.
    std::map<std::uint32_t, std::uint32_t> blame;
    for (const Particle& particle : present_) ++blame[particle.weight.worst];
    const auto times = [](const auto& entry) { return entry.second; };
    found.weakest =
        agreeing == 0 ? blame.rbegin()->first : std::ranges::max_element(blame, {}, times)->first;
  }
  found.log_likelihood = fewest > 0 ? found.log_passed : impossible;
  if (fewest == 0) return found;
  std::vector<double> shares(particles);
  for (std::uint32_t index = 0; index < particles; ++index) {
    shares[family(index)] += (sums_[index] - (index > 0 ? sums_[index - 1] : 0)) / sums_.back();
  }
  found.kinship = 0;
  for (const double share : shares) found.kinship += share * share;
  return found;
}

std::uint32_t ParticleFilter::pick(double quantile) const {
  const auto found = std::ranges::lower_bound(sums_, std::max(quantile, 1e-300) * sums_.back());
  return static_cast<std::uint32_t>(found - sums_.begin());
}

void ParticleFilter::replay(std::uint32_t particle, EventTrajectory& trajectory,
                            bool with_infectors) {
  std::vector<std::uint32_t> ancestors(parents_.rows);
  for (std::size_t stop = ancestors.size(); stop-- > 0;) {
    ancestors[stop] = std::exchange(particle, parents_(stop, particle));
  }
  poll_();
  for (std::uint32_t stop = 0; stop < ancestors.size(); ++stop) {
    go_to(stop, subkey(key_, stop, ancestors[stop]), trajectory, with_infectors);
  }
}

// The level is drawn first, so that a trajectory is given up as soon as it falls below.
bool ParticleFilter::accepts(std::uint64_t key, EventTrajectory& trajectory,
                             bool with_infectors) const {
  double margin = sampling::Draws(key).exponential();
  std::uint32_t number = likelihood_.number_at_start();
  std::size_t counted = 0;
  for (std::uint32_t stop = 0; stop < likelihood_.stops().size(); ++stop) {
    const Stop& seen = likelihood_.stops()[stop];
    go_to(stop, subkey(key, stop, 0), trajectory, with_infectors);
    if (seen.count != nullptr) {
      const std::span<const sampling::Change> changes = trajectory.changes();
      number =
          likelihood_.number_after(number, changes.subspan(std::exchange(counted, changes.size())));
    }
    const auto state_of = [&](Node node) { return trajectory.state_of(node); };
    const double log_chance = likelihood_.weigh(seen, state_of, number).log_chance;
    margin += log_chance - seen.log_most;
    if (log_chance == impossible || margin < 0) return false;
    if (seen.count != nullptr) number = likelihood_.carried(number);
  }
  return true;
}

}  // namespace transnn::inference
