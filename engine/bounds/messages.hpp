#pragma once

#include <vector>

#include "base/work.hpp"

// What the message bounds share.
namespace transnn::bounds {

/// A theta, or a product of them, after a step, and how far it fell in that step.
struct Spared {
  double theta = 1;
  double fall = 0;
};

inline Spared joined(Spared one, Spared other) {
  return {one.theta * other.theta, one.fall * (other.theta + other.fall) + one.theta * other.fall};
}

/// Every link of any step, in a snapshot's order and with a weight of 0.
std::vector<Link> links_ever(const Model& model, Pacer& pacer);

/// Whether the contacts of all steps together, read without direction, have no cycle.
bool is_forest(const Model& model);

}  // namespace transnn::bounds
