#include <algorithm>

#include "inference/particle_filter.hpp"

namespace transnn {

// A filter grows until its particles end in a dozen families. Its likelihood is then within about
// 30%, so filters weigh alike, and more particles would gain nothing over more filters.
Filter tune_filter(const Model& model, const Observations& observations, std::uint64_t seed,
                   std::optional<std::uint32_t> particles, const Monitor& monitor) {
  constexpr double enough_families = 12;
  constexpr double most_seconds = 6;
  constexpr double most_bytes = 5e8;
  constexpr std::uint32_t growth = 4;
  const inference::Likelihood likelihood(observations, model);
  if (observations.empty()) return {};
  if (particles == 0 || particles > max_particles) {
    throw InputError("the number of particles must lie between 1 and 2^20");
  }
  const sampling::EventPlan plan(model, monitor);
  inference::ParticleFilter pilot(plan, likelihood, [&] { monitor.poll(); });
  const std::uint64_t key = sampling::step_key(seed, sampling::Purpose::filters, 1, 0).state;
  std::uint32_t size = particles.value_or(64);
  inference::FilterRun run = pilot.run(sampling::subkey(key, size), size);
  // A small filter that is quick says little of how many trajectories are effective.
  const auto is_rough = [&] { return size < 1024 && run.seconds < 0.01; };
  while (!particles && (enough_families * run.kinship > 1 || is_rough()) && size < max_particles &&
         growth * run.seconds <= most_seconds && growth * run.bytes <= most_bytes) {
    size *= growth;
    run = pilot.run(sampling::subkey(key, size), size);
  }
  const double effective = 1 / (run.kinship * size);
  Filter filter = {.kept = std::clamp(8 * effective, 1.0 / 64, 0.5),
                   .effective = effective,
                   .seconds = run.seconds / size,
                   .bytes = run.bytes,
                   .weakest = likelihood.stops()[run.weakest_stop].place(run.weakest)};
  if (size == 1) return {.seconds = filter.seconds};
  if (run.log_likelihood == inference::impossible) {
    filter.collapsed = size;
    filter.kept = 1;
    return filter;
  }
  // Rejection is quicker for each trajectory, and its intervals are exact.
  const double accepted = std::exp(run.log_likelihood - likelihood.log_most());
  if (!particles && accepted >= std::min(0.05, effective / 2)) {
    filter.kept = filter.effective = std::min(accepted, 1.0);
    // Most are given up early.
    filter.seconds /= 2;
    filter.bytes = 0;
    return filter;
  }
  filter.particles = size;
  filter.log_scale = run.log_likelihood - std::log(filter.kept);
  return filter;
}

}  // namespace transnn
