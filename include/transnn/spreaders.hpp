#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "transnn/effort.hpp"
#include "transnn/intervals.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"

// Each node's mean outbreak when it is the only first case: the final size or, for SIS, the
// infected node-steps in 0..T-1. The model's own first cases play no part. Everything runs on the
// threads of the calling oneTBB arena, with the same numbers for any number of them, and throws
// `InputError` and `Cancelled`.
namespace transnn {

struct SpreaderSettings {
  /// The whole effort: searches, or epidemics from all nodes together. The default is 100,000, and
  /// at least 10 a node where the backward search is not valid.
  std::optional<std::uint64_t> trajectories{};
  std::uint64_t seed = 1;
  double confidence = 0.999;
  /// Groups that are numbered from 0, none of them empty. It may be empty.
  Grouping groups{};
};

enum class SpreaderMethod : std::uint8_t {
  backward,  ///< One search from a random node finds all that would have infected it.
  forward,   ///< Epidemics from each node in turn.
};

struct SpreaderPlan {
  SpreaderMethod method = SpreaderMethod::forward;
  /// Why it is forward, as a clause.
  std::string reason{};
  /// Forward, a multiple of the number of nodes.
  std::uint64_t trajectories = 0;
  Effort effort{};
};

/// The intervals hold for any number of trajectories: those of all nodes at once, and those of all
/// groups at once.
struct Spreaders {
  std::vector<Estimate> nodes{};
  /// The mean over a group's nodes.
  std::vector<Estimate> groups{};
};

/// Empty if the backward search is proven for this model, and else a clause.
std::string why_backward_is_invalid(const Model& model);

/// Backward, where that is valid and a short trial shows that it narrows the intervals for less
/// work.
SpreaderPlan plan_spreaders(const Model& model, const SpreaderSettings& settings,
                            const Monitor& monitor = {});

/// The plan, not the settings, says how many trajectories there are.
Spreaders estimate_spreaders(const Model& model, const SpreaderSettings& settings,
                             const SpreaderPlan& plan, const Monitor& monitor = {});

}  // namespace transnn
