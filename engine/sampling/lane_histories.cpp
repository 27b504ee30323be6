#include "sampling/lane_histories.hpp"

#include <algorithm>
#include <cmath>

#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

// The codes of a named process.
constexpr std::uint32_t infected_code = 1;
constexpr std::uint32_t immune_code = 2;
constexpr std::uint32_t exposed_code = 4;

/// A process lacks only the last of these planes.
std::vector<const Plane*> digits_of(const Planes& planes) {
  std::vector<const Plane*> digits;
  for (const Plane* plane : {&planes.infected, &planes.immune, &planes.exposed}) {
    if (!plane->empty()) digits.push_back(plane);
  }
  for (const Plane& rank : planes.ranks) digits.push_back(&rank);
  return digits;
}

/// Lists a row's lanes. Most words have few, so their first two are written without a branch.
[[gnu::always_inline]] inline std::span<const std::uint16_t> list_lanes(
    const BitRow& row, std::array<std::uint16_t, block_lanes + 2>& lanes) {
  std::uint16_t* end = lanes.data();
  std::size_t first = 0;
  for (std::uint64_t bits : std::bit_cast<std::array<std::uint64_t, row_words / 2>>(row.words)) {
    std::uint16_t* next = std::exchange(end, end + std::popcount(bits));
    do {
      for (int turn = 0; turn < 2; ++turn, bits &= bits - 1) {
        *next++ =
            static_cast<std::uint16_t>(first + static_cast<std::size_t>(std::countr_zero(bits)));
      }
    } while (bits != 0);
    first += 64;
  }
  return {lanes.data(), end};
}

void clear_entry(Plane& plane, NodeLane entry) {
  plane[node_of(entry)].words[lane_of(entry) / 32] &= ~(1U << lane_of(entry) % 32);
}

}  // namespace

InLinks::InLinks(const Model& model) : model_(model), rows_(model.snapshots.size()) {
  for (const Snapshot& snapshot : model.snapshots) {
    if (snapshot.links.size() < model.nodes()) continue;
    std::vector<Row>& rows = rows_[index_of(snapshot, model)];
    rows.resize(model.nodes());
    for_each_target(snapshot.links, [&](std::span<const Link> links) {
      const auto [least, most] = std::ranges::minmax(links, {}, &Link::weight);
      rows[least.target] = {links, least.weight, most.weight};
    });
  }
}

InLinks::Row InLinks::into(const Snapshot& snapshot, Node node) const {
  const std::vector<Row>& rows = rows_[index_of(snapshot, model_)];
  if (!rows.empty()) return rows[node];
  const auto first = std::ranges::lower_bound(snapshot.links, node, {}, &Link::target);
  return {{first, std::ranges::upper_bound(first, snapshot.links.end(), node, {}, &Link::target)}};
}

LaneHistories::LaneHistories(const Model& model, const SamplerSettings& settings,
                             const InLinks& links)
    : model_(model), settings_(settings), links_(links) {
  if (!model.states.empty()) {
    State state = 0;
    for (const std::uint32_t code : state_codes(model)) state_of_code_[code] = state++;
    return;
  }
  const State infected = row_of(model.process).latency ? 2 : 1;
  state_of_code_[exposed_code] = 1;
  state_of_code_[infected_code] = infected;
  state_of_code_[immune_code] =
      static_cast<State>(row_of(model.process).immunity ? infected + 1 : 0);
}

void LaneHistories::begin(Lanes used, const LaneTotals& totals) {
  followed_ = detailed_ = no_lanes;
  follows_any_ = is_dense_ = false;
  first_trajectory_ = totals.first_trajectory;
  const Recorded& recorded = settings_.recorded;
  for_each_counted(used, totals, recorded.transmissions ? no_cell : recorded.events,
                   [&](std::size_t lane, std::uint64_t trajectory) {
                     followed_.set(lane);
                     detailed_.set(lane, trajectory < recorded.events);
                     keys_[lane] = InfectorDraws::key_of(settings_.seed, trajectory);
                     follows_any_ = true;
                   });
  if (follows_any_ && (std::exchange(was_dense_, false) || earlier_.empty())) {
    earlier_.resize(std::max<std::size_t>(earlier_.size(), 1));
    earlier_[0].assign(model_.nodes() + 1, no_lanes);
  }
}

