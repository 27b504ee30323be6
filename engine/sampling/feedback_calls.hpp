#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"

namespace transnn::sampling {

/// Asks a `Feedback` about one step of many trajectories, once for each distinct state.
class FeedbackCalls {
 public:
  /// Every node starts susceptible.
  FeedbackCalls(std::size_t nodes, std::size_t trajectories, bool with_immunity);

  void set(std::size_t trajectory, std::size_t node, Compartment compartment) {
    const std::size_t bit = node * node_bits_;
    sets_(trajectory, bit / 8) |=
        static_cast<std::uint8_t>(static_cast<unsigned>(compartment) << (bit % 8));
  }

  void ask(const Feedback& feedback, std::size_t step, std::span<const std::size_t> trajectories,
           const Monitor& monitor);

  /// Calls `visit(node)` for each node that is vaccinated in a trajectory that was asked about.
  template <typename Visit>
  void for_each_dose(std::size_t trajectory, Visit&& visit) const {
    const auto set = sets_.row(representative_of_[trajectory]);
    for (std::size_t byte = 0; byte < set.size(); ++byte) {
      for (unsigned left = set[byte]; left != 0; left &= left - 1) {
        visit(byte * 8 + static_cast<std::size_t>(std::countr_zero(left)));
      }
    }
  }

 private:
  std::size_t nodes_;
  std::size_t node_bits_;
  /// A row for each trajectory: its packed state, which `ask` replaces by its doses, a bit each.
  Table<std::uint8_t> sets_;
  /// The first trajectory in each state represents all that share it.
  std::vector<std::size_t> representative_of_;
};

}  // namespace transnn::sampling
