#include "inference/given_runner.hpp"

#include <bit>
#include <numbers>

#include "transnn/conditional.hpp"

namespace transnn::inference {

using sampling::Batch;

GivenRunner::GivenRunner(const sampling::EventSetup& setup,
                         std::function<void(std::uint64_t)> on_progress)
    : settings_(setup.settings),
      key_(sampling::step_key(settings_.seed, sampling::Purpose::filters, 0, 0).state),
      on_progress_(std::move(on_progress)),
      likelihood_(settings_.given, setup.plans.front().model),
      filter_(setup.plans.front(), likelihood_, [this] { on_progress_(0); }),
      events_(setup, on_progress_) {
  for (const sampling::EventPlan& plan : setup.plans) {
    trajectories_.push_back(ParticleFilter::make_trajectory(plan));
  }
}

Batch GivenRunner::run(std::uint64_t first, std::uint64_t end) {
  const std::uint64_t size = settings_.filter.particles;
  Batch batch = events_.begin(first, end);
  families_ = {0, 0};
  filters_ = {1};
  if (size == 1) run_rejection(batch);
  for (std::uint64_t filter = first / size; size > 1 && filter * size < end; ++filter) {
    run_filter(filter, batch);
  }
  events_.finish(batch);
  for (sampling::PolicyCounts& counts : batch.policies) {
    counts.counters[std::string(counters::families.name)] = families_;
    counts.counters[std::string(counters::filters.name)] = filters_;
  }
  return batch;
}

void GivenRunner::run_rejection(Batch& batch) {
  constexpr std::uint64_t work_a_report = 1 << 17;
  sampling::EventTrajectory& trajectory = trajectories_.front();
  std::uint64_t reported = batch.first;
  std::uint64_t work = trajectory.work();
  for (std::uint64_t number = batch.first; number < batch.end; ++number) {
    const std::uint64_t key = sampling::subkey(key_, number);
    if (filter_.accepts(key, trajectory, needs_infectors(number))) {
      keep(number, ParticleFilter::future_key(key, 0), 0, batch);
    }
    if (number + 1 < batch.end && trajectory.work() - work + number - reported < work_a_report)
      continue;
    work = trajectory.work();
    on_progress_(number + 1 - std::exchange(reported, number + 1));
  }
}

void GivenRunner::run_filter(std::uint64_t filter, Batch& batch) {
  // Only a filter that has collapsed can be so far above the pilot. It then outweighs the others
  // all the same, and the effective number shows that.
  constexpr double most_copies = 8;
  const std::uint32_t size = settings_.filter.particles;
  const std::uint64_t key = sampling::subkey(key_, filter);
  const std::uint64_t first = filter * size;
  const std::uint64_t end = std::min(batch.end, first + size);
  const double log_likelihood = filter_.run(key, size).log_likelihood;
  if (first >= batch.first) filters_.values.push_back(std::bit_cast<std::uint64_t>(log_likelihood));
  const double copies =
      std::min(std::exp(log_likelihood - settings_.filter.log_scale), most_copies);
  sampling::Draws draws(key);
  double due = draws.uniform();
  double quantile = draws.uniform();
  std::vector<std::uint32_t> kept_of_family(size);
  std::uint32_t kept = 0;
  for (std::uint64_t number = first; number < end; ++number) {
    due += copies;
    // A further copy has a number that no range reaches, so it is counted but gets no rows.
    for (std::uint64_t own = number; due >= 1; --due, ++kept, own += max_trajectories) {
      // Steps of the golden ratio spread any first few as evenly as can be.
      quantile = std::fmod(quantile + std::numbers::phi, 1.0);
      const std::uint32_t particle = filter_.pick(quantile);
      const std::uint32_t kin = kept_of_family[filter_.family(particle)]++;
      if (number < batch.first) continue;
      filter_.replay(particle, trajectories_.front(), needs_infectors(own));
      keep(own, ParticleFilter::future_key(key, kept), kin, batch);
    }
  }
  on_progress_(end - std::max(first, batch.first));
}

void GivenRunner::keep(std::uint64_t number, std::uint64_t key, std::uint64_t kin, Batch& batch) {
  for (sampling::EventTrajectory& scenario : std::span(trajectories_).subspan(1)) {
    scenario.take_past_of(trajectories_.front());
  }
  for (sampling::EventTrajectory& trajectory : trajectories_) filter_.go_on(key, trajectory);
  ++families_[0];
  const auto history_of = [&](std::size_t index) {
    sampling::History history = trajectories_[index].history();
    history.trajectory = number;
    return history;
  };
  if (events_.count(history_of, batch)) families_[1] += 2 * kin + 1;
}

}  // namespace transnn::inference
