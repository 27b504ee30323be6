// A history is one whole trajectory, as the list of its changes. The event-driven mode shows these
// to the recorders, where the other modes show step views.
#pragma once

#include <cstdint>
#include <span>

#include "transnn/model.hpp"

namespace transnn::sampling {

enum class Cause : std::uint8_t {
  first_case,
  immune_start,
  infection,  ///< Along a link, or from outside.
  period,     ///< Its period ended.
};

/// The infector of a change that has none, such as an infection from outside.
inline constexpr Node nobody = ~Node{0};

/// From `step` on, the node is in the state `to`, which is a place in `states_of(model)`. Every
/// node is in S before its first change. The reinfection of SIS is no change.
struct Change {
  std::uint32_t step;
  Node node;
  /// Only under `Needs::infectors`.
  Node infector;
  State from;
  State to;
  Cause cause;
  /// Whether the node becomes a case for the first time, and so joins the final size.
  bool is_first_infection;
};

/// The node is covered by this one of the model's measures in the steps [first, end), within
/// 0..T-1.
struct Cover {
  std::uint32_t measure;
  Node node;
  std::uint32_t first;
  std::uint32_t end;
};

struct History {
  std::uint64_t trajectory = 0;
  /// Ascending by step. Within a step their order is not defined.
  std::span<const Change> changes{};
  std::span<const Cover> covers{};
  /// The nodes that were ever a case.
  std::uint32_t final_size = 0;
  /// The infected node-steps in 0..T-1.
  std::uint64_t infections = 0;
  /// The most nodes infected at once, and the first step with so many.
  std::uint32_t peak = 0;
  std::uint32_t peak_step = 0;
  /// In a scenario: the same trajectory of the baseline.
  const History* baseline = nullptr;
};

}  // namespace transnn::sampling
