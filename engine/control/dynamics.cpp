#include "control/dynamics.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "bounds/work.hpp"

namespace transnn {
namespace {

Rows transposed(const Rows& rows) {
  const std::size_t nodes = rows.starts.size() - 1;
  Rows result{std::vector<std::size_t>(nodes + 1), std::vector<Node>(rows.others.size()),
              std::vector<double>(rows.others.size())};
  for (const Node other : rows.others) ++result.starts[other + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<std::size_t> next = result.starts;
  for (Node node = 0; node < nodes; ++node) {
    rows.each(node, [&](Node other, double weight) {
      result.others[next[other]] = node;
      result.weights[next[other]++] = weight;
    });
  }
  return result;
}

StepMatrix step_matrix(const Model& model, std::size_t step) {
  StepMatrix matrix;
  Rows& into = matrix.into;
  into.starts.reserve(model.nodes() + 1);
  into.others.reserve(step_work(model, step));
  into.weights.reserve(step_work(model, step));
  for_each_row(model, step, 0, model.nodes(),
               [&](Node node, double self_loop, std::span<const Link> links) {
                 into.others.push_back(node);
                 into.weights.push_back(self_loop);
                 for (const Link& link : links) {
                   into.others.push_back(link.source);
                   into.weights.push_back(link.weight);
                 }
                 into.starts.push_back(into.others.size());
               });
  matrix.out_of = transposed(into);
  return matrix;
}

}  // namespace

Dynamics::Dynamics(const Model& model, const Monitor& monitor)
    : nodes_(model.nodes()), of_phase_(std::min(model.period, model.steps)) {
  Pacer pacer(monitor);
  std::optional<std::uint32_t> idle;  // Steps without contacts share a matrix.
  for (std::size_t phase = 0; phase < of_phase_.size(); ++phase) {
    const bool has_contacts = model.layer_at(phase) != nullptr;
    if (!has_contacts && idle) {
      of_phase_[phase] = *idle;
      continue;
    }
    pacer.poll(8 * step_work(model, phase));
    of_phase_[phase] = static_cast<std::uint32_t>(matrices_.size());
    if (!has_contacts) idle = of_phase_[phase];
    matrices_.push_back(step_matrix(model, phase));
  }
}

double dynamics_bytes(const Model& model) {
  const double empty = 400 + 40 * static_cast<double>(model.nodes());
  double bytes = empty + 4 * static_cast<double>(std::min(model.period, model.steps));
  for (const Layer& layer : model.layers) {
    if (layer.step < model.steps) bytes += empty + 24 * static_cast<double>(layer.links.size());
  }
  return bytes;
}

double mean_step_work(const Model& model) {
  double links = 0;
  for (const Layer& layer : model.layers) {
    links += static_cast<double>(layer_uses(model, layer, model.steps) * layer.links.size());
  }
  return 2 * static_cast<double>(model.nodes()) + 1 +
         links / static_cast<double>(std::max<std::size_t>(model.steps, 1));
}

}  // namespace transnn
