#include "sampling/sparse/frontier.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/parallel.hpp"
#include "sampling/alias_table.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

/// Entries go through the stages this many at a time, which fits the first cache.
constexpr std::size_t chunk_entries = 512;

void count_in(LaneCounts& counts, std::span<const NodeLane> entries) {
  for (const NodeLane entry : entries) ++counts[lane_of(entry)];
}

void count_out(LaneCounts& counts, std::span<const NodeLane> entries) {
  for (const NodeLane entry : entries) --counts[lane_of(entry)];
}

/// Moves each entry, with its node's chance, from one list to the end of another.
void move_on(BranchlessList<NodeLane>& from, const NodeChances& chances, StreamKey key,
             BranchlessList<NodeLane>& to) {
  const auto happens = chances.test();
  NodeLane* staying = from.begin();
  NodeLane* moved = to.room(from.size());
  for (const NodeLane entry : from.all()) {
    const std::size_t moves{happens(entry, word_at(key.state, entry))};
    *staying = *moved = entry;
    staying += 1 - moves;
    moved += moves;
  }
  from.end_at(staying);
  to.end_at(moved);
}

}  // namespace

NodeChances::NodeChances(std::span<const double> chances)
    : mask_(is_uniform(chances) ? 0 : ~Node{0}) {
  for (const double chance : chances) {
    thresholds_.push_back(static_cast<std::uint64_t>(std::ceil(chance * 0x1p53)));
    if (mask_ == 0) break;
  }
}

SparsePlan::SparsePlan(const Model& of_model, bool lists_start, const Monitor& monitor)
    : model(of_model),
      self_loops(model.self_loops),
      activation(model.activation),
      waning(model.waning) {
  const auto is_played = [&](const Snapshot& snapshot) { return snapshot.step < model.steps; };
  // Of a table, only the start is drawn here.
  if (model.states.empty()) {
    snapshots.resize(static_cast<std::size_t>(std::ranges::count_if(model.snapshots, is_played)));
  }
  for_ranges(snapshots.size(), 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) {
      monitor.poll();
      snapshots[index] = OutLinks(model.snapshots[index], model.nodes());
    }
  });
  if (lists_start && !model.initial.count) start = OutLinks(model.initial);
  if (model.initial.count && std::ranges::count(model.initial.probability, 0) > 0)
    start_nodes = model.initial.candidates();
}

const OutLinks* SparsePlan::links_of(const Snapshot* snapshot) const {
  return snapshot != nullptr ? &snapshots[index_of(*snapshot, model)] : nullptr;
}

Frontier::Frontier(const SparsePlan& plan, LaneTotals& totals)
    : plan_(plan),
      process_(row_of(plan.model.process)),
      totals_(totals),
      taken_(plan.model.nodes()),
      ever_(keeps_ever() ? NodeLaneSet(plan.model.nodes()) : NodeLaneSet()) {}

void Frontier::wipe() {
  if (knows_members_) {
    taken_.remove(process_.immunity ? members_.all() : infected_.all());
    if (keeps_ever()) ever_.remove(members_.all());
  } else {
    taken_.clear();
    ever_.clear();
  }
  knows_members_ = true;
  is_loaded_ = false;
  for (BranchlessList<NodeLane>* list : {&infected_, &exposed_, &immune_, &members_, &hits_})
    list->clear();
}

void Frontier::start(StreamKey key, Lanes lanes) {
  wipe();
  if (const auto count = plan_.model.initial.count) {
    choose_start(*count, key, lanes);
  } else {
    std::array<NodeLane, block_lanes> entries;
    std::array<std::uint64_t, block_lanes> words;
    for (std::size_t source = 0; source < plan_.start.sources().size(); ++source) {
      std::size_t size = 0;
      for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
        entries[size] = node_lane(source, lane);
        words[size] = word_at(key.state, entries[size]);
        size += totals_.dropped.test(lane) ? 0U : 1U;
      }
      transmitter_.transmit({entries.data(), size}, words.data(), plan_.start, {}, hits_);
    }
    taken_.admit(hits_.all(), infected_);
  }
  count_in(totals_.infected, infected_.all());
  if (process_.immunity || keeps_ever()) note_cases(infected_.all());
}

// Floyd's sampling: each round draws a place up to `last`, and takes `last` if that one is taken.
void Frontier::choose_start(std::size_t count, StreamKey key, Lanes lanes) {
  const std::span<const Node> nodes = plan_.start_nodes;
  const std::size_t places = nodes.empty() ? plan_.model.nodes() : nodes.size();
  const auto node_at = [nodes](std::size_t place) { return nodes.empty() ? place : nodes[place]; };
  for (std::size_t last = places - count; last < places; ++last) {
    hits_.clear();
    NodeLane* end = hits_.room(block_lanes);
    for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
      const WideWord word = word_at(key.state, node_lane(last, lane));
      const NodeLane drawn =
          node_lane(node_at(static_cast<std::size_t>(word * (last + 1) >> 64)), lane);
      *end = last + count > places && taken_.has(drawn) ? node_lane(node_at(last), lane) : drawn;
      end += totals_.dropped.test(lane) ? 0 : 1;
    }
    hits_.end_at(end);
    taken_.admit(hits_.all(), infected_);
  }
}

