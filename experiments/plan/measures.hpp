#pragma once

#include <vector>

#include "plan/model.hpp"

namespace transnn::program {

/// The experiment's measures, for its `model` on that network. See also best_orders.hpp. Throws
/// `InputError`.
std::vector<Measure> measures_of(const Experiment& experiment, const LoadedNetwork& loaded,
                                 const Model& model, Notices& notices);

/// Whether one of its measures does, or one of a scenario's.
bool traces_contacts(const Experiment& experiment);

/// Of all that the measure does, but for the inside of a function.
std::uint64_t measure_hash(const Measure& measure);

}  // namespace transnn::program
