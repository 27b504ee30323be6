#include "sampling/sparse/transmitter.hpp"

#include "sampling/alias_table.hpp"

namespace transnn::sampling {
namespace {

// What an entry's word is used for. Its own value decides the self-loop. Its product with the
// golden ratio decides the number of events: the two form a Fibonacci-like lattice, in which any
// rectangle holds its share of the 2^64 points to within 2^-54. All else is hashed from it.
constexpr std::uint64_t count_word(std::uint64_t word) { return word * golden; }
constexpr std::uint64_t round_word(std::uint64_t word, std::uint64_t round) {
  return word_at(word, 3 * round);
}
constexpr std::uint64_t event_word(std::uint64_t word, std::uint64_t event) {
  return word_at(word, 3 * event + 1);
}
constexpr std::uint64_t link_word(std::uint64_t word, std::uint64_t link) {
  return word_at(word, 3 * link + 2);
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
  count_events(protection, hits);
  resolve_events(protection, hits);
}

template <bool HasEveryNode>
void Transmitter::find_spreaders(std::span<const NodeLane> entries, const std::uint64_t* words,
                                 const OutLinks& links) {
  const Source* sources = links.sources().data();
  const std::uint8_t* skip_thresholds = links.skip_thresholds().data();
  const std::uint64_t* thresholds = laws_.skip_thresholds.data();
  spreaders_.clear();
  Spreader* end = spreaders_.room(entries.size());
  for (const NodeLane entry : entries) {
    const std::uint64_t word = *words++;
    const std::size_t index = HasEveryNode ? node_of(entry) : links.index_of(node_of(entry));
    *end = {sources + index, word, lane_of(entry)};
    end += count_word(word) < thresholds[skip_thresholds[index]] ? 1 : 0;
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
  candidates_.clear();
  CandidateLink* end = candidates_.room(events_.size());
  for (const Event event : events_.all()) {
    const auto [source, word, lane] = spreaders[event.spreader];
    std::size_t link = event.number;
    if (source->rounds > 0) {
      link = static_cast<std::size_t>(
          static_cast<WideWord>(event_word(word, event.number)) * source->degree >> 64);
    }
    source->link(link).prefetch();
    // Events that fall on one link share one uniform number, so the link has one chance.
    *end++ = {source->link(link), fraction_of(link_word(word, link)) * source->candidate_chance,
              lane};
  }
  candidates_.end_at(end);
}

template <bool IsProtected>
void Transmitter::thin_candidates(const Protection& protection, BranchlessList<NodeLane>& hits) {
  NodeLane* end = hits.room(candidates_.size());
  for (const CandidateLink& candidate : candidates_.all()) {
    const NodeLane reached = node_lane(candidate.link.target(), candidate.lane);
    const double chance = candidate.link.weight() * (IsProtected ? protection.factor(reached) : 1);
    *end = reached;
    end += candidate.uniform < chance ? 1 : 0;
  }
  hits.end_at(end);
}

}  // namespace transnn::sampling
