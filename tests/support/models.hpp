#pragma once

#include <cstddef>
#include <cstdint>
#include <pcg_random.hpp>
#include <vector>

#include "transnn/policy.hpp"

namespace transnn::testing {

inline double uniform(pcg64& random) { return static_cast<double>(random() >> 11) * 0x1p-53; }

/// A repeating model from the links of each step, self-loops among them. Nodes are n0, n1, ...
Model model_from_links(const std::vector<std::vector<Link>>& links_by_step,
                       const std::vector<double>& initial, std::size_t steps);

struct RandomModel {
  std::size_t nodes = 4;
  std::size_t steps = 5;
  double density = 0.5;
  std::size_t period = 1;
  double least_weight = 0.05;
  double most_weight = 0.85;
};

/// A directed model with self-loops in [0.3, 0.9]: even nodes have one for all steps, and odd nodes
/// one in each snapshot. Node 0 starts infected, and each other node healthy or with a random
/// probability.
Model random_model(std::uint64_t seed, const RandomModel& shape = {});

/// The model with another process. Its activation and waning lie in [0.2, 0.8] and differ by node.
Model with_process(Model model, Process process, std::uint64_t seed);

/// Every value differs by node: beta within [0, 0.7], the costs of an infection within [0, 2 cost],
/// and that of a dose within [0.2, 2]. For odd seeds there is no terminal cost.
Control unequal_control(std::uint64_t seed, std::size_t nodes, double cost);

/// Sparse contacts of very different weights, with a slow course, in one of the ways in which
/// contacts can be timed: once, repeating, lasting, lasting and repeating, by a calendar, static.
Model slow_model(std::uint64_t seed, std::size_t nodes);

/// Many copies with no link between them, whose law is therefore known. The start has no count.
Model disjoint_copies(const Model& model, std::size_t copies);

/// An undirected static network of about this mean degree, in which one random node starts
/// infected. Recovery is 0.2, and weights are uniform within `spread` times `weight` of it.
Model random_network_model(std::size_t nodes, std::size_t degree, double weight, double spread,
                           std::size_t steps);

}  // namespace transnn::testing
