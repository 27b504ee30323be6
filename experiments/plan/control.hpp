#pragma once

#include "plan/model.hpp"
#include "plan/plan.hpp"
#include "support/system.hpp"

// [control], applied to an experiment's network. Each throws `InputError`.
namespace transnn::program {

/// Up to here the default policies include those that do not scale.
inline constexpr std::size_t few_nodes = 10;

/// All but the design. Without `needs_cost`, control.cost may be left out.
Control control_of(const Experiment& experiment, const LoadedNetwork& loaded, Notices& notices,
                   bool needs_cost = true);

/// The policies know only links, so this multiplies those by the model's factor by step, which it
/// removes. A model with measures or periods stays as it is.
void move_factor_into_links(Model& model, const MemoryLimit& memory);

/// The model of control.design, or null. `experiment` has been through `resolve_network_keys`, and
/// `model` is its own.
std::shared_ptr<const Model> design_model(const Experiment& experiment, const LoadedNetwork& loaded,
                                          const Model& model, const MemoryLimit& memory,
                                          Notices& notices);

/// It fills in the default of control.policies.
Problem problem_of(Plan& plan, const LoadedNetwork& loaded, const MemoryLimit& memory);

/// What stands in a fingerprint for the keys that may name files, or say one thing in many ways.
Value::Entries control_entries(const std::optional<Problem>& problem);

}  // namespace transnn::program
