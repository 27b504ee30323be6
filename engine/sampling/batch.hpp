#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/block.hpp"
#include "transnn/sampler.hpp"

namespace transnn::sampling {

/// Counts of a batch fit 16 bits.
inline constexpr std::uint64_t most_batch_trajectories = 0xffff;

/// What the pipeline needs to know of a version of the draws.
struct Pace {
  std::uint64_t block = 0;  ///< Trajectories.
  double block_seconds = 0;
  double runner_bytes = 0;  ///< Of each batch in flight, without its counts.
  double plan_bytes = 0;
};

/// A count for each node. While there are few, they are listed, so that they cost nothing a node.
class NodeCounts {
 public:
  /// The counts written out, to be added to.
  std::span<std::uint16_t> table(std::size_t nodes) {
    table_.resize(nodes);
    return table_;
  }
  void add(std::span<const Pair> pairs, std::size_t nodes);
  void add_to(std::span<std::uint64_t> sums) const;
  std::size_t size() const { return listed_.size() + table_.size(); }

 private:
  std::vector<Node> listed_;
  std::vector<std::uint16_t> table_;
};

/// The frequencies of numbers that come a few at a time.
class Histogram {
 public:
  /// At most a block of them at a time, and a batch in all. Zeros are left out.
  void add(std::span<const std::uint32_t> values);
  void add(std::span<const Frequency> frequencies);
  /// Takes in all that was added, and then zeros until there are at least `total` values.
  void finish(std::uint64_t total);
  /// Ascending, once finished.
  std::span<const Frequency> frequencies() const { return frequencies_; }

 private:
  /// Counts each small value in a pass of its own, which is the quicker way if all are small.
  bool add_if_all_small(std::span<const std::uint32_t> values);
  void count(std::span<const std::uint32_t> values);

  static constexpr std::uint32_t small_values = 64;

  std::vector<Frequency> frequencies_;
  /// Small values are counted at once, in turns, so that equal ones need not wait for each other.
  std::array<std::array<std::uint16_t, small_values + 1>, 2> small_{};
  std::vector<std::uint32_t> waiting_;
};

/// One policy's part of a batch. Each member stands for its namesake in `Tally` or `Outbreaks`, and
/// histograms leave out their zeros until the batch is finished.
struct PolicyCounts {
  std::vector<NodeCounts> infected{};
  std::vector<Histogram> totals{};
  /// For each kept step: the first infections since the one before.
  std::vector<NodeCounts> first_cases{};
  /// Of the trajectories that still have a case.
  std::vector<Histogram> ever_totals{};
  /// For each step: the sizes of the outbreaks that ended then.
  std::vector<Histogram> final_sizes{};
  std::vector<std::uint64_t> exposed{};
  std::vector<std::int64_t> immune_changes{};
  std::vector<std::uint64_t> incidence{};
  Histogram peak_heights{};
  std::vector<std::uint64_t> peak_steps{};
};

/// The counts of the trajectories [first, end).
struct Batch {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  std::vector<PolicyCounts> policies{};
  Table<CostSums> costs{};

  Batch() = default;
  Batch(const Model& model, const SamplerSettings& settings, std::uint64_t from, std::uint64_t to);
  /// To be called once all trajectories are counted.
  void finish();
};

/// Adds batches to samples, in order. `Outbreaks::ever` is a running sum over its rows, which costs
/// the whole table to form, so it is formed only now and then.
class Joiner {
 public:
  explicit Joiner(Samples& samples) : samples_(samples) {}
  Joiner(const Joiner&) = delete;
  Joiner& operator=(const Joiner&) = delete;
  ~Joiner() { settle(); }

  /// Adds the batch that begins where the samples end.
  void add(const Batch& batch);
  /// Makes the samples fit to be read.
  void settle();
  /// Whether that is cheap beside the work that was added since the last time.
  bool is_worth_settling() const;

 private:
  void unsettle();

  Samples& samples_;
  bool is_settled_ = true;
  std::size_t unsettled_counts_ = 0;
};

}  // namespace transnn::sampling
