#include "sampling/dense/index_plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "base/parallel.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

/// For each link a number that is nearly in proportion to its exposure, and 0 only where that is.
void measure_links(std::span<const Exposure> exposures, std::vector<std::uint64_t>& numbers) {
  constexpr std::uint64_t units_in_the_least = 48;
  std::uint64_t least = std::numeric_limits<std::uint64_t>::max();
  std::uint64_t most = 1;
  for (const Exposure& exposure : exposures) {
    if (exposure.plain != 0) least = std::min(least, exposure.plain);
    most = std::max(most, exposure.plain);
  }
  const std::uint64_t room = (std::uint64_t{1} << (most_index_digits - 1)) / exposures.size();
  const std::uint64_t unit =
      least >= most ? most : std::max(least / units_in_the_least, most / room + 1);
  numbers.clear();
  for (const Exposure& exposure : exposures) {
    const std::uint64_t nearest = (exposure.plain + unit / 2) / unit;
    numbers.push_back(exposure.plain == 0 ? 0 : std::max<std::uint64_t>(nearest, 1));
  }
}

void widen(Spread& spread, std::uint64_t exposure, std::uint64_t number, bool is_first) {
  const double a_unit =
      Exposure::unit * static_cast<double>(exposure) / static_cast<double>(number);
  spread.least = is_first ? a_unit : std::min(spread.least, a_unit);
  spread.most = std::max(spread.most, a_unit);
}

IndexSnapshot plan_index_snapshot(const Snapshot& snapshot, Node nodes, const Control& control) {
  IndexSnapshot plan;
  plan.exposures.reserve(snapshot.links.size());
  std::vector<std::uint64_t> numbers;
  for_each_target(snapshot.links, [&](std::span<const Link> links) {
    IndexTarget target = {links.front().target, static_cast<std::uint32_t>(links.size()),
                          plan.exposures.size(), plan.adder_trees.size()};
    const double beta = control.beta_of(target.node);
    for (const Link& link : links) plan.exposures.push_back(exposure_of(link.weight, beta));
    const auto exposures = std::span(plan.exposures).last(links.size());
    measure_links(exposures, numbers);
    for (std::size_t link = 0; link < links.size(); ++link) {
      if (numbers[link] == 0) continue;
      const auto [plain, dosed] = exposures[link];
      widen(target.remaining, dosed, numbers[link], target.largest_sum == 0);
      widen(target.removed, plain - dosed, numbers[link], target.largest_sum == 0);
      target.largest_sum += static_cast<std::uint32_t>(numbers[link]);
    }
    append_adder_tree(links, numbers, 0, nodes, plan.adder_trees);
    plan.targets.push_back(target);
  });
  return plan;
}

/// exp(-remaining hazard) (1 - exp(-removed hazard)), where both grow in step with a sum.
struct AvertedRisk {
  Exposure own;
  double remaining;
  double removed;

  double own_removed() const { return Exposure::unit * static_cast<double>(own.plain - own.dosed); }
  double at(std::uint32_t sum) const {
    const double dosed = Exposure::unit * static_cast<double>(own.dosed) + remaining * sum;
    return std::exp(-dosed) - std::exp(-dosed - own_removed() - removed * sum);
  }
  std::uint32_t best_sum(std::uint32_t largest) const {
    if (removed == 0) return 0;
    if (remaining == 0) return largest;
    const double peak = (std::log1p(removed / remaining) - own_removed()) / removed;
    const auto below = static_cast<std::uint32_t>(std::clamp<double>(peak, 0, largest));
    return below < largest && at(below + 1) > at(below) ? below + 1 : below;
  }
};

/// The sums up to `largest` at which the risk exceeds `needed`.
Band band_above(const AvertedRisk& risk, double needed, std::uint32_t largest) {
  const auto is_above = [&](std::uint32_t sum) { return risk.at(sum) > needed; };
  const bool at_none = is_above(0);
  const bool at_largest = is_above(largest);
  const std::uint32_t inside = at_none ? 0 : at_largest ? largest : risk.best_sum(largest);
  if (!at_none && !at_largest && !is_above(inside)) return {};
  // Bisects between a sum inside the band and one outside it, and returns the last that is inside.
  const auto edge = [&](std::uint32_t in, std::uint32_t out) {
    for (std::uint32_t middle = (in + out) / 2; middle != in && middle != out;
         middle = (in + out) / 2) {
      (is_above(middle) ? in : out) = middle;
    }
    return in;
  };
  return {at_none ? 0 : edge(inside, 0), (at_largest ? largest : edge(inside, largest)) + 1};
}

Bands bands_of(const IndexTarget& target, const Exposure& own, double price, double least_gain) {
  // Far more than rounding can move a risk, here or in the rule.
  constexpr double margin = 1e-13;
  if (price <= least_gain) return {};
  const double needed = least_gain / price;
  const AvertedRisk least = {own, target.remaining.most, target.removed.least};
  const AvertedRisk most = {own, target.remaining.least, target.removed.most};
  return {band_above(least, needed + margin, target.largest_sum),
          band_above(most, needed - margin, target.largest_sum)};
}

std::vector<std::array<Bands, 2>> bands_at(const Model& model, const IndexPlan& plan,
                                           std::size_t step, const Monitor& monitor) {
  const Snapshot* snapshot = model.snapshot_at(step);
  std::span<const IndexTarget> targets;
  if (snapshot != nullptr) targets = plan.snapshots[index_of(*snapshot, model)].targets;
  std::vector<std::array<Bands, 2>> bands(model.nodes());
  for_ranges(model.nodes(), 4096, [&](std::size_t first, std::size_t last) {
    monitor.poll();
    const IndexTarget no_links;
    auto next = std::ranges::lower_bound(targets, first, {}, &IndexTarget::node);
    for (auto node = static_cast<Node>(first); node < last; ++node) {
      const IndexTarget& target = next != targets.end() && next->node == node ? *next++ : no_links;
      const double price = (*plan.rule.prices)(step + 1, node);
      const Exposure own =
          exposure_of(self_loop_of(model, snapshot, node), plan.rule.control.beta_of(node));
      const double least_gain = plan.rule.least_gain(step, node);
      bands[node] = {bands_of(target, {}, price, least_gain),
                     bands_of(model.reinfection ? target : no_links, own, price, least_gain)};
    }
  });
  return bands;
}

}  // namespace

IndexPlan::IndexPlan(const Model& model, const IndexRule& of_rule, const ModePlan& modes,
                     const Monitor& monitor)
    : rule(of_rule), snapshots(model.snapshots.size()), bands(model.steps) {
  const std::vector<bool> is_snapshot_used = modes.snapshots_used(model, StepMode::dense);
  for (std::size_t index = 0; index < snapshots.size(); ++index) {
    if (!is_snapshot_used[index]) continue;
    monitor.poll();
    snapshots[index] =
        plan_index_snapshot(model.snapshots[index], static_cast<Node>(model.nodes()), rule.control);
  }
  for (std::size_t step = 0; step < model.steps; ++step) {
    if (modes.is_dense(step)) bands[step] = bands_at(model, *this, step, monitor);
  }
}

}  // namespace transnn::sampling
