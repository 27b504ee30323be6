#pragma once

#include "transnn/model.hpp"

// Where the first cases meet the nodes that start immune for certain. Both throw `InputError`.
namespace transnn {

/// Takes those nodes out of the candidates for `Initial::count`.
void draw_among_susceptible(Initial& initial, const Network& network);

/// Refuses such a node that starts infected for certain too.
void require_no_immune_case(const Initial& initial, const Network& network);

}  // namespace transnn
