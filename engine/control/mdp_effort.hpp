#pragma once

#include <cstddef>

#include "transnn/model.hpp"

namespace transnn {

/// How many threads of the calling arena minimise at once: as many as the states repay and as have
/// room for their tensors.
std::size_t count_minimisers(const Model& model);

}  // namespace transnn
