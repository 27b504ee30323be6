#pragma once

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

}  // namespace transnn
