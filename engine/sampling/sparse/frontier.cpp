#include "sampling/sparse/frontier.hpp"

#include <algorithm>
#include <array>

#include "base/parallel.hpp"
#include "sampling/alias_table.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

/// Pairs go through the stages this many at a time, which fits the first cache.
constexpr std::size_t chunk_pairs = 512;

void count_in(LaneCounts& counts, std::span<const Pair> pairs) {
  for (const Pair pair : pairs) ++counts[lane_of(pair)];
}

void count_out(LaneCounts& counts, std::span<const Pair> pairs) {
  for (const Pair pair : pairs) --counts[lane_of(pair)];
}

/// Moves each pair, with its node's chance, from one list to the end of another.
void move_on(List<Pair>& from, const NodeChances& chances, StreamKey key, List<Pair>& to) {
  Pair* staying = from.begin();
  Pair* moved = to.room(from.size());
  for (const Pair pair : from.all()) {
    const bool moves = fraction_of(word_at(key.state, pair)) < chances[node_of(pair)];
    *staying = *moved = pair;
    staying += moves ? 0 : 1;
    moved += moves ? 1 : 0;
  }
  from.end_at(staying);
  to.end_at(moved);
}

}  // namespace

NodeChances::NodeChances(std::span<const double> values)
    : values_(values.data()), mask_(is_uniform(values) ? 0 : ~Node{0}) {}

SparsePlan::SparsePlan(const Model& of_model, bool lists_start, const Monitor& monitor)
    : model(of_model),
      self_loops(model.self_loops),
      activation(model.activation),
      waning(model.waning) {
  layers.resize(static_cast<std::size_t>(std::ranges::count_if(
      model.layers, [&](const Layer& layer) { return layer.step < model.steps; })));
  for_ranges(layers.size(), 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) {
      monitor.poll();
      layers[index] = OutLinks(model.layers[index], model.nodes());
    }
  });
  if (lists_start && !model.initial.count) start = OutLinks(model.initial);
}

const OutLinks* SparsePlan::links_of(const Layer* layer) const {
  return layer != nullptr ? &layers[index_of(*layer, model)] : nullptr;
}

Frontier::Frontier(const SparsePlan& plan, Census& census)
    : plan_(plan),
      process_(row_of(plan.model.process)),
      census_(census),
      taken_(plan.model.nodes()),
      ever_(process_.waning ? Marks(plan.model.nodes()) : Marks()) {}

void Frontier::wipe() {
  if (knows_marks_) {
    taken_.remove(process_.immunity ? marked_.all() : infected_.all());
    if (process_.waning) ever_.remove(marked_.all());
  } else {
    taken_.clear();
    ever_.clear();
  }
  knows_marks_ = true;
  is_loaded_ = false;
  for (List<Pair>* list : {&infected_, &exposed_, &immune_, &marked_, &hits_}) list->clear();
}

void Frontier::start(StreamKey key, Lanes lanes) {
  wipe();
  if (const auto count = plan_.model.initial.count) {
    choose_start(*count, key, lanes);
  } else {
    std::array<Pair, block_lanes> pairs;
    std::array<std::uint64_t, block_lanes> words;
    for (std::size_t source = 0; source < plan_.start.sources().size(); ++source) {
      std::size_t size = 0;
      for (std::size_t lane = lanes.first; lane < lanes.last; ++lane, ++size) {
        pairs[size] = pair_of(source, lane);
        words[size] = word_at(key.state, pairs[size]);
      }
      transmitter_.transmit({pairs.data(), size}, words.data(), plan_.start, {}, hits_);
    }
    taken_.admit(hits_.all(), infected_);
  }
  count_in(census_.infected, infected_.all());
  if (process_.immunity) note_cases(infected_.all());
}

// Floyd's sampling: each round draws a node up to `last`, and takes `last` if that one is taken.
void Frontier::choose_start(std::size_t count, StreamKey key, Lanes lanes) {
  const std::size_t nodes = plan_.model.nodes();
  for (std::size_t last = nodes - count; last < nodes; ++last) {
    hits_.clear();
    Pair* end = hits_.room(block_lanes);
    for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
      const WideWord word = word_at(key.state, pair_of(last, lane));
      const Pair drawn = pair_of(static_cast<std::size_t>(word * (last + 1) >> 64), lane);
      *end++ = last + count > nodes && taken_.has(drawn) ? pair_of(last, lane) : drawn;
    }
    hits_.end_at(end);
    taken_.admit(hits_.all(), infected_);
  }
}

