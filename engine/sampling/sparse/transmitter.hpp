#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "sampling/doses.hpp"
#include "sampling/sparse/list.hpp"
#include "sampling/sparse/marks.hpp"
#include "sampling/sparse/out_links.hpp"
#include "sampling/streams.hpp"

namespace transnn::sampling {

/// The `index`-th word of SplitMix64 from `key`. The sparse way's draws are such words, named by
/// what they decide, so they depend neither on the order of a list nor on a policy.
constexpr std::uint64_t word_at(std::uint64_t key, std::uint64_t index) {
  return mix(key + (index + 1) * golden);
}

/// A uniform word as a number in [0, 1).
inline double fraction_of(std::uint64_t word) {
  return static_cast<double>(static_cast<std::int64_t>(word >> 11)) * 0x1p-53;
}

/// Multiplies by beta the chances of the pairs that are vaccinated.
struct Protection {
  Doses doses{};
  double beta = 1;

  bool acts() const { return beta < 1 && doses.any(); }
  double factor(Pair pair) const {
    const bool is_dosed = doses.marks != nullptr   ? doses.marks->has(pair)
                          : doses.plane != nullptr ? doses.plane[node_of(pair)].test(lane_of(pair))
                                                   : doses.schedule[node_of(pair)] != 0;
    const double factors[] = {1, beta};
    return factors[is_dosed ? 1 : 0];
  }
};

/// Draws the successful links of infected pairs, as out_links.hpp describes. Each stage is a short
/// loop without branches over all the pairs, so that their cache misses overlap.
class Transmitter {
 public:
  /// Appends the pair that each successful link reaches. `words` has each pair's own word.
  void transmit(std::span<const Pair> pairs, const std::uint64_t* words, const OutLinks& links,
                const Protection& protection, List<Pair>& hits);

  /// How many there have been.
  std::uint64_t candidates() const { return all_candidates_; }

 private:
  struct Spreader {
    const Source* source;
    std::uint64_t word;
    std::size_t lane;
  };
  struct Event {
    std::uint32_t spreader;
    std::uint32_t number;
  };
  struct Candidate {
    const Link* link;
    /// Uniform in [0, top).
    double lot;
    std::size_t lane;
  };

  template <bool HasEveryNode>
  void find_spreaders(std::span<const Pair> pairs, const std::uint64_t* words,
                      const OutLinks& links);
  void count_events(const Protection& protection, List<Pair>& hits);
  void place_events();
  template <bool IsProtected>
  void thin_candidates(const Protection& protection, List<Pair>& hits);
  void resolve_events(const Protection& protection, List<Pair>& hits);

  const PoissonLaws& laws_ = poisson_laws();
  List<Spreader> spreaders_;
  List<Event> events_;
  List<Candidate> candidates_;
  std::uint64_t all_candidates_ = 0;
};

}  // namespace transnn::sampling
