#include "sampling/dense/dense_plan.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

/// Batches are smaller on a tiny network, where most would be left over at the end of each step.
std::size_t rows_at_a_time(const Model& model) {
  return std::clamp<std::size_t>(std::bit_floor(model.nodes() / 4), 1, most_batch_rows);
}

/// The hazard of a weight which many links have, since each of those then takes one adder and no
/// events. Otherwise any will do.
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
  return 1;
}

std::vector<FixedChance> fixed_moves(const Model& model) {
  if (has_reinfection(model) || !model.states.empty()) return {};
  std::vector<FixedChance> moves;
  for (const std::vector<double>* chances : {&model.self_loops, &model.activation, &model.waning}) {
    if (!is_uniform(*chances)) return {};
    if (!chances->empty()) moves.emplace_back(chances->front());
  }
  return moves;
}

std::size_t span_of_link(const Link& link) { return link.target / span_nodes; }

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

SnapshotPlan plan_snapshot(const Snapshot& snapshot, const SectionTerms& terms,
                           const Monitor& monitor) {
  const std::vector<std::span<const Link>> pieces = cut_sections(snapshot.links);
  std::vector<double> self_loops(snapshot.self_loops.size());
  std::ranges::transform(snapshot.self_loops, self_loops.begin(), &Link::weight);
  SnapshotPlan planned = {std::vector<Section>(pieces.size()), bernoulli_list(self_loops)};
  for_ranges(pieces.size(), 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t piece = first; piece < last; ++piece) {
      monitor.poll();
      planned.sections[piece] = plan_section(pieces[piece], terms);
    }
  });
  return planned;
}

}  // namespace

SpanLinks SnapshotPlan::links_into(std::size_t span) const {
  const auto section = std::ranges::lower_bound(
      sections, span, {}, [](const Section& each) { return each.spans.back().span; });
  if (section == sections.end()) return {};
  const SpanBundles& found =
      *std::ranges::lower_bound(section->spans, span, {}, &SpanBundles::span);
  return found.span == span ? SpanLinks{&*section, found} : SpanLinks{};
}

DensePlan::DensePlan(const Model& of_model, const std::vector<bool>& is_snapshot_used,
                     const Control& control, const Monitor& monitor)
    : model(of_model),
      moves(fixed_moves(model)),
      self_loops(model.self_loops, rows_at_a_time(model)),
      activation(model.activation, rows_at_a_time(model)),
      waning(model.waning, rows_at_a_time(model)),
      survives_dose(control.by_node.beta.empty() ? std::span(&control.beta, 1)
                                                 : std::span(control.by_node.beta),
                    rows_at_a_time(model)),
      snapshots(model.snapshots.size()) {
  if (!model.states.empty()) table.emplace(model, rows_at_a_time(model));
  const double hazard = unit_hazard(model);
  for_ranges(snapshots.size(), 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) {
      if (!is_snapshot_used[index]) continue;
      const Snapshot& snapshot = model.snapshots[index];
      const SectionTerms terms = {static_cast<Node>(model.nodes()), hazard,
                                  !moves.empty() && snapshot.self_loops.empty(), control};
      snapshots[index] = plan_snapshot(snapshot, terms, monitor);
    }
  });
}

}  // namespace transnn::sampling
