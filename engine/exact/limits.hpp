#pragma once

#include <cstddef>
#include <string_view>

#include "transnn/effort.hpp"
#include "transnn/error.hpp"
#include "transnn/model.hpp"
#include "transnn/policy.hpp"

namespace transnn {

/// Throws an `InputError` that gives the cost, the limits and the remedy, unless `effort` and the
/// number of nodes are within them.
void require_within(std::string_view task, const Model& model, const Effort& effort,
                    std::size_t most_nodes, const Effort& limit, Remedy remedy);

/// Throws `InputError` unless both are valid and no sum of costs can overflow.
void require_valid_problem(const Model& model, const Control& control);

/// 2^n, which may be infinite.
double count_states(const Model& model);

}  // namespace transnn
