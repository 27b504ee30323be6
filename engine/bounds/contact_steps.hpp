#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "base/work.hpp"
#include "bounds/bound_writer.hpp"

// Bounds whose time follows the contacts. Between its contacts a node's value only decays, so it is
// kept with the step that it belongs to, and brought up to date when a contact needs it.
namespace transnn::bounds {

/// Whether most nodes have no contact in most steps, and no schedule makes their steps differ.
inline bool is_mostly_idle(const Model& model, bool scheduled) {
  return !scheduled && model.period > 1 &&
         2 * mean_step_links(model) < static_cast<double>(model.nodes());
}

/// The step up to which each node's values are known.
class IdleClock {
 public:
  explicit IdleClock(const Model& model) {
    nodes_.reserve(model.nodes());
    for (const double self_loop : model.self_loops) nodes_.push_back({std::log(self_loop)});
  }

  /// w_ii to the power of the steps that the node lags behind `step`.
  double decay(std::size_t node, std::size_t step) const {
    const auto [log_self_loop, since] = nodes_[node];
    return step == since ? 1 : std::exp(static_cast<double>(step - since) * log_self_loop);
  }
  void set(std::size_t node, std::size_t step) { nodes_[node].since = step; }

 private:
  struct Lag {
    double log_self_loop;
    std::size_t since = 0;
  };
  std::vector<Lag> nodes_;
};

/// The TransNN bound, or the linear one before it is capped at 1.
class IdleNodes {
 public:
  IdleNodes(const Model& model, bool linear);

  double at(std::size_t node, std::size_t step) const {
    return values_[node] * clock_.decay(node, step);
  }
  /// Takes the step in which this snapshot acts. None may have acted since the last call.
  void advance(const Snapshot& snapshot, std::size_t step);

 private:
  const Model* model_;
  bool linear_;
  IdleClock clock_;
  std::vector<double> values_;
  std::vector<std::pair<Node, double>> next_;
};

/// Calls `advance(snapshot, step)` for each step with contacts, and before it `show(step, values)`
/// for each step up to that one which the writer wants. `show` must change no later value.
template <typename Advance, typename Show>
Bound follow_contacts(const Model& model, BoundWriter& writer, Pacer& pacer, const Advance& advance,
                      const Show& show) {
  std::vector<double> values(model.nodes());
  const auto write_up_to = [&](std::size_t step) {
    while (writer.next_step() <= step) {
      pacer.report(values.size(), step, std::max<std::size_t>(model.steps, 1));
      show(writer.next_step(), std::span(values));
      writer.add_wanted(values);
    }
  };
  for_each_stretch(model, model.steps,
                   [&](const Snapshot& snapshot, std::size_t first, std::size_t end) {
                     for (std::size_t step = first; step < end; ++step) {
                       write_up_to(step);
                       pacer.report(16 * (1 + snapshot.links.size()), step, model.steps);
                       advance(snapshot, step);
                     }
                   });
  write_up_to(model.steps);
  return writer.finish();
}

}  // namespace transnn::bounds
