#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/block.hpp"
#include "sampling/events/differences.hpp"
#include "transnn/sampler.hpp"

namespace transnn::sampling {

/// A batch is the run of blocks that one thread samples before it is merged. In the dense and
/// sparse modes its counts fit 16 bits.
inline constexpr std::uint64_t most_batch_trajectories = 0xffff;

/// The model of each tally: the sampler's own for each policy, and then the scenarios.
std::vector<const Model*> tallied_models(const Model& model, const SamplerSettings& settings);

/// A count for each node. While there are few, they are listed, so that they cost nothing a node.
class NodeCounts {
 public:
  /// The counts written out, to be added to.
  std::span<std::uint16_t> table(std::size_t nodes) {
    table_.resize(nodes);
    return table_;
  }
  void add(std::span<const NodeLane> entries, std::size_t nodes);
  void add_to(std::span<std::uint64_t> sums) const;
  std::size_t size() const { return listed_.size() + table_.size(); }

 private:
  std::vector<Node> listed_;
  std::vector<std::uint16_t> table_;
};

/// One policy's or scenario's part of a batch.
struct PolicyCounts {
  // For each kept step. The stepping modes fill these two themselves, while the nodes are in the
  // cache.
  std::vector<NodeCounts> infected{};
  /// With immunity: the nodes that were infected for the first time since the kept step before.
  std::vector<NodeCounts> first_infections{};
  /// The event-driven mode fills these in their place, with the changes since the kept step before.
  Differences infected_changes{};
  Differences ever_changes{};
  /// And these in place of `Tally::totals` and `Outbreaks::ever_totals`.
  LevelMoves total_moves{};
  LevelMoves size_moves{};
  /// What the recorders counted.
  Counters counters{};
};

/// The counts of the trajectories [first, end).
struct Batch {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  /// Those of them that meet `SamplerSettings::given_final_size`.
  std::uint64_t counted = 0;
  std::vector<PolicyCounts> policies{};
  Table<CostSums> costs{};

  Batch() = default;
  Batch(const Model& model, const SamplerSettings& settings, std::uint64_t from, std::uint64_t to);
};

/// Adds batches to samples, in order. `Outbreaks::ever` is a running sum over its rows, which costs
/// the whole table to form, so it is formed only now and then. In the event-driven mode so are
/// `Tally::infected` and the histograms by row.
class BatchMerger {
 public:
  explicit BatchMerger(Samples& samples) : samples_(samples) {}
  BatchMerger(const BatchMerger&) = delete;
  BatchMerger& operator=(const BatchMerger&) = delete;
  ~BatchMerger() { settle(); }

  /// Adds the batch that begins where the samples end.
  void add(const Batch& batch);
  /// Makes the samples fit to be read.
  void settle();
  /// Whether that is cheap beside the work that was added since the last time.
  bool is_worth_settling() const;

 private:
  /// What one tally's histograms by row still lack.
  struct Levels {
    LevelMoves totals{};
    LevelMoves sizes{};
    std::uint64_t trajectories = 0;
  };

  void unsettle();
  /// The tables that are running sums.
  std::vector<SumTable*> summed_tables(Tally& tally) const;

  Samples& samples_;
  bool is_settled_ = true;
  bool sums_infected_ = false;
  std::size_t unsettled_counts_ = 0;
  std::vector<Levels> levels_;
};

}  // namespace transnn::sampling
