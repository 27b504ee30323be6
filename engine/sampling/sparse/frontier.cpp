#include "sampling/sparse/frontier.hpp"

#include <algorithm>
#include <array>

#include "base/parallel.hpp"
#include "sampling/alias_table.hpp"
#include "sampling/dense/table_plan.hpp"
#include "sampling/links.hpp"
#include "sampling/sparse/words.hpp"

namespace transnn::sampling {
namespace {

void count_in(LaneCounts& counts, std::span<const NodeLane> entries) {
  for (const NodeLane entry : entries) ++counts[lane_of(entry)];
}

void count_out(LaneCounts& counts, std::span<const NodeLane> entries) {
  for (const NodeLane entry : entries) --counts[lane_of(entry)];
}

/// The place of I in the table of a named process.
std::size_t infected_state(const Model& model) { return row_of(model.process).latency ? 2 : 1; }

}  // namespace

bool sparse_takes_table(const Model& model) {
  return model.process != Process::table && dense_takes_table(model) &&
         model.initial.state.value_or(infected_state(model)) == infected_state(model);
}

SparsePlan::SparsePlan(const Model& of_model, bool lists_start, const Monitor& monitor)
    : model(of_model),
      self_loops(model.self_loops),
      activation(model.activation),
      waning(model.waning),
      reinfection(has_reinfection(model) && model.states.empty()) {
  const bool has_periods = sparse_takes_table(model);
  if (has_periods) {
    activation = {model.states[1].period, model.steps};
    recovery = {model.states[infected_state(model)].period, model.steps};
    waning = {model.states.back().period, model.steps};
  }
  const auto is_played = [&](const Snapshot& snapshot) { return snapshot.step < model.steps; };
  // Of another table, only the start is drawn here.
  if (has_periods || model.states.empty()) {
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
  for (Stage* stage : {&infected_, &exposed_, &immune_}) stage->clear();
  members_.clear();
  hits_.clear();
}

std::span<const NodeLane> Frontier::starters(std::size_t node, Lanes lanes,
                                             std::span<NodeLane> room) const {
  std::size_t size = 0;
  for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
    room[size] = node_lane(node, lane);
    size += totals_.dropped.test(lane) ? 0U : 1U;
  }
  return room.first(size);
}

void Frontier::start(StreamKey key, Lanes lanes) {
  wipe();
  if (const auto count = plan_.model.initial.count) {
    choose_start(*count, key, lanes);
  } else {
    std::array<NodeLane, block_lanes> entries;
    for (std::size_t source = 0; source < plan_.start.sources().size(); ++source) {
      for_each_chunk(starters(source, lanes, entries), key, [&](auto chunk, const auto* words) {
        transmitter_.transmit(chunk, words, plan_.start, {}, hits_);
      });
    }
    taken_.admit(hits_.all(), infected_);
  }
  count_in(totals_.infected, infected_.all());
  if (process_.immunity || keeps_ever()) note_cases(infected_.all());
  if (plan_.model.states.empty()) return;
  totals_.state_changes[0] -= static_cast<std::int64_t>(infected_.size());
  totals_.state_changes[infected_state(plan_.model)] += static_cast<std::int64_t>(infected_.size());
}

// Floyd's sampling: each round draws a place up to `last`, and takes `last` if that one is taken.
void Frontier::choose_start(std::size_t count, StreamKey key, Lanes lanes) {
  const std::span<const Node> nodes = plan_.start_nodes;
  const std::size_t places = nodes.empty() ? plan_.model.nodes() : nodes.size();
  const auto node_at = [nodes](std::size_t place) { return nodes.empty() ? place : nodes[place]; };
  std::array<NodeLane, block_lanes> entries;
  for (std::size_t last = places - count; last < places; ++last) {
    hits_.clear();
    NodeLane* end = hits_.room(block_lanes);
    for_each_chunk(starters(last, lanes, entries), key, [&](auto chunk, const auto* words) {
      for (const NodeLane entry : chunk) {
        const auto place = static_cast<std::size_t>(WideWord{*words++} * (last + 1) >> 64);
        const NodeLane drawn = node_lane(node_at(place), lane_of(entry));
        const bool is_taken = last + count > places && taken_.has(drawn);
        *end++ = is_taken ? node_lane(node_at(last), lane_of(entry)) : drawn;
      }
    });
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
  if (!plan_.model.states.empty()) note_states();
}

// Each state of a named process leads to the next in its table, and the last to S.
void Frontier::note_states() {
  std::size_t state = 0;
  const auto pass_on = [&](std::size_t count) {
    totals_.state_changes[state] -= static_cast<std::int64_t>(count);
    state = (state + 1) % plan_.model.states.size();
    totals_.state_changes[state] += static_cast<std::int64_t>(count);
  };
  pass_on(caught_);
  if (process_.latency) pass_on(activated_);
  pass_on(recovered_.size());
  if (process_.waning) pass_on(waned_.size());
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
  const auto transmit = [&](std::span<const NodeLane> chunk, const std::uint64_t* words) {
    if (links != nullptr) transmitter_.transmit(chunk, words, *links, protection, hits_);
  };
  if (!plan_.model.states.empty()) {
    infected_.move_on(plan_.recovery, key, recovered_, transmit);
  } else if (!protection.acts() && (snapshot == nullptr || snapshot->self_loops.empty())) {
    const auto recovers = [stays = plan_.self_loops.by_node()](NodeLane entry, std::uint64_t word) {
      return !stays(entry, word);
    };
    infected_.move_if(recovers, key, recovered_, transmit);
  } else {
    const auto recovers = [&](NodeLane entry, std::uint64_t word) {
      const double self_loop = self_loop_of(plan_.model, snapshot, node_of(entry));
      return fraction_of(word) >= self_loop * (protection.acts() ? protection.factor(entry) : 1);
    };
    infected_.move_if(recovers, key, recovered_, transmit);
  }
}

void Frontier::settle_without_immunity() {
  // Those who recover are still in the set, so a hit on one of them does not count as spread.
  if (totals_.tracks_spread) {
    for (const NodeLane hit : hits_.all()) totals_.has_spread.set(lane_of(hit), !taken_.has(hit));
  }
  if (plan_.reinfection) taken_.remove(recovered_.all());
  taken_.admit(hits_.all(), infected_);
  if (!plan_.reinfection) taken_.remove(recovered_.all());
}

// Every move reads the old state: new entries join a list only after it has moved on, and a node
// whose immunity wanes leaves `taken_` only after this step's hits.
void Frontier::settle_with_immunity(StreamKey key) {
  if (process_.latency) {
    const std::size_t stayed = infected_.size();
    exposed_.move_on(plan_.activation, key, infected_, [](auto...) {});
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
    immune_.move_on(plan_.waning, key, waned_, [](auto...) {});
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
  for (Stage* stage : {&infected_, &exposed_, &immune_}) stage->keep_only(kept);
  knows_members_ = false;
}

}  // namespace transnn::sampling
