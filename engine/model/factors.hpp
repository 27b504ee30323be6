#pragma once

#include <string_view>
#include <vector>

#include "transnn/make_model.hpp"

// What multiplies the links, and infection from outside.
namespace transnn {

/// `values` with one for each node, where it has one for all. Throws `InputError`.
std::vector<double> for_each_node(const Network& network, std::vector<double> values,
                                  std::string_view key);

/// Gives the nodes' own factors and the importation a value for each node. Throws `InputError` for
/// any factor that does not fit the network or its limits.
void resolve_factors(const Network& network, ModelSettings& settings);

/// Sets the model's factor by step, importation and layers from such resolved settings.
void add_factors(Model& model, const Network& network, const ModelSettings& settings);

}  // namespace transnn
