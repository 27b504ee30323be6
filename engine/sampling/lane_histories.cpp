#include "sampling/lane_histories.hpp"

#include <algorithm>
#include <cmath>

#include "sampling/links.hpp"
#include "transnn/make_model.hpp"

namespace transnn::sampling {
namespace {

static_assert(max_steps < 1 << 24 && max_states <= 16, "a move must fit its bits");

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

}  // namespace

InLinks::InLinks(const Model& model) : model_(model), starts_(model.snapshots.size()) {
  for (const Snapshot& snapshot : model.snapshots) {
    if (snapshot.links.size() < model.nodes()) continue;
    std::vector<Start>& starts = starts_[index_of(snapshot, model)];
    starts.resize(model.nodes() + 1);
    for (const Link& link : snapshot.links) {
      ++starts[link.target + 1].first;
      starts[link.target].most = std::max(starts[link.target].most, link.weight);
    }
    for (std::size_t node = 1; node < starts.size(); ++node) {
      starts[node].first += starts[node - 1].first;
    }
  }
}

InLinks::Row InLinks::into(const Snapshot& snapshot, Node node) const {
  const std::vector<Start>& starts = starts_[index_of(snapshot, model_)];
  if (starts.empty()) {
    const auto first = std::ranges::lower_bound(snapshot.links, node, {}, &Link::target);
    return {
        {first, std::ranges::upper_bound(first, snapshot.links.end(), node, {}, &Link::target)}};
  }
  const auto [first, most] = starts[node];
  return {std::span(snapshot.links).subspan(first, starts[node + 1].first - first), most};
}

LaneHistories::LaneHistories(const Model& model, const SamplerSettings& settings,
                             const InLinks& links)
    : model_(model),
      settings_(settings),
      links_(links),
      compartments_(model),
      susceptible_(compartments_.first_state),
      states_(model.nodes(), susceptible_),
      has_moved_(model.nodes()) {
  if (!model.states.empty()) {
    State state = 0;
    for (const std::uint32_t code : state_codes(model)) state_of_code_[code] = state++;
    return;
  }
  const State infected = row_of(model.process).latency ? 2 : 1;
  state_of_code_[exposed_code] = 1;
  state_of_code_[infected_code] = infected;
  if (row_of(model.process).immunity)
    state_of_code_[immune_code] = static_cast<State>(infected + 1);
}

void LaneHistories::begin(Lanes used, const LaneTotals& totals) {
  followed_ = no_lanes;
  follows_any_ = knows_earlier_ = false;
  first_trajectory_ = totals.first_trajectory;
  for_each_counted(used, totals, no_cell, [&](std::size_t lane, std::uint64_t trajectory) {
    followed_.set(lane, settings_.recorded.needs_infectors(trajectory));
    follows_any_ = follows_any_ || followed_.test(lane);
  });
}

void LaneHistories::remember(const Planes& planes) {
  if (!follows_any_ || std::exchange(knows_earlier_, true)) return;
  const std::vector<const Plane*> digits = digits_of(planes);
  earlier_.resize(digits.size());
  for (std::size_t place = 0; place < digits.size(); ++place) earlier_[place] = *digits[place];
}

inline void LaneHistories::add(NodeLane entry, std::size_t step, State to, bool is_caught,
                               const Protection& protection) {
  const bool is_dosed = protection.acts() && protection.factor(entry) < 1;
  moves_[lane_of(entry)].push_back({node_of(entry), static_cast<std::uint32_t>(step) & 0xffffffU,
                                    to & 0xfU, is_caught, is_dosed});
}

void LaneHistories::note(std::size_t step, const Planes& planes, const Protection& protection) {
  if (!follows_any_) return;
  const std::vector<const Plane*> digits = digits_of(planes);
  earlier_.resize(digits.size());
  if (step == 0) std::ranges::fill(earlier_, Plane(model_.nodes()));
  knows_earlier_ = true;
  for (Node node = 0; node < model_.nodes(); ++node) {
    BitRow moved{};
    // After step 0, the only way out of a susceptible state is to be caught.
    BitRow is_caught = step == 0 && !planes.ever.empty() ? planes.ever[node] : followed_;
    for (std::size_t place = 0; place < digits.size(); ++place) {
      const BitRow now = (*digits[place])[node];
      const BitRow before = std::exchange(earlier_[place][node], now);
      const std::uint32_t takes = place < compartment_digits ? ~0U : 0U;
      for (std::size_t word = 0; word < row_words; ++word) {
        moved.words[word] |= (now.words[word] ^ before.words[word]) & followed_.words[word];
        is_caught.words[word] &= ~(before.words[word] & takes);
      }
    }
    // One loop over the words that have a move mispredicts less than a loop for each word.
    std::uint32_t words = 0;
    for (std::size_t word = 0; word < row_words; ++word) {
      words |= std::uint32_t{moved.words[word] != 0} << word;
    }
    while (words != 0) {
      const auto word = static_cast<std::size_t>(std::countr_zero(words));
      std::uint32_t& bits = moved.words[word];
      const std::size_t lane = 32 * word + static_cast<std::size_t>(std::countr_zero(bits));
      bits &= bits - 1;
      words &= words - (bits == 0 ? 1 : 0);
      std::uint32_t code = 0;
      for (std::size_t place = 0; place < digits.size(); ++place) {
        code |= std::uint32_t{earlier_[place][node].test(lane)} << place;
      }
      add(node_lane(node, lane), step, state_of_code_[code], is_caught.test(lane), protection);
    }
  }
}

void LaneHistories::note(std::size_t step, const Moves& moves, const Protection& protection) {
  if (!follows_any_) return;
  knows_earlier_ = false;
  const auto add_all = [&](std::span<const NodeLane> entries, std::uint32_t code, bool is_caught) {
    for (const NodeLane entry : entries) {
      if (followed_.test(lane_of(entry)))
        add(entry, step, state_of_code_[code], is_caught, protection);
    }
  };
  const bool is_latent = step > 0 && row_of(model_.process).latency;
  add_all(moves.caught, is_latent ? exposed_code : infected_code, true);
  add_all(moves.activated, infected_code, false);
  add_all(moves.recovered, immune_code, false);
  add_all(moves.waned, 0, false);
}

void LaneHistories::show(const Recorders& recorders, const Monitor& monitor) {
  for_each_lane(followed_, [&](std::size_t lane) {
    const std::uint64_t trajectory = first_trajectory_ + lane;
    const InfectorStream stream(settings_.seed, trajectory);
    changes_.clear();
    for (std::span<const Move> left = moves_[lane]; !left.empty();) {
      std::size_t size = 1;
      while (size < left.size() && left[size].step == left.front().step) ++size;
      replay_step(left.first(size), stream);
      left = left.subspan(size);
    }
    for (const auto& recorder : recorders) {
      if (recorder->needs.infectors) recorder->record_history({trajectory, changes_});
    }
    for (const Change& change : changes_) states_[change.node] = susceptible_;
    constexpr std::size_t few_moves = 1024;
    if (moves_[lane].size() > few_moves) monitor.poll();
    // Lanes take turns at being long, so together they would come to hold far more than a block
    // has.
    if (moves_[lane].capacity() > 16 * few_moves) moves_[lane] = std::vector<Move>();
    moves_[lane].clear();
  });
}

void LaneHistories::replay_step(std::span<const Move> moves, const InfectorStream& stream) {
  const std::uint32_t step = moves.front().step;
  const std::size_t first = changes_.size();
  // A node that moves twice has recovered and been infected again, which is no change.
  for (const Move& move : moves) has_moved_[move.node] ^= 1U;
  infections_.resize(std::max(infections_.size(), moves.size()));
  changes_.resize(first + moves.size());
  constexpr Cause causes[2][2] = {{Cause::immune_start, Cause::first_case},
                                  {Cause::period, Cause::infection}};
  std::size_t end = first;
  std::size_t infections = 0;
  for (const Move& move : moves) {
    if (std::exchange(has_moved_[move.node], 0) == 0) continue;
    const Cause cause = causes[step > 0][move.is_caught];
    infections_[infections] = static_cast<std::uint32_t>(2 * (end - first) + move.is_dosed);
    infections += cause == Cause::infection ? 1U : 0U;
    changes_[end++] = {step,  move.node, nobody, states_[move.node], static_cast<State>(move.to),
                       cause, false};
  }
  changes_.resize(end);
  const Snapshot* snapshot = infections > 0 ? model_.snapshot_at(step - 1) : nullptr;
  for (const std::uint32_t infection : std::span(infections_).first(infections)) {
    Change& change = changes_[first + infection / 2];
    const double factor = infection % 2 != 0 ? settings_.control.value().beta_of(change.node) : 1;
    change.infector =
        infector_of(links_.into(*snapshot, change.node), factor, stream.word(step, change.node));
  }
  for (const Change& change : std::span(changes_).subspan(first)) states_[change.node] = change.to;
}

// Among many links it first tries some at random, and takes a suspect with the chance of its hazard
// over the largest. That has the same law as the draw among all, which follows if none is taken.
Node LaneHistories::infector_of(InLinks::Row row, double factor, std::uint64_t word) {
  constexpr std::size_t few_links = 16;
  const std::size_t size = row.links.size();
  const auto next_word = [&word] { return word = mix(word + golden); };
  for (std::size_t tries = size > few_links && row.most > 0 ? size / 4 : 0; tries > 0; --tries) {
    const Link& link = row.links[place_among(size, next_word())];
    if (!is_infected(link.source)) continue;
    if (link.weight == row.most) return link.source;
    const double least_hazard = fraction_of(next_word()) * -std::log1p(-factor * row.most);
    if (least_hazard < -std::log1p(-factor * link.weight)) return link.source;
  }
  suspects_.resize(std::max(suspects_.size(), size));
  Suspect* end = suspects_.data();
  for (const Link& link : row.links) {
    *end = {link.source, factor * link.weight};
    end += is_infected(link.source) ? 1 : 0;
  }
  return draw_infector({suspects_.data(), end}, next_word());
}

}  // namespace transnn::sampling
