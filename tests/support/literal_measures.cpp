#include "support/literal_measures.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>

#include "support/models.hpp"

namespace transnn::testing {
namespace {

std::uint32_t literal_group(const Grouping& groups, Node node) {
  return groups.empty() ? 0 : groups[node];
}

std::size_t window_start(std::size_t step, std::size_t within) {
  return step + 1 > within ? step + 1 - within : 0;
}

}  // namespace

LiteralMeasure::LiteralMeasure(const Model& model, const Measure& measure, pcg64& random)
    : model_(model),
      measure_(measure),
      random_(random),
      who_(model.nodes()),
      complies_(model.nodes()),
      first_(model.nodes()),
      end_(model.nodes()),
      counted_from_(model.nodes()) {
  std::iota(who_.begin(), who_.end(), 0);
  if (measure.who) who_ = *measure.who;
  for (const Node node : who_) complies_[node] = uniform(random) < measure.coverage;
}

void LiteralMeasure::trigger(std::size_t step, const Table<State>& states,
                             const Table<std::uint8_t>& entered) {
  Marks marks(model_.nodes());
  std::visit([&](const auto& when) { fire(when, {step, states, entered}, marks); }, measure_.when);
  for (const Node node : who_) {
    if (marks[node] == 0 || !complies_[node] || step < end_[node]) continue;
    first_[node] = step + measure_.delay;
    end_[node] = first_[node] + measure_.lasts.value_or(model_.steps);
  }
}

double LiteralMeasure::link_factor(std::size_t step, const Link& link, std::size_t layer) const {
  const Grouping& groups = measure_.between;
  const bool in_layer = measure_.layers.empty() || std::ranges::count(measure_.layers, layer) > 0;
  const bool in_one_group = !groups.empty() && groups[link.source] != no_group &&
                            groups[link.source] == groups[link.target];
  const bool has_end = covers(step, link.source) || covers(step, link.target);
  return (has_end && in_layer && !in_one_group ? measure_.contacts : 1) *
         (covers(step, link.source) ? measure_.infectivity : 1) * susceptibility(step, link.target);
}

void LiteralMeasure::fire(const AtStep& when, const Past& past, Marks& marks) const {
  const std::vector<Node>& order = when.budget ? when.order : who_;
  for (std::size_t rank = 0; rank < std::min(order.size(), when.budget.value_or(SIZE_MAX));
       ++rank) {
    marks[order[rank]] = past.step == when.step + rank / when.per_step.value_or(SIZE_MAX);
  }
}

void LiteralMeasure::fire(const OnEntering& when, const Past& past, Marks& marks) const {
  for (const Node node : who_) marks[node] = past.enters(past.step, node, when.state);
}

void LiteralMeasure::fire(const OnContactEntering& when, const Past& past, Marks& marks) const {
  // The one who enters, the partner, and the layer if the chance depends on it.
  std::set<std::tuple<Node, Node, std::size_t>> pairs;
  for (std::size_t step = window_start(past.step, when.within); step <= past.step; ++step) {
    const Snapshot* snapshot = model_.snapshot_at(step);
    for (std::size_t index = 0; snapshot != nullptr && index < snapshot->links.size(); ++index) {
      const auto [source, target, weight] = snapshot->links[index];
      const std::size_t layer = when.found.size() > 1 ? snapshot->layers[index] : 0;
      if (past.enters(past.step, source, when.state)) pairs.emplace(source, target, layer);
      if (past.enters(past.step, target, when.state)) pairs.emplace(target, source, layer);
    }
  }
  for (const auto& [index_case, partner, layer] : pairs) {
    if (uniform(random_) < when.found[layer]) marks[partner] = 1;
  }
}

void LiteralMeasure::fire(const OnPrevalence& when, const Past& past, Marks& marks) const {
  for (const Node node : who_) {
    const std::uint32_t group = literal_group(when.groups, node);
    std::size_t count = 0;
    for (Node other = 0; other < model_.nodes(); ++other) {
      count +=
          literal_group(when.groups, other) == group && past.states(past.step, other) == when.state;
    }
    marks[node] = group != no_group && count >= when.at_least;
  }
}

void LiteralMeasure::fire(const OnIncidence& when, const Past& past, Marks& marks) {
  for (std::uint32_t group = 0; group < model_.nodes(); ++group) {
    std::size_t count = 0;
    const std::size_t first = window_start(past.step, when.within.value_or(SIZE_MAX));
    for (std::size_t step = std::max(first, counted_from_[group]); step <= past.step; ++step) {
      for (Node node = 0; node < model_.nodes(); ++node) {
        count += literal_group(when.groups, node) == group && past.enters(step, node, when.state);
      }
    }
    if (count < when.at_least) continue;
    counted_from_[group] = past.step + 1;
    for (const Node node : who_) marks[node] |= literal_group(when.groups, node) == group;
  }
}

void LiteralMeasure::fire(const BatchFunction& when, const Past& past, Marks& marks) const {
  when(past.step, past.states.row(past.step), marks);
}

}  // namespace transnn::testing
