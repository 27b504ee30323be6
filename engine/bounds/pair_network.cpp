// The pairs (i, j) for which the pair recursion keeps an m_ij at step k. Every other has m_ij =
// q_j. While a pair is out of contact,
//
//   m_ij' - q_j' = h(w_ii, q_i) w_jj A_j (m_ij - q_j)  <=  w_ii w_jj (m_ij - q_j).

#include "bounds/pair_network.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <utility>

#include "base/work.hpp"
#include "bounds/bound_writer.hpp"

namespace transnn::bounds {
namespace {

/// Walks along one node's neighbours, for a merge.
struct Walk {
  static constexpr Node finished = std::numeric_limits<Node>::max();

  Walk(const Neighbours& list, std::size_t node)
      : entries(list.entries.data()), place(list.starts[node]), end(list.starts[node + 1]) {}
  Node next() const { return place < end ? entries[place].node : finished; }

  const Neighbours::Entry* entries;
  std::uint32_t place;
  std::uint32_t end;
};

}  // namespace

std::size_t PairNetwork::idle_limit(const Model& model) {
  std::size_t limit = std::size_t{1} << 16;
  for (const Snapshot& snapshot : model.snapshots)
    limit = std::max(limit, 4 * snapshot.links.size());
  return limit;
}

PairNetwork::PairNetwork(const Model& model, const BoundSettings& settings, Direction direction,
                         Pacer& pacer)
    : model_(&model),
      settings_(&settings),
      pacer_(&pacer),
      direction_(direction),
      idle_limit_(idle_limit(model)),
      arcs_(arcs_of(renumbers() ? std::span<const Link>() : links_at(model, 0))),
      self_loops_(self_loops_at(model, 0)) {
  connect(arcs_, *pacer_);
}

void PairNetwork::move_to(std::size_t step) {
  if (!renumbers() && settings_->schedule == nullptr) return;
  self_loops_ = self_loops_at(*model_, step);
  for (std::size_t node = 0; node < self_loops_.size(); ++node) {
    self_loops_[node] *= link_scale(*settings_, step, node);
  }
  if (renumbers()) {
    renumber(step);
  } else {
    reweigh(step);
  }
}

Arcs PairNetwork::arcs_of(std::span<const Link> links) const {
  Arcs arcs = list_arcs(model_->nodes(), links, *pacer_);
  if (direction_ == Direction::backward) std::swap(arcs.in, arcs.out);
  return arcs;
}

/// The snapshot's order is that of the sources going forward, and that of the arcs going backward.
void PairNetwork::reweigh(std::size_t step) {
  const std::span<const Link> links = links_at(*model_, step);
  for_pieces(links.size(), links.size(), [&](std::size_t first, std::size_t last) {
    for (std::size_t place = first; place < last; ++place) {
      Neighbours::Entry& source = arcs_.in.entries[place];
      const Link& link = links[direction_ == Direction::forward ? place : source.index];
      source.weight = link_scale(*settings_, step, link.target) * link.weight;
      arcs_.out.entries[source.index].weight = source.weight;
    }
  });
}

float PairNetwork::strongest_dropped() const {
  if (strengths_.size() <= idle_limit_) return 0;
  std::vector<float> idle;
  std::copy_if(strengths_.begin(), strengths_.end(), std::back_inserter(idle),
               [](float strength) { return strength < 1; });
  if (idle.size() <= idle_limit_) return 0;
  const auto first_dropped = idle.begin() + static_cast<std::ptrdiff_t>(idle_limit_);
  std::nth_element(idle.begin(), first_dropped, idle.end(), std::greater());
  return *first_dropped;
}

/// Merges each node's targets, its sources, and the partners that it had. A link one way starts
/// both arcs of its pair, since a later link may go the other way.
void PairNetwork::renumber(std::size_t step) {
  // Among nodes that never recover, this makes the pair that has been idle longest the weakest.
  constexpr double ageing = 1 - 0x1p-20;
  std::vector<Link> links(links_at(*model_, step).begin(), links_at(*model_, step).end());
  for (Link& link : links) link.weight *= link_scale(*settings_, step, link.target);
  Arcs contacts = arcs_of(links);
  const float dropped = strongest_dropped();
  const std::size_t most = arcs_.size() + 2 * links.size();
  require_countable(most);
  Neighbours out{.starts = {0}};
  std::vector<float> strengths;
  out.starts.reserve(model_->nodes() + 1);
  out.entries.reserve(most);
  strengths.reserve(most);
  origins_.clear();
  for (std::size_t node = 0; node < model_->nodes(); ++node) {
    Walk targets(contacts.out, node);
    Walk sources(contacts.in, node);
    Walk before(arcs_.out, node);
    for (;;) {
      const Node partner = std::min({targets.next(), sources.next(), before.next()});
      if (partner == Walk::finished) break;
      const bool in_contact = targets.next() == partner || sources.next() == partner;
      const double weight = targets.next() == partner ? targets.entries[targets.place++].weight : 0;
      const std::uint32_t origin = before.next() == partner ? before.place++ : new_arc;
      if (sources.next() == partner) ++sources.place;
      float strength = 1;
      if (!in_contact) {
        const double fading = ageing * self_loops_[node] * self_loops_[partner];
        strength = static_cast<float>(fading * strengths_[origin]);
        if (strength < faded || strengths_[origin] <= dropped) continue;
      }
      out.entries.push_back({.node = partner, .weight = weight});
      strengths.push_back(strength);
      origins_.push_back(origin);
    }
    out.starts.push_back(static_cast<std::uint32_t>(out.entries.size()));
  }
  arcs_ = {.in = std::move(contacts.in), .out = std::move(out)};
  strengths_ = std::move(strengths);
  connect(arcs_, *pacer_);
}

}  // namespace transnn::bounds
