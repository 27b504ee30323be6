#pragma once

#include <functional>
#include <span>
#include <vector>

#include "plan/plan.hpp"

// The scenarios of a plan.
namespace transnn::program {

/// Makes a scenario's plan. `same` is a model that differs from the scenario's at most in its
/// measures, or null.
using ScenarioPlanner = std::function<Plan(const Experiment&, const Model* same)>;

/// Fills in `baseline.scenarios`, once the baseline has its model. `experiment` is the baseline's
/// as it was given, and `sweep` that of its job. A refusal names the scenario's own keys.
void plan_scenarios(Plan& baseline, const Experiment& experiment, std::span<const Axis> sweep,
                    const ScenarioPlanner& plan_of);

/// Adds to the baseline's notices, once it has them all, those that only its scenarios have.
void gather_notices(Plan& baseline);

/// For `SamplerSettings::scenarios`.
std::vector<const Model*> scenario_models(const Plan& plan);

/// Adds the measures and the scenarios, with their order, since the tallies follow that.
void add_scenario_entries(Fingerprint& fingerprint, const Plan& plan);

}  // namespace transnn::program
