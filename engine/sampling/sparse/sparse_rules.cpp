#include "sampling/sparse/sparse_rules.hpp"

#include <array>
#include <numeric>
#include <utility>

#include "base/parallel.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

using Threat = ExposurePlan::Threat;

Threat threat_of(double weight, double beta) {
  const Exposure exposure = exposure_of(weight, beta);
  return {exposure, exposure.risk_averted()};
}

/// `terms_at` gives a weight, and the beta of its target.
template <typename TermsAt>
std::vector<Threat> threats_of(std::size_t count, const TermsAt& terms_at) {
  std::vector<Threat> threats(count);
  for_ranges(count, 1 << 14, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) {
      const std::pair<double, double> terms = terms_at(index);
      const bool repeats = index > first && terms == terms_at(index - 1);
      threats[index] = repeats ? threats[index - 1] : threat_of(terms.first, terms.second);
    }
  });
  return threats;
}

Source links_out_of(Node node, const OutLinks* links) {
  return links != nullptr ? links->sources()[links->index_of(node)] : Source{};
}

}  // namespace

ExposurePlan::ExposurePlan(const SparsePlan& plan, const std::vector<bool>& is_snapshot_used,
                           const Control& control)
    : self_loops(threats_of(plan.model.nodes(),
                            [&](std::size_t node) {
                              return std::pair(plan.model.self_loops[node], control.beta_of(node));
                            })),
      links(plan.snapshots.size()) {
  for (std::size_t snapshot = 0; snapshot < links.size(); ++snapshot) {
    if (!is_snapshot_used[snapshot]) continue;
    const OutLinks& all = plan.snapshots[snapshot];
    links[snapshot] = threats_of(all.size(), [&](std::size_t link) {
      return std::pair(all.link(link).weight(), control.beta_of(all.link(link).target()));
    });
  }
}

SparseRules::SparseRules(const SparsePlan& plan, const Frontier& frontier, LaneTotals& totals)
    : plan_(plan), frontier_(frontier), totals_(totals), dosed_set_(plan.model.nodes()) {}

Doses SparseRules::give() {
  dosed_set_.remove(dosed_.all());
  dosed_.clear();
  dosed_set_.admit(chosen_.all(), dosed_);
  chosen_.clear();
  for (const NodeLane entry : dosed_.all()) ++totals_.doses[lane_of(entry)];
  return {.set = &dosed_set_};
}

Doses SparseRules::infected() {
  chosen_.append(frontier_.infected());
  return give();
}

Doses SparseRules::ring(std::size_t step) {
  const Model& model = plan_.model;
  const Snapshot* snapshot = model.snapshot_at(step);
  const OutLinks* out_links = plan_.links_of(snapshot);
  const bool reinfection = has_reinfection(model);
  for (const NodeLane entry : frontier_.infected()) {
    const Source source = links_out_of(node_of(entry), out_links);
    NodeLane* end = chosen_.room(source.degree + 1);
    if (self_loop_of(model, snapshot, node_of(entry)) > 0) *end++ = entry;
    for (std::size_t index = 0; index < source.degree; ++index) {
      const OutLink link = source.link(index);
      *end = node_lane(link.target(), lane_of(entry));
      end += link.weight() > 0 && (reinfection || frontier_.is_susceptible(*end)) ? 1 : 0;
    }
    chosen_.end_at(end);
  }
  return give();
}

Doses SparseRules::index(std::size_t step, const IndexRule& rule, const ExposurePlan& exposures) {
  const Model& model = plan_.model;
  const Snapshot* snapshot = model.snapshot_at(step);
  const OutLinks* out_links = plan_.links_of(snapshot);
  const std::span<const double> prices = rule.prices->row(step + 1);
  threats_.resize(model.nodes());
  sort_by_lane();
  for (std::size_t next = 0; next < sorted_.size();) {
    const std::size_t lane = lane_of(sorted_[next]);
    for (; next < sorted_.size() && lane_of(sorted_[next]) == lane; ++next) {
      const Node node = node_of(sorted_[next]);
      const double self_loop = self_loop_of(model, snapshot, node);
      threaten(node, self_loop == model.self_loops[node]
                         ? exposures.self_loops[node]
                         : threat_of(self_loop, rule.control.beta_of(node)));
      const Source source = links_out_of(node, out_links);
      if (source.degree == 0) continue;
      const Threat* threats =
          exposures.links[index_of(*snapshot, model)].data() + out_links->place_of(source);
      for (std::size_t link = 0; link < source.degree; ++link) {
        const Node reached = source.link(link).target();
        if (model.reinfection || frontier_.is_susceptible(node_lane(reached, lane))) {
          threaten(reached, threats[link]);
        }
      }
    }
    NodeLane* end = chosen_.room(threatened_.size());
    for (const Node node : threatened_) {
      const Threat threat = std::exchange(threats_[node], {});
      const bool vaccinates = threat.risk_averted < 0 ? rule.vaccinates(step, node, threat.exposure)
                                                      : prices[node] * threat.risk_averted >
                                                            rule.least_gain(step, node);
      *end = node_lane(node, lane);
      end += vaccinates ? 1 : 0;
    }
    chosen_.end_at(end);
    threatened_.clear();
  }
  return give();
}

void SparseRules::threaten(Node node, const Threat& threat) {
  if (threat.exposure.plain == 0) return;
  Threat& sum = threats_[node];
  if (sum.exposure.plain == 0) {
    threatened_.push_back(node);
    sum = threat;
  } else {
    sum.exposure += threat.exposure;
    sum.risk_averted = -1;
  }
}

void SparseRules::sort_by_lane() {
  const std::span<const NodeLane> entries = frontier_.infected();
  sorted_.assign(entries.begin(), entries.end());
  if (entries.size() < 32) {
    std::ranges::sort(sorted_, {}, lane_of);
    return;
  }
  std::array<std::size_t, block_lanes + 1> places{};
  for (const NodeLane entry : entries) ++places[lane_of(entry) + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  for (const NodeLane entry : entries) sorted_[places[lane_of(entry)]++] = entry;
}

}  // namespace transnn::sampling
