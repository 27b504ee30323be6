#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <pcg_random.hpp>
#include <span>
#include <vector>

#include "base/mix.hpp"
#include "control/links_by_node.hpp"
#include "transnn/policy.hpp"

// One SIS trajectory at a time, in time proportional to the links that leave the infected. The
// index fit and the floor need each threatened node's rho under both actions, which the
// bit-parallel sampler never forms.

namespace transnn {

/// 1 - rho: the chance of being healthy next, without and with a dose.
struct Escape {
  double plain = 1;
  double dosed = 1;

  Escape with(double weight, double beta) const {
    return {plain * (1 - weight), dosed * (1 - beta * weight)};
  }
  /// The weight must be below 1.
  Escape without(double weight, double beta) const {
    return {plain / (1 - weight), dosed / (1 - beta * weight)};
  }
  /// rho(x, 0) - rho(x, 1)
  double risk_averted() const { return dosed - plain; }
  /// g = min(v rho(x, 0), dose + v rho(x, 1)): the cost of the better action, where an infection
  /// costs v.
  double g(double v, double dose) const {
    return std::min(v * (1 - plain), dose + v * (1 - dosed));
  }
};

/// Keeps the draws of different jobs apart, and apart from the sampler's.
enum class DrawsFor : std::uint64_t {
  floor = 1,
  floor_fit,
  tightened_floor,
  pilot,
  race,
  floor_ascent
};

inline std::uint64_t trajectory_key(std::uint64_t seed, DrawsFor job, std::uint64_t trajectory) {
  return mix(mix(mix(seed) + mix(static_cast<std::uint64_t>(job))) + trajectory);
}

inline pcg64 stream_of(std::uint64_t key) {
  using Wide = pcg64::state_type;
  return {Wide{mix(key + 1)} << 64 | mix(key + 2), Wide{mix(key + 3)} << 64 | mix(key + 4)};
}

/// Uniform on [0, 1).
inline double to_uniform(std::uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

/// A node's draw at the step with this key. Processes that share it have common random numbers.
inline double node_draw(std::uint64_t step_key, Node node) {
  return to_uniform(mix(step_key + node * 0x9e3779b97f4a7c15));
}

/// Draws X(0).
class Starts {
 public:
  explicit Starts(const Initial& initial);
  void draw(pcg64& random, std::vector<Node>& infected) const;

 private:
  const Initial* initial_;
  std::vector<Node> candidates_;
  double highest_ = 0;  // Of their chances.
};

/// The cost of these infected nodes: at a step before T, or at T.
inline double cost_of_cases(const Control& control, std::span<const Node> infected, bool at_end) {
  const std::vector<double>& each = at_end ? control.by_node.terminal_cost : control.by_node.cost;
  if (each.empty()) {
    return (at_end ? control.terminal_cost : control.cost) * static_cast<double>(infected.size());
  }
  double sum = 0;
  for (const Node node : infected) sum += each[node];
  return sum;
}

/// A state x, and the nodes that it threatens: the infected and their out-neighbours.
class ThreatenedNodes {
 public:
  /// `control` must outlive them.
  ThreatenedNodes(const Model& model, const Control& control);

  void set(const StepLinks& out_of, std::span<const Node> infected);

  std::span<const Node> threatened() const { return {threatened_.data(), count_}; }
  bool is_infected(Node node) const { return marks_[node] == Mark::infected; }
  /// The escape from the node's infected in-neighbours alone.
  const Escape& escape_from_others(Node node) const { return escapes_[node]; }
  /// The escape if the node itself were infected.
  Escape escape_if_infected(Node node) const {
    return (reinfection_ ? escapes_[node] : Escape{})
        .with(self_loops_[node], control_->beta_of(node));
  }
  Escape escape(Node node) const {
    return is_infected(node) ? escape_if_infected(node) : escapes_[node];
  }

  /// Replaces `infected` by the threatened nodes for which `falls_ill(node, escape)` holds.
  template <typename FallsIll>
  void advance(std::vector<Node>& infected, const FallsIll& falls_ill) const {
    infected.clear();
    for (const Node node : threatened()) {
      if (falls_ill(node, escape(node))) infected.push_back(node);
    }
  }

  static constexpr double bytes_per_node = 32;

 private:
  enum class Mark : std::uint16_t { safe, threatened, infected };

  const Control* control_;
  bool reinfection_;
  std::span<const double> self_loops_;
  std::vector<Escape> escapes_;
  std::vector<Mark> marks_;
  std::vector<Node> threatened_;
  std::size_t count_ = 0;
};

}  // namespace transnn