void Frontier::advance(std::size_t step, StreamKey key, const Protection& protection) {
  transmit_and_recover(step, key, protection);
  count_out(census_.infected, recovered_.all());
  const std::size_t stayed = infected_.size();
  if (process_.immunity) {
    settle_with_immunity(key);
  } else {
    settle_without_immunity();
  }
  count_in(census_.infected, infected_.from(stayed));
}

void Frontier::transmit_and_recover(std::size_t step, StreamKey key, const Protection& protection) {
  const Layer* layer = plan_.model.layer_at(step);
  const OutLinks* links = plan_.links_of(layer);
  hits_.clear();
  recovered_.clear();
  Pair* staying = infected_.begin();
  Pair* recovered = recovered_.room(infected_.size());
  std::array<std::uint64_t, chunk_pairs> words;
  const auto recover = [&](std::span<const Pair> pairs, auto chance_to_stay) {
    for (std::size_t index = 0; index < pairs.size(); ++index) {
      const Pair pair = pairs[index];
      const bool stays = fraction_of(words[index]) < chance_to_stay(pair);
      *staying = *recovered = pair;
      staying += stays ? 1 : 0;
      recovered += stays ? 0 : 1;
    }
  };
  for (std::span<const Pair> left = infected_.all(); !left.empty();) {
    const std::span<const Pair> pairs = left.first(std::min(left.size(), chunk_pairs));
    left = left.subspan(pairs.size());
    for (std::size_t index = 0; index < pairs.size(); ++index) {
      words[index] = word_at(key.state, pairs[index]);
    }
    if (links != nullptr) transmitter_.transmit(pairs, words.data(), *links, protection, hits_);
    if (protection.acts() || (layer != nullptr && !layer->self_loops.empty())) {
      recover(pairs, [&](Pair pair) {
        const double self_loop = self_loop_of(plan_.model, layer, node_of(pair));
        return protection.acts() ? self_loop * protection.factor(pair) : self_loop;
      });
    } else {
      recover(pairs, [chances = plan_.self_loops](Pair pair) { return chances[node_of(pair)]; });
    }
  }
  infected_.end_at(staying);
  recovered_.end_at(recovered);
}

void Frontier::settle_without_immunity() {
  if (plan_.model.reinfection) taken_.remove(recovered_.all());
  taken_.admit(hits_.all(), infected_);
  if (!plan_.model.reinfection) taken_.remove(recovered_.all());
}

// Every move reads the old state: new entries join a list only after it has moved on, and a node
// whose immunity wanes is unmarked only after this step's hits.
void Frontier::settle_with_immunity(StreamKey key) {
  if (process_.latency) {
    const std::size_t stayed = infected_.size();
    move_on(exposed_, plan_.activation, key, infected_);
    count_out(census_.exposed, infected_.from(stayed));
  }
  List<Pair>& caught = process_.latency ? exposed_ : infected_;
  const std::size_t before = caught.size();
  taken_.admit(hits_.all(), caught);
  if (process_.latency) count_in(census_.exposed, caught.from(before));
  census_.incidence += caught.size() - before;
  note_cases(caught.from(before));
  census_.immune_change += static_cast<std::int64_t>(recovered_.size());
  if (process_.waning) {
    waned_.clear();
    move_on(immune_, plan_.waning, key, waned_);
    taken_.remove(waned_.all());
    immune_.append(recovered_.all());
    census_.immune_change -= static_cast<std::int64_t>(waned_.size());
  }
}

void Frontier::note_cases(std::span<const Pair> cases) {
  first_cases_ = cases;
  if (process_.waning) {
    unseen_.clear();
    ever_.admit(cases, unseen_);
    first_cases_ = unseen_.all();
  }
  count_in(census_.ever, first_cases_);
  knows_marks_ = knows_marks_ && marked_.size() < 4 * plan_.model.nodes();
  if (knows_marks_) marked_.append(first_cases_);
}

void Frontier::keep_only(const Row& kept) {
  for (List<Pair>* list : {&infected_, &exposed_, &immune_}) {
    list->end_at(std::remove_if(list->begin(), list->end(),
                                [&](Pair pair) { return !kept.test(lane_of(pair)); }));
  }
  knows_marks_ = false;
}

}  // namespace transnn::sampling
