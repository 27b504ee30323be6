#include "sampling/dense/dense_plan.hpp"

#include <algorithm>
#include <functional>
#include <numbers>

#include "base/parallel.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

/// Batches are smaller on a tiny network, where most would be left over at the end of each step.
std::size_t rows_at_a_time(const Model& model) {
  return std::clamp<std::size_t>(std::bit_floor(model.nodes() / 4), 1, most_batch_rows);
}

/// The hazard of a weight which many links have, since each of those then takes one adder and no
/// events. Otherwise log 2, some of whose exponential bits are cheap to draw.
double unit_hazard(const Model& model) {
  constexpr std::size_t looked_at = 256;
  std::size_t links = 0;
  for (const Snapshot& snapshot : model.snapshots) links += snapshot.links.size();
  std::vector<double> weights;
  std::size_t next = 0;
  for (const Snapshot& snapshot : model.snapshots) {
    for (; next < snapshot.links.size(); next += links / looked_at + 1) {
      weights.push_back(snapshot.links[next].weight);
    }
    next -= snapshot.links.size();
  }
  std::ranges::sort(weights);
  const std::size_t many = weights.size() / 4;
  for (std::size_t index = 0; index + many < weights.size(); ++index) {
    if (weights[index] > 0 && weights[index] == weights[index + many]) {
      return hazard_of(weights[index]);
    }
  }
  return std::numbers::ln2;
}

std::size_t span_of_link(const Link& link) { return link.target / span_nodes; }
std::size_t span_of_target(const Target& target) { return target.node / span_nodes; }

/// Cuts between spans, into pieces that are worth a task each.
std::vector<std::span<const Link>> cut_sections(std::span<const Link> links) {
  constexpr std::size_t least_links = 8192;
  std::vector<std::span<const Link>> pieces;
  while (!links.empty()) {
    const std::size_t last_span = span_of_link(links[std::min(least_links, links.size()) - 1]);
    pieces.emplace_back(links.begin(),
                        std::ranges::upper_bound(links, last_span, {}, span_of_link));
    links = links.subspan(pieces.back().size());
  }
  return pieces;
}

SnapshotPlan plan_snapshot(const Snapshot& snapshot, const DensePlan& plan, double beta,
                           const Monitor& monitor) {
  const std::vector<std::span<const Link>> pieces = cut_sections(snapshot.links);
  std::vector<double> self_loops(snapshot.self_loops.size());
  std::ranges::transform(snapshot.self_loops, self_loops.begin(), &Link::weight);
  SnapshotPlan planned = {std::vector<Section>(pieces.size()), bernoulli_list(self_loops)};
  for_ranges(pieces.size(), 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t piece = first; piece < last; ++piece) {
      monitor.poll();
      planned.sections[piece] = plan_section(pieces[piece], plan.exponential,
                                             static_cast<Node>(plan.model.nodes()), beta);
    }
  });
  return planned;
}

}  // namespace

SpanLinks SnapshotPlan::links_into(std::size_t span) const {
  const auto section = std::ranges::lower_bound(
      sections, span, {}, [](const Section& each) { return span_of_target(each.targets.back()); });
  if (section == sections.end()) return {};
  const auto first_in = [&targets = section->targets](std::size_t wanted) {
    const auto first = std::ranges::lower_bound(targets, wanted, {}, span_of_target);
    return static_cast<std::size_t>(first - targets.begin());
  };
  return {&*section, first_in(span), first_in(span + 1)};
}

DensePlan::DensePlan(const Model& of_model, const std::vector<bool>& is_snapshot_used, double beta,
                     const Monitor& monitor)
    : model(of_model),
      exponential(unit_hazard(model)),
      self_loops(model.self_loops, rows_at_a_time(model)),
      activation(model.activation, rows_at_a_time(model)),
      waning(model.waning, rows_at_a_time(model)),
      survives_dose(cheapest_recipe(beta)),
      snapshots(model.snapshots.size()) {
  for_ranges(snapshots.size(), 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) {
      if (!is_snapshot_used[index]) continue;
      snapshots[index] = plan_snapshot(model.snapshots[index], *this, beta, monitor);
    }
  });
  std::size_t levels = 0;
  ExponentialBits::CapSets caps{};
  for (const SnapshotPlan& snapshot : snapshots) {
    for (const Section& section : snapshot.sections) {
      levels = std::max(levels, section.levels);
      std::ranges::transform(caps, section.caps, caps.begin(), std::bit_or{});
    }
  }
  exponential.prepare(levels, caps, rows_at_a_time(model));
  survives_dose.prepare(rows_at_a_time(model));
}

}  // namespace transnn::sampling