void LaneHistories::remember(const Planes& planes) {
  if (!follows_any_ || std::exchange(is_dense_, true)) return;
  was_dense_ = true;
  const std::vector<const Plane*> digits = digits_of(planes);
  earlier_.resize(digits.size());
  for (std::size_t place = 0; place < digits.size(); ++place) earlier_[place] = *digits[place];
}

// Among many links it first tries some at random, and takes a suspect with the chance of its hazard
// over the largest. That has the same law as the draw among all, which follows if none is taken.
[[gnu::always_inline]] inline Node LaneHistories::infector_of(const InLinks::Row& row,
                                                              std::size_t lane, double factor,
                                                              InfectorDraws draws) {
  constexpr std::size_t few_links = 24;
  const std::size_t size = row.links.size();
  const BitRow* infected = earlier_[0].data();
  const double most = factor * row.most;
  for (std::size_t tries = size > few_links && most < 1 ? size / 4 : 0; tries > 0; --tries) {
    const Link& link = row.links[place_among(size, draws.next())];
    if (!infected[link.source].test(lane)) continue;
    const double chance = factor * link.weight;
    if (chance == most ||
        (draws.fraction() * most < chance && keeps_by_hazard(chance, most, draws))) {
      return link.source;
    }
  }
  if (size > sources_.size()) {
    sources_.resize(size);
    suspects_.resize(size);
  }
  std::size_t found = 0;
  if (row.least == row.most) {
    Node* const sources = sources_.data();
    for (const Link& link : row.links) {
      const Node source = sources[found] = link.source;
      found += infected[source].test(lane) ? 1U : 0U;
    }
    return sources[place_among(found, draws.next())];
  }
  Suspect* const suspects = suspects_.data();
  for (const Link link : row.links) {
    suspects[found] = {link.source, factor * link.weight};
    found += infected[link.source].test(lane) ? 1U : 0U;
  }
  return draw_infector({suspects, found}, draws);
}

[[gnu::always_inline]] inline void LaneHistories::add_case(std::uint32_t step, NodeLane entry,
                                                           State to, const InLinks::Row& row,
                                                           const Protection& protection) {
  const Node node = node_of(entry);
  const std::size_t lane = lane_of(entry);
  const double factor = protection.acts() ? protection.factor(entry) : 1;
  const Node infector =
      step > 0 ? infector_of(row, lane, factor, {keys_[lane], step, node}) : nobody;
  std::vector<Change>& changes = changes_[lane];
  // A thousand lists grow at once, which is more than the processor foresees by itself.
  __builtin_prefetch(changes.data() + std::min(changes.size() + 8, changes.capacity()), 1);
  changes.emplace_back() = {
      step, node, infector, 0, to, step > 0 ? Cause::infection : Cause::first_case, false};
}

void LaneHistories::add_move(std::uint32_t step, NodeLane entry, State to) {
  changes_[lane_of(entry)].push_back(
      {step, node_of(entry), nobody, 0, to, step > 0 ? Cause::period : Cause::immune_start, false});
}

TRANSNN_LANE_LOOP void LaneHistories::compare(std::size_t step, const Planes& planes,
                                              const Protection& protection) {
  const std::vector<const Plane*> digits = digits_of(planes);
  std::array<std::uint16_t, block_lanes + 2> lanes;
  const Snapshot* snapshot = step > 0 ? model_.snapshot_at(step - 1) : nullptr;
  const auto now = static_cast<std::uint32_t>(step);
  for (Node node = 0; node < model_.nodes(); ++node) {
    BitRow moved{};
    // After step 0, the only way out of a susceptible state is to be caught.
    BitRow caught = step == 0 && !planes.ever.empty() ? planes.ever[node] : followed_;
    for (std::size_t place = 0; place < digits.size(); ++place) {
      const BitRow& after = (*digits[place])[node];
      const BitRow& before = earlier_[place][node];
      const std::uint32_t takes = place < compartment_digits ? ~0U : 0U;
      for (std::size_t word = 0; word < row_words; ++word) {
        moved.words[word] |= after.words[word] ^ before.words[word];
        caught.words[word] &= ~(before.words[word] & takes);
      }
    }
    std::uint32_t any = 0;
    for (std::size_t word = 0; word < row_words; ++word) {
      any |= moved.words[word] &=
          (caught.words[word] & followed_.words[word]) | detailed_.words[word];
    }
    if (any == 0) continue;
    const InLinks::Row row = snapshot != nullptr ? links_.into(*snapshot, node) : InLinks::Row{};
    for (const std::size_t lane : list_lanes(moved, lanes)) {
      std::uint32_t code = 0;
      for (std::size_t place = 0; place < digits.size() && detailed_.test(lane); ++place) {
        code |= std::uint32_t{(*digits[place])[node].test(lane)} << place;
      }
      if (caught.test(lane)) {
        add_case(now, node_lane(node, lane), state_of_code_[code], row, protection);
      } else {
        add_move(now, node_lane(node, lane), state_of_code_[code]);
      }
    }
  }
}

