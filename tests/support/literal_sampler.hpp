// The slow, readable twin of the sampler: one trajectory, one step and one link at a time, as the
// model defines them. A new feature is written here first.
#pragma once

#include <cstdint>
#include <pcg_random.hpp>

#include "transnn/features.hpp"
#include "transnn/policy.hpp"
#include "transnn/samples.hpp"

namespace transnn::testing {

inline constexpr Features literal_features{Feature::measures,       Feature::reactive_measures,
                                           Feature::own_states,     Feature::periods,
                                           Feature::importation,    Feature::step_factor,
                                           Feature::link_factors,   Feature::repeated_infection,
                                           Feature::immunity,       Feature::latency,
                                           Feature::waning,         Feature::immune_start,
                                           Feature::no_reinfection, Feature::dependent_start,
                                           Feature::varying_links};

inline constexpr Node no_infector = ~Node{0};

struct Trajectory {
  // The tables have a row for each of steps 0..T, and a column for each node.
  Table<Compartment> states{};
  std::uint32_t vaccinations = 0;
  /// In `states_of(model)`.
  Table<State> places{};
  /// Whether the node is a first case, or was infected on the way to this step.
  Table<std::uint8_t> caught{};
  /// Who infected it then, or `no_infector`.
  Table<Node> infectors{};
  /// For each measure: the covered node-steps.
  std::vector<std::uint64_t> covered{};
  double cost = 0;
};

Trajectory literal_trajectory(const Model& model, const Policy& policy, double beta, pcg64& random);
Trajectory literal_trajectory(const Model& model, const Policy& policy, const Control& control,
                              pcg64& random);

/// Counts trajectories plainly, into every counter that the sampler keeps.
class PlainTally {
 public:
  explicit PlainTally(const Model& model);

  void add(const Table<Compartment>& states);
  const Tally& tally() const { return tally_; }

 private:
  ProcessRow process_;
  Tally tally_;
};

}  // namespace transnn::testing