void Frontier::advance(std::size_t step, StreamKey key, const Protection& protection) {
  transmit_and_recover(step, key, protection);
  count_out(totals_.infected, recovered_.all());
  const std::size_t stayed = infected_.size();
  if (process_.immunity) {
    settle_with_immunity(key);
  } else {
    settle_without_immunity();
    caught_ = infected_.size() - stayed;
    if (keeps_ever()) note_cases(infected_.from(stayed));
  }
  count_in(totals_.infected, infected_.from(stayed));
}

Moves Frontier::moves() const {
  return {(process_.latency ? exposed_ : infected_).all().last(caught_),
          infected_.all().last(activated_), recovered_.all(), waned_.all()};
}

void Frontier::transmit_and_recover(std::size_t step, StreamKey key, const Protection& protection) {
  const Snapshot* snapshot = plan_.model.snapshot_at(step);
  const OutLinks* links = plan_.links_of(snapshot);
  hits_.clear();
  recovered_.clear();
  NodeLane* staying = infected_.begin();
  NodeLane* recovered = recovered_.room(infected_.size());
  std::array<std::uint64_t, chunk_entries> words;
  const auto recover = [&](std::span<const NodeLane> entries, auto stays_infected) {
    for (std::size_t index = 0; index < entries.size(); ++index) {
      const NodeLane entry = entries[index];
      const std::size_t stays{stays_infected(entry, words[index])};
      *staying = *recovered = entry;
      staying += stays;
      recovered += 1 - stays;
    }
  };
  for (std::span<const NodeLane> left = infected_.all(); !left.empty();) {
    const std::span<const NodeLane> entries = left.first(std::min(left.size(), chunk_entries));
    left = left.subspan(entries.size());
    for (std::size_t index = 0; index < entries.size(); ++index) {
      words[index] = word_at(key.state, entries[index]);
    }
    if (links != nullptr) transmitter_.transmit(entries, words.data(), *links, protection, hits_);
    if (protection.acts() || (snapshot != nullptr && !snapshot->self_loops.empty())) {
      recover(entries, [&](NodeLane entry, std::uint64_t word) {
        const double self_loop = self_loop_of(plan_.model, snapshot, node_of(entry));
        return fraction_of(word) <
               (protection.acts() ? self_loop * protection.factor(entry) : self_loop);
      });
    } else {
      recover(entries, plan_.self_loops.test());
    }
  }
  infected_.end_at(staying);
  recovered_.end_at(recovered);
}

void Frontier::settle_without_immunity() {
  // Those who recover are still in the set, so a hit on one of them does not count as spread.
  if (totals_.tracks_spread) {
    for (const NodeLane hit : hits_.all()) totals_.has_spread.set(lane_of(hit), !taken_.has(hit));
  }
  if (plan_.model.reinfection) taken_.remove(recovered_.all());
  taken_.admit(hits_.all(), infected_);
  if (!plan_.model.reinfection) taken_.remove(recovered_.all());
}

// Every move reads the old state: new entries join a list only after it has moved on, and a node
// whose immunity wanes leaves `taken_` only after this step's hits.
void Frontier::settle_with_immunity(StreamKey key) {
  if (process_.latency) {
    const std::size_t stayed = infected_.size();
    move_on(exposed_, plan_.activation, key, infected_);
    count_out(totals_.exposed, infected_.from(stayed));
    activated_ = infected_.size() - stayed;
  }
  BranchlessList<NodeLane>& caught = process_.latency ? exposed_ : infected_;
  const std::size_t before = caught.size();
  taken_.admit(hits_.all(), caught);
  if (process_.latency) count_in(totals_.exposed, caught.from(before));
  caught_ = caught.size() - before;
  totals_.incidence += caught_;
  note_cases(caught.from(before));
  totals_.immune_change += static_cast<std::int64_t>(recovered_.size());
  if (process_.waning) {
    waned_.clear();
    move_on(immune_, plan_.waning, key, waned_);
    taken_.remove(waned_.all());
    immune_.append(recovered_.all());
    totals_.immune_change -= static_cast<std::int64_t>(waned_.size());
  }
}

void Frontier::note_cases(std::span<const NodeLane> cases) {
  first_infections_ = cases;
  if (keeps_ever()) {
    unseen_.clear();
    ever_.admit(cases, unseen_);
    first_infections_ = unseen_.all();
  }
  count_in(totals_.ever, first_infections_);
  knows_members_ = knows_members_ && members_.size() < 4 * plan_.model.nodes();
  if (knows_members_) members_.append(first_infections_);
}

void Frontier::keep_only(const BitRow& kept) {
  for (BranchlessList<NodeLane>* list : {&infected_, &exposed_, &immune_}) {
    list->end_at(std::remove_if(list->begin(), list->end(),
                                [&](NodeLane entry) { return !kept.test(lane_of(entry)); }));
  }
  knows_members_ = false;
}

}  // namespace transnn::sampling
