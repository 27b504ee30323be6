#pragma once

#include "transnn/model.hpp"

namespace transnn {

/// The part of `require_valid` for `Model::measures`.
void require_valid_measures(const Model& model);

}  // namespace transnn
