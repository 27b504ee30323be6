#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "sampling/sparse/branchless_list.hpp"
#include "sampling/sparse/node_lane_set.hpp"
#include "sampling/sparse/out_links.hpp"
#include "sampling/streams.hpp"
#include "transnn/policy.hpp"

namespace transnn::sampling {

/// Multiplies by beta the chances of the entries that are vaccinated.
struct Protection {
  Doses doses{};
  const Control* control = nullptr;

  bool acts() const { return doses.any(); }
  double factor(NodeLane entry) const {
    const bool is_dosed = doses.set != nullptr ? doses.set->has(entry)
                          : doses.plane != nullptr
                              ? doses.plane[node_of(entry)].test(lane_of(entry))
                              : doses.schedule[node_of(entry)] != 0;
    const double factors[] = {1, control->beta_of(node_of(entry))};
    return factors[is_dosed ? 1 : 0];
  }
};

/// Draws the successful links of infected entries, as out_links.hpp describes. Each stage is a
/// short loop without branches over all the entries, so that their cache misses overlap.
class Transmitter {
 public:
  /// Appends the entry that each successful link reaches. It takes one of `for_each_chunk`'s
  /// chunks.
  void transmit(std::span<const NodeLane> entries, const std::uint64_t* words,
                const OutLinks& links, const Protection& protection,
                BranchlessList<NodeLane>& hits);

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

  template <bool HasEveryNode>
  void find_spreaders(std::span<const NodeLane> entries, const std::uint64_t* words,
                      const OutLinks& links);
  void count_events(const Protection& protection, BranchlessList<NodeLane>& hits);
  void place_events();
  template <bool IsProtected>
  void thin_candidates(const Protection& protection, BranchlessList<NodeLane>& hits);
  void resolve_events(const Protection& protection, BranchlessList<NodeLane>& hits);

  const PoissonLaws& laws_ = poisson_laws();
  BranchlessList<Spreader> spreaders_;
  BranchlessList<Event> events_;
  /// For each event: a word that picks its link, and then that link's uniform word.
  BranchlessList<std::uint64_t> event_words_;
  BranchlessList<OutLink> candidates_;
  std::uint64_t all_candidates_ = 0;
};

}  // namespace transnn::sampling
