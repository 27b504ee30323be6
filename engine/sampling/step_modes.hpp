// The choice of a stepping mode. A run is event-driven throughout, or else each of its steps is
// sparse or dense. Each mode gives the exact law, so the choice changes the speed alone. It is made
// once for a model, from a small pilot run without control and with draws of its own. So it depends
// on no seed, policy or range of trajectories.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "transnn/features.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/sampler.hpp"

namespace transnn::sampling {

struct SparsePlan;
struct StartPlan;
struct Kernel;
struct EventLoad;

enum class StepMode : std::uint8_t { sparse, dense, events };

struct StepModeRow {
  StepMode mode;
  std::string_view name;
  /// It samples the exact law of a model that has no other features.
  Features supported;
};

/// The features that the sparse and dense modes were written for.
inline constexpr Features markov_features{Feature::repeated_infection,
                                          Feature::immunity,
                                          Feature::latency,
                                          Feature::waning,
                                          Feature::immune_start,
                                          Feature::no_reinfection,
                                          Feature::dependent_start,
                                          Feature::varying_links};

/// In the order of `StepMode`.
inline constexpr std::array<StepModeRow, 3> step_modes{{
    // Only the tables of `sparse_takes_table`.
    {StepMode::sparse, "sparse", markov_features.with(Feature::periods)},
    // Only the tables of `dense_takes_table`.
    {StepMode::dense, "dense", markov_features.with(Feature::own_states).with(Feature::periods)},
    {StepMode::events, "events",
     markov_features.with(Feature::measures)
         .with(Feature::reactive_measures)
         .with(Feature::own_states)
         .with(Feature::periods)
         .with(Feature::importation)
         .with(Feature::step_factor)
         .with(Feature::link_factors)},
}};

/// What the formulas alone say of the event-driven mode.
enum class Fitness : std::uint8_t { unfit, worth_a_pilot, needed };

/// Throws `InputError` if the mode is needed, and does not support a model.
Fitness event_fitness(const Model& model, const SamplerSettings& settings);

/// Whether the epidemics of this pilot run are quicker event by event than step by step.
bool are_events_quicker(const Model& model, const EventLoad& load);

struct ModePlan {
  /// For steps 0..T-1.
  std::vector<StepMode> of_step{};
  /// For one block without control, on one core.
  double block_seconds = 0;

  bool is_dense(std::size_t step) const { return of_step[step] == StepMode::dense; }
  /// The first later step that has another mode, or T.
  std::size_t end_of_stretch(std::size_t step) const;
  /// For each snapshot of the model: whether a step in this mode uses it.
  std::vector<bool> snapshots_used(const Model& model, StepMode mode) const;
};

/// Chooses among the sparse and dense modes. Throws `InputError` if neither supports the model.
ModePlan choose_modes(const SparsePlan& plan, const StartPlan& start, const Kernel& kernel,
                      const Monitor& monitor);

// The seconds of one step. They come from formulas, not from a clock, so that every machine chooses
// alike and so gets the same counts.

/// Of one block. `snapshot` may be null.
double dense_seconds(const Model& model, const Snapshot* snapshot);
double sparse_seconds(const Model& model, double entries, double candidates);
/// How much slower memory is for a network that outgrows the caches.
double size_factor(const Model& model, double in_last_cache, double in_memory);

}  // namespace transnn::sampling
