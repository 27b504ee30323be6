// The bounds on being infected share this recursion for h_i(k + 1), the chance that some contact
// with node i succeeds in step k, from their p_j(k):
//
//   h_i(k + 1) = 1 - (1 - importation_i) prod_j (1 - w_ij p_j(k))
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "base/work.hpp"
#include "bounds/bound_writer.hpp"
#include "bounds/link_chances.hpp"
#include "transnn/features.hpp"

namespace transnn::bounds {

/// `nodes.at(i, k)` gives p_i(k), and may be called for different nodes at once. `nodes.join(a, b)`
/// joins two chances. `nodes.arrive(i, k, self_loop, chance)` joins one to h_i(k + 1), and is not
/// called for a node that has no link or self-loop in a step and no importation. `work` is the cost
/// of an `at`.
template <typename Nodes>
Bound follow_arrivals(const Model& model, BoundWriter& writer, double infectivity, Nodes& nodes,
                      std::size_t work, const Monitor& monitor) {
  LinkChances chances(model);
  Pacer pacer(monitor);
  std::vector<double> now(model.nodes());
  std::vector<std::size_t> known_at(model.nodes(), SIZE_MAX);
  for (std::size_t step = 0;; ++step) {
    const Snapshot* snapshot = step < model.steps ? chances.at(step, infectivity) : nullptr;
    const std::span<const Link> links =
        snapshot != nullptr ? snapshot->links : std::span<const Link>();
    const bool is_wanted = step == writer.next_step();
    if (is_wanted || links.size() >= now.size()) {
      pacer.report(work * now.size(), step, model.steps + 1);
      for_pieces(now.size(), work * now.size(), [&](std::size_t first, std::size_t last) {
        for (std::size_t node = first; node < last; ++node) now[node] = nodes.at(node, step);
      });
    } else {
      pacer.report(1 + work * links.size(), step, model.steps + 1);
      for (const Link& link : links) {
        if (std::exchange(known_at[link.source], step) == step) continue;
        now[link.source] = nodes.at(link.source, step);
      }
    }
    if (snapshot != nullptr) {
      for_each_listed_row(model, *snapshot, [&](Node node, double self_loop, auto sources) {
        double chance = 0;
        for (const Link& link : sources)
          chance = nodes.join(chance, link.weight * now[link.source]);
        nodes.arrive(node, step, self_loop, chance);
      });
    }
    if (is_wanted) {
      for (double& value : now) value = std::min(value, 1.0);
      writer.add_wanted(now);
    }
    if (step == model.steps) return writer.finish();
    pacer.poll(model.importation.size());
    for (Node node = 0; node < model.importation.size(); ++node) {
      nodes.arrive(node, step, model.self_loops[node], chances.importation(node, step));
    }
  }
}

}  // namespace transnn::bounds
