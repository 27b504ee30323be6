#pragma once

#include "control/horizon.hpp"
#include "transnn/control.hpp"

namespace transnn {

/// The paper's quantities along a plan whose horizon is all of the model's steps.
Adjoint adjoint_along(const Model& model, Horizon& horizon, Plan plan, const Monitor& monitor);

/// The same for a model of no steps.
Adjoint adjoint_of_start(const Model& model);

}  // namespace transnn
