#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "sampling/dense/dense_plan.hpp"
#include "sampling/dense/index_plan.hpp"
#include "sampling/streams.hpp"

namespace transnn::sampling {

/// Bernoulli rows that are made in batches and taken one by one.
struct BernoulliSupply {
  std::array<BitRow, most_batch_rows> rows;
  std::size_t left = 0;
  /// The next of a `BernoulliList`, for listed rows.
  const std::uint64_t* listed = nullptr;
};

/// One thread's working memory.
struct Workspace {
  /// For the parts of a bundle.
  std::vector<BitRow> rows{};
  /// For each node of a span, the lanes in which a dose ends an infection.
  std::vector<BitRow> cures{};
  /// For each of `TablePlan::shares`.
  std::vector<BernoulliSupply> shares{};
};

/// One step of one block.
struct DenseStep {
  const DensePlan& plan;
  std::size_t step = 0;
  StreamKey key{};
  StreamKey dose_key{};
  /// Empty where every beta is 1.
  Doses doses{};
  /// All but the infected are changed in place.
  Planes& state;
  Plane& next_infected;
  /// With immunity: for each node, the lanes in which it is first infected are added here.
  std::span<std::uint16_t> first_infections{};
  /// For a table.
  Ages& ages;
  /// For a table: `next_infected` holds the first cases, who are only put into their states.
  bool is_start = false;
};

/// What a rule looks at, and where it writes the doses.
struct Decision {
  const Model& model;
  std::size_t step = 0;
  const Planes& state;
  Plane& doses;
};

inline constexpr std::size_t most_frequencies = 64;

/// The vector code for one SIMD target. All targets give the same bits. Each function does the work
/// of one span.
struct Kernel {
  /// Adds the moves to `totals`, but leaves the states to be counted.
  void (*advance)(const DenseStep& step, std::size_t span, Workspace& workspace,
                  LaneTotals& totals) = nullptr;
  /// Sets each row to its node's Bernoulli row, within `used`.
  void (*draw_bernoullis)(const NodeBernoullis& chances, StreamKey key, std::size_t span,
                          const BitRow& used, std::span<BitRow> rows) = nullptr;
  /// The first adds to each lane's count the rows that have it, and the second writes that count.
  void (*count_by_lane)(std::span<const BitRow> rows, LaneCounts& counts) = nullptr;
  void (*write_by_lane)(std::span<const BitRow> rows, LaneCounts& counts) = nullptr;
  /// Adds to each row's count its lanes.
  void (*count_by_row)(std::span<const BitRow> rows, std::uint16_t* counts) = nullptr;
  /// Writes for each number the lanes that so many rows have. There are fewer rows than
  /// `most_frequencies`.
  void (*count_frequencies)(std::span<const BitRow> rows, std::uint16_t* lanes) = nullptr;
  void (*ring)(const Decision& decision, std::size_t span) = nullptr;
  void (*index)(const Decision& decision, const IndexPlan& plan, std::size_t span) = nullptr;
  /// The first rows of a stream, as the draws receive them.
  void (*generate)(StreamKey key, std::span<BitRow> rows) = nullptr;
};

/// A set of vector instructions that this machine can run.
struct SimdTarget {
  std::size_t index = 0;
  const char* name = "";
};

/// Takes a name as `SamplerSettings::simd` does. Throws `InputError`.
SimdTarget simd_target_named(std::string_view name);
const Kernel& kernel_for(SimdTarget target);

/// The nodes [first, last) of a span.
struct SpanNodes {
  std::size_t first;
  std::size_t last;

  SpanNodes(std::size_t span, std::size_t nodes)
      : first(span * span_nodes), last(std::min(first + span_nodes, nodes)) {}
  template <typename Rows>
  auto of(Rows& plane) const {
    return std::span(plane).subspan(first, last - first);
  }
};

}  // namespace transnn::sampling
