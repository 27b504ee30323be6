#include "sampling/sparse/transmitter.hpp"

#include "sampling/alias_table.hpp"
#include "sampling/sparse/words.hpp"

namespace transnn::sampling {
namespace {

// What an entry's word is used for. Its own value decides the self-loop. Its product with the
// golden ratio decides the number of events: the two form a Fibonacci-like lattice, in which any
// rectangle holds its share of the 2^64 points to within 2^-54. All else is hashed from it.
constexpr std::uint64_t count_word(std::uint64_t word) { return word * golden; }
constexpr std::uint64_t round_word(std::uint64_t word, std::uint64_t round) {
  return word_at(word, 3 * round);
}
// These two give a word of `word_at` but for its `mix`.
constexpr std::uint64_t event_seed(std::uint64_t word, std::uint64_t event) {
  return word + (3 * event + 2) * golden;
}
constexpr std::uint64_t link_seed(std::uint64_t word, std::uint64_t link) {
  return word + (3 * link + 3) * golden;
}

/// So many events are written for every spreader, whether it has them or not.
constexpr std::uint32_t usual_events = 4;

std::uint32_t poisson_count(const PoissonTails& tails, std::uint64_t word) {
  std::uint32_t count = 0;
  for (std::size_t index = 0; index < usual_events; ++index) count += word < tails[index] ? 1U : 0U;
  while (word < tails[count]) ++count;
  return count;
}

}  // namespace

void Transmitter::transmit(std::span<const NodeLane> entries, const std::uint64_t* words,
                           const OutLinks& links, const Protection& protection,
                           BranchlessList<NodeLane>& hits) {
  if (links.has_every_node()) {
    find_spreaders<true>(entries, words, links);
  } else {
    find_spreaders<false>(entries, words, links);
  }
  if (spreaders_.empty()) return;
  count_events(protection, hits);
  resolve_events(protection, hits);
}

template <bool HasEveryNode>
void Transmitter::find_spreaders(std::span<const NodeLane> entries, const std::uint64_t* words,
                                 const OutLinks& links) {
  const Source* sources = links.sources().data();
  const std::uint8_t* skip_thresholds = links.skip_thresholds().data();
  const std::uint64_t* thresholds = laws_.skip_thresholds.data();
  const auto index_of = [&](std::size_t place) {
    return HasEveryNode ? node_of(entries[place]) : links.index_of(node_of(entries[place]));
  };
  std::uint32_t awake[chunk_entries];
  std::size_t count = 0;
  for (std::uint32_t place = 0; place < entries.size(); ++place) {
    awake[count] = place;
    count += count_word(words[place]) < thresholds[skip_thresholds[index_of(place)]] ? 1U : 0U;
  }
  spreaders_.clear();
  Spreader* end = spreaders_.room(count);
  for (const std::uint32_t place : std::span(awake, count)) {
    *end = {sources + index_of(place), words[place], lane_of(entries[place])};
    __builtin_prefetch(end++->source);
  }
  spreaders_.end_at(end);
}

void Transmitter::count_events(const Protection& protection, BranchlessList<NodeLane>& hits) {
  constexpr std::size_t most_waiting = 2048;
  const std::span<const Spreader> spreaders = spreaders_.all();
  Event* end = events_.room(usual_events * spreaders.size());
  for (std::uint32_t index = 0; index < spreaders.size(); ++index) {
    const Source& source = *spreaders[index].source;
    const std::uint64_t word = spreaders[index].word;
    const PoissonTails& tails = laws_.tails[source.law];
    std::uint32_t count = source.degree;
    if (source.rounds > 0) count = poisson_count(tails, count_word(word));
    for (std::uint32_t round = 1; round < source.rounds; ++round) {
      count += poisson_count(tails, round_word(word, round));
    }
    for (std::uint32_t number = 0; number < usual_events; ++number) end[number] = {index, number};
    if (count > usual_events) {
      events_.end_at(end);
      if (events_.size() > most_waiting) resolve_events(protection, hits);
      end = events_.room(count + usual_events * spreaders.size());
      for (std::uint32_t number = 0; number < count; ++number) end[number] = {index, number};
    }
    end += count;
  }
  events_.end_at(end);
}

void Transmitter::resolve_events(const Protection& protection, BranchlessList<NodeLane>& hits) {
  place_events();
  if (protection.acts()) {
    thin_candidates<true>(protection, hits);
  } else {
    thin_candidates<false>(protection, hits);
  }
  all_candidates_ += events_.size();
  events_.clear();
}

void Transmitter::place_events() {
  const Spreader* spreaders = spreaders_.begin();
  const std::span<const Event> events = events_.all();
  const std::span<std::uint64_t> words(event_words_.room(events.size()), events.size());
  OutLink* candidates = candidates_.room(events.size());
  for (std::size_t index = 0; index < events.size(); ++index) {
    words[index] = event_seed(spreaders[events[index].spreader].word, events[index].number);
  }
  mix_all(words);
  for (std::size_t index = 0; index < events.size(); ++index) {
    const auto [source, word, lane] = spreaders[events[index].spreader];
    const std::size_t link =
        source->rounds == 0
            ? events[index].number
            : static_cast<std::size_t>(static_cast<WideWord>(words[index]) * source->degree >> 64);
    candidates[index] = source->link(link);
    source->link(link).prefetch();
    // Events that fall on one link share one uniform number, so the link has one chance.
    words[index] = link_seed(word, link);
  }
  mix_all(words);
}

template <bool IsProtected>
void Transmitter::thin_candidates(const Protection& protection, BranchlessList<NodeLane>& hits) {
  const Spreader* spreaders = spreaders_.begin();
  const std::uint64_t* words = event_words_.begin();
  const OutLink* links = candidates_.begin();
  NodeLane* end = hits.room(events_.size());
  for (const Event event : events_.all()) {
    const Spreader& spreader = spreaders[event.spreader];
    const OutLink link = *links++;
    const NodeLane reached = node_lane(link.target(), spreader.lane);
    const double chance = link.weight() * (IsProtected ? protection.factor(reached) : 1);
    *end = reached;
    end += fraction_of(*words++) * spreader.source->candidate_chance < chance ? 1 : 0;
  }
  hits.end_at(end);
}

}  // namespace transnn::sampling
