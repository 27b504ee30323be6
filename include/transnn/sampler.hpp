#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "transnn/effort.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/observations.hpp"
#include "transnn/policy.hpp"
#include "transnn/recorded.hpp"
#include "transnn/samples.hpp"

namespace transnn {

/// A range of trajectories may begin and end anywhere, but cuts at multiples of this waste no work.
inline constexpr std::uint64_t block_trajectories = 4096;
/// The most trajectories of one experiment.
inline constexpr std::uint64_t max_trajectories = 1'000'000'000'000;

/// Rises whenever a release draws other trajectories from the same model and seed. Their law stays
/// the same, and no two versions share a stream, so their samples can be merged.
inline constexpr std::uint32_t draws_version = 3;

/// The SIMD targets that this machine can run, best first. The last is the baseline.
std::vector<std::string> simd_targets();

struct SamplerSettings {
  std::uint64_t seed = 1;
  /// "best", "baseline" or one of `simd_targets()`. It changes the speed, never a count.
  std::string simd = "best";
  /// With it, costs are summed. Any policy but `VaccinateNobody` needs it.
  std::optional<Control> control{};
  /// All face the same draws, and none changes another's counts.
  std::vector<Policy> policies = {VaccinateNobody{}};
  /// The tables with a column a node keep only the rows of `KeptSteps{T, every}`. Totals keep every
  /// step, and no count changes.
  std::size_t every = 1;
  /// The counters with an entry for each step keep only the rows of `KeptSteps{T, resolution}`.
  /// `every` must be a multiple of it, or at least T. Incidence is summed since the row before, and
  /// peaks stay exact. No count changes.
  std::size_t resolution = 1;
  /// Other models with the same nodes and steps, which face the same draws as the sampler's own,
  /// the baseline. Each has a tally after that one's. They exclude `control`, and must outlive the
  /// sampler.
  std::vector<const Model*> scenarios{};
  Recorded recorded{};
  /// Only the trajectories in which at least so many nodes are ever infected are counted, and
  /// `Tally::trajectories` says how many those were. The first policy, or the baseline, picks them
  /// for all the others.
  std::uint32_t given_final_size = 0;
  /// Unless it is empty, only the trajectories that `filter` keeps are counted, and they have the
  /// law given it. A scenario takes over from the baseline at the last observation, so it must have
  /// the baseline's states and start. It excludes `control`.
  Observations given{};
  Filter filter{};
};

/// Samples the exact law on the threads of the calling oneTBB arena. Trajectory t depends only on
/// the model, the seed, the policy and t.
class Sampler {
 public:
  /// Prepares the draws. `model` must outlive the sampler. Throws `InputError` and `Cancelled`.
  /// The monitor is only polled.
  Sampler(const Model& model, SamplerSettings settings, const Monitor& monitor = {});
  Sampler(Model&&, SamplerSettings, const Monitor& = {}) = delete;

  /// Samples of no trajectories, to be extended from trajectory `first`.
  Samples start(std::uint64_t first = 0) const;

  /// Extends `samples` up to trajectory `end`. They grow in order, whole blocks at a time, so after
  /// `Cancelled` they are a valid shorter range. `on_growth` is called as they grow and at the end,
  /// one call at a time, and may read them: that is where to save a checkpoint. A named
  /// counter that the trajectories so far lack stays left out. Throws `InputError`.
  void extend(Samples& samples, std::uint64_t end, const Monitor& monitor = {},
              const std::function<void(const Samples&)>& on_growth = {}) const;

  /// As `sampling_effort`, but closer, since the sampler has seen how far the epidemic spreads.
  Effort effort(std::uint64_t trajectories) const;

  /// The name of the SIMD target in use.
  std::string simd_target() const;

 private:
  struct Prepared;
  std::shared_ptr<const Prepared> prepared_;
};

/// Samples `trajectories` uncontrolled trajectories. Throws `InputError` and `Cancelled`.
Tally sample(const Model& model, std::uint64_t trajectories, std::uint64_t seed = 1,
             const Monitor& monitor = {});

/// The names of the counters that a sampler keeps for this model, and that the samples lack.
std::vector<std::string> missing_counters(const Samples& samples, const Model& model);

/// The peak bytes of a `Sampler` and its `Samples` in the calling arena, estimated without
/// allocating. `policies` is 0 without control.
double sampling_bytes(const Model& model, std::size_t policies = 0);

/// It guesses the growth of the epidemic on the high side, so it is too much for one that dies out.
/// Only the kinds of the policies matter, so empty ones will do.
Effort sampling_effort(const Model& model, const SamplerSettings& settings,
                       std::uint64_t trajectories);

}  // namespace transnn
