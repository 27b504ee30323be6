// What the pair and message bounds take, by formula. The constants are from benchmark_bounds.

#include <algorithm>
#include <bit>

#include "base/work.hpp"
#include "bounds/pair_recursion.hpp"

namespace transnn {
namespace {

constexpr double seconds_an_update = 8e-9;  // One pass updates each node and arc once.
constexpr double bytes_an_arc = 2 * sizeof(bounds::Neighbours::Entry);

struct LinkCounts {
  double largest = 0;  // The links of the busiest step.
  double listed = 0;   // The links of all snapshots, repeats included.
};

LinkCounts count_links(const Model& model) {
  LinkCounts counts;
  for (const Snapshot& snapshot : model.snapshots) {
    const auto links = static_cast<double>(snapshot.links.size());
    counts.largest = std::max(counts.largest, links);
    counts.listed += links;
  }
  return counts;
}

/// For how many steps an idle pair of average nodes is followed, if no limit cuts that short.
double idle_steps(const Model& model) {
  double recovery = 0;
  for (const double self_loop : model.self_loops) recovery += 1 - self_loop;
  return 14 / std::max(recovery / static_cast<double>(model.nodes()), 1e-9);
}

}  // namespace

Effort pair_effort(const Model& model, bool scheduled) {
  const auto nodes = static_cast<double>(model.nodes());
  const auto steps = static_cast<double>(model.steps);
  const auto cuts = static_cast<double>(std::bit_width(model.steps));
  const LinkCounts links = count_links(model);
  if (model.period == 1 && !scheduled) {
    // Cuts past the remembered rows have passes of their own, which as a rule settle early.
    const std::size_t rows = std::min(model.steps, bounds::remembered_rows(model));
    const double passes = 2 + cuts - static_cast<double>(std::bit_width(rows));
    return {.seconds = seconds_an_update * (nodes + links.largest) * (3 * steps + 5),
            .bytes = links.largest * (bytes_an_arc + 8 * (passes + 2)) +
                     8 * nodes * (static_cast<double>(rows) + 2 * passes + 10)};
  }
  double arcs = links.largest;
  double most_arcs = links.largest;
  if (model.period > 1) {
    const double mean = mean_step_links(model);
    const double idle = std::min(static_cast<double>(bounds::PairNetwork::idle_limit(model)),
                                 mean * idle_steps(model));
    const double all = std::min(nodes * (nodes - 1), links.listed);
    arcs = std::min(all, 2 * mean + idle);
    most_arcs = std::min(all, 2 * links.largest + idle);
  }
  // The passes take about (cuts + 1) T steps together, and laying out the arcs some more.
  return {.seconds = seconds_an_update * (nodes + arcs) * steps * (cuts + 4),
          .bytes = most_arcs * (2 * bytes_an_arc + 8 * (cuts + 3)) + 8 * nodes * (2 * cuts + 12)};
}

Effort message_effort(const Model& model) {
  const auto nodes = static_cast<double>(model.nodes());
  const double arcs = std::min(nodes * (nodes - 1), count_links(model).listed);
  return {.seconds = seconds_an_update * (nodes + arcs) * (static_cast<double>(model.steps) + 5),
          .bytes = arcs * (bytes_an_arc + 40) + 32 * nodes};
}

}  // namespace transnn