void LaneHistories::note(std::size_t step, const Planes& planes, const Protection& protection) {
  if (!follows_any_) return;
  if (step == 0) {
    earlier_.resize(digits_of(planes).size());
    for (Plane& plane : earlier_) plane.assign(model_.nodes(), no_lanes);
  }
  compare(step, planes, protection);
  is_dense_ = false;
  remember(planes);
}

void LaneHistories::note(std::size_t step, const Moves& moves, const Protection& protection) {
  if (!follows_any_) return;
  is_dense_ = false;
  Plane& infected = earlier_[0];
  const Snapshot* snapshot = step > 0 ? model_.snapshot_at(step - 1) : nullptr;
  const auto now = static_cast<std::uint32_t>(step);
  const bool is_latent = step > 0 && row_of(model_.process).latency;
  const State caught = state_of_code_[is_latent ? exposed_code : infected_code];
  // The reinfection of SIS is a catch of a node that is infected, and a recovery that it undoes.
  cases_.clear();
  for (const NodeLane entry : moves.caught) {
    if (!followed_.test(lane_of(entry)) || infected[node_of(entry)].test(lane_of(entry))) continue;
    cases_.emplace_back(
        entry, snapshot != nullptr ? links_.into(*snapshot, node_of(entry)) : InLinks::Row{});
  }
  for (std::size_t place = 0; place < cases_.size(); ++place) {
    // The links of a case that comes soon are fetched meanwhile.
    const std::size_t last = cases_.size() - 1;
    const std::span<const Link> later = cases_[std::min(place + 6, last)].second.links;
    for (std::size_t link = 0; link < 12; link += 4)
      __builtin_prefetch(later.data() + std::min(link, later.size()));
    add_case(now, cases_[place].first, caught, cases_[place].second, protection);
  }
  for (const NodeLane entry : moves.recovered) clear_entry(infected, entry);
  for (const NodeLane entry : is_latent ? moves.activated : moves.caught) {
    infected[node_of(entry)].set(lane_of(entry), followed_.test(lane_of(entry)));
  }
  if (first_trajectory_ >= settings_.recorded.events) return;
  const auto add_all = [&](std::span<const NodeLane> entries, std::uint32_t code) {
    for (const NodeLane entry : entries) {
      const bool is_so = infected[node_of(entry)].test(lane_of(entry)) == (code == infected_code);
      if (is_so && detailed_.test(lane_of(entry))) add_move(now, entry, state_of_code_[code]);
    }
  };
  add_all(moves.activated, infected_code);
  add_all(moves.recovered, immune_code);
  add_all(moves.waned, 0);
}

void LaneHistories::show(const Recorders& recorders, const Monitor& monitor) {
  constexpr std::size_t few_changes = 1024;
  std::size_t used = 0;
  std::size_t held = 0;
  for_each_lane(followed_, [&](std::size_t lane) {
    std::vector<Change>& changes = changes_[lane];
    for (const auto& recorder : recorders) {
      if (recorder->needs.infectors) recorder->record_history({first_trajectory_ + lane, changes});
    }
    for (std::size_t place = 0; !was_dense_ && place < changes.size(); ++place) {
      clear_entry(earlier_[0], node_lane(changes[place].node, lane));
    }
    if (changes.size() > few_changes) monitor.poll();
    used += changes.size();
    changes.clear();
  });
  // Lanes take turns at being long, so together they would come to hold far more than a block
  // needs.
  for (const std::vector<Change>& changes : changes_) held += changes.capacity();
  if (follows_any_ && held > 4 * used + block_lanes * few_changes)
    changes_ = decltype(changes_)(block_lanes);
}

}  // namespace transnn::sampling
