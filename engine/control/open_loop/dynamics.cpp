// W(k) by rows, for the sums over j in p_i(k+1) = 1 - prod_j (1 - m_ij p_j(k)), and by columns, for
// the sums over i in the adjoint mu_j(k).

#include "control/open_loop/dynamics.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace transnn::open_loop {
namespace {

/// Room for rows of these lengths, by node. Each length becomes the place of its row's first entry.
SparseRows lay_out(std::vector<std::size_t>& lengths) {
  // Sorted within blocks only, so that a sweep still walks through memory in order.
  constexpr std::size_t block = 2048;
  SparseRows rows{.nodes = std::vector<Node>(lengths.size()), .starts = {0}};
  std::iota(rows.nodes.begin(), rows.nodes.end(), Node{0});
  for (std::size_t first = 0; first < lengths.size(); first += block) {
    const auto nodes =
        std::span(rows.nodes).subspan(first, std::min(block, lengths.size() - first));
    std::stable_sort(nodes.begin(), nodes.end(),
                     [&](Node left, Node right) { return lengths[left] < lengths[right]; });
  }
  rows.starts.reserve(lengths.size() + 1);
  for (const Node node : rows.nodes) {
    const std::size_t start = rows.starts.back();
    rows.starts.push_back(start + std::exchange(lengths[node], start));
  }
  rows.others.resize(rows.starts.back());
  rows.weights.resize(rows.starts.back());
  return rows;
}

StepMatrix step_matrix(const Model& model, std::size_t step, const Monitor& monitor) {
  Pacer pacer(monitor);
  const auto each_entry = [&](const auto& visit) {
    for_each_row(model, step, 0, model.nodes(),
                 [&](Node node, double self_loop, std::span<const Link> links) {
                   pacer.poll(1 + links.size());
                   visit(Link{node, node, self_loop});
                   for (const Link& link : links) visit(link);
                 });
  };
  std::vector<std::size_t> into(model.nodes());
  std::vector<std::size_t> out_of(model.nodes());
  each_entry([&](const Link& link) {
    ++into[link.target];
    ++out_of[link.source];
  });
  StepMatrix matrix{lay_out(into), lay_out(out_of)};
  each_entry([&](const Link& link) {
    matrix.into.others[into[link.target]] = link.source;
    matrix.into.weights[into[link.target]++] = link.weight;
    matrix.out_of.others[out_of[link.source]] = link.target;
    matrix.out_of.weights[out_of[link.source]++] = link.weight;
  });
  return matrix;
}

}  // namespace

Dynamics::Dynamics(const Model& model, const Monitor& monitor)
    : ByStep(model, [&](std::size_t step) { return step_matrix(model, step, monitor); }),
      steps_(model.steps) {}

double dynamics_bytes(const Model& model) {
  const double empty = 400 + 48 * static_cast<double>(model.nodes());
  double bytes = empty + 4 * static_cast<double>(std::min(model.period, model.steps));
  for (const Snapshot& snapshot : model.snapshots) {
    if (snapshot.step < model.steps)
      bytes += empty + 24 * static_cast<double>(snapshot.links.size());
  }
  return bytes;
}

double mean_step_work(const Model& model) {
  return 2 * static_cast<double>(model.nodes()) + 1 + mean_step_links(model);
}

}  // namespace transnn::open_loop
