#pragma once

#include "plan/model.hpp"
#include "plan/plan.hpp"
#include "transnn/conditional.hpp"

// The tests and counts of [given]. The functions throw `InputError`.
namespace transnn::program {

/// Reads them for the experiment's model on that network. They are empty if it has none.
Observations observations_of(const Experiment& experiment, const LoadedNetwork& loaded,
                             const Model& model, Notices& notices);

/// The part of that which finds their rows and steps.
Observations read_observed_rows(const Experiment& experiment, const LoadedNetwork& loaded,
                                const Model& model, Notices& notices);

/// Gives them what the other keys say: the states, the accuracy and the noise.
void apply_given_keys(Observations& observations, const GivenKeys& keys, const Model& model);

/// Refuses the first count that the model has too few nodes for, even with the counts' noise.
std::optional<Refusal> excess_count(const Observations& observations, const Model& model);

/// Fills in the plan's observations and its filter, and chooses its trajectories unless they are
/// set. A scenario takes all that from its `baseline`. A point of a sweep is not refused where its
/// model cannot produce them.
void plan_observations(Plan& plan, const LoadedNetwork& loaded, const Plan* baseline, bool is_swept,
                       const Monitor& monitor);

/// What stands for them in a fingerprint.
Value::Entries observation_entries(const Observations& observations);

/// What is known of them before any sampling.
Sightings outline_sightings(const Plan& plan);

/// What makes observations easier for a model to produce.
std::vector<Remedy> forgiving_remedies(const Observations& observations);

}  // namespace transnn::program
