#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "transnn/model.hpp"
#include "transnn/policy.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// `model` must outlive the policy.
Feedback ring_policy(const Model& model);
Feedback ring_policy(Model&&) = delete;

/// `prices` come from `fit_index`, or are the caller's own. `model` must outlive the policy. Throws
/// `InputError` unless the process is SIS and the prices are T + 1 rows of n finite numbers.
Feedback index_policy(const Model& model, const Control& control, Table<double> prices);
Feedback index_policy(Model&&, const Control&, Table<double>) = delete;

/// `function` sees places in `states_of(model)`, and is called once for a step of a batch.
Feedback batch_policy(const Model& model, BatchFunction function, std::string name = {});

/// Sets `vaccinate`, which starts at 0, to the doses that the policy gives at this step when it
/// sees `states`. Both have a row of the model's nodes for each of any number of trajectories, and
/// the states are values of `Compartment`. Unlike a rule's own call it heeds the budget and the
/// terminal cost. Throws `InputError` where a function passes the budget.
void choose_doses(const Policy& policy, const Model& model, const Control& control,
                  std::size_t step, std::span<const std::uint8_t> states,
                  std::span<std::uint8_t> vaccinate);

}  // namespace transnn
