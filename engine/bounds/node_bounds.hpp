#pragma once

#include <cstddef>
#include <span>

#include "transnn/bounds.hpp"

namespace transnn::bounds {

/// p(step + 1) of the TransNN bound, from p(step).
void transnn_step(const Model& model, const BoundSettings& settings, std::size_t step,
                  std::span<const double> now, std::span<double> next);

/// l(step + 1) of the linear bound, from l(step). Neither is capped at 1.
void linear_step(const Model& model, const BoundSettings& settings, std::size_t step,
                 std::span<const double> now, std::span<double> next);

}  // namespace transnn::bounds
