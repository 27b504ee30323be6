#include "sampling/feedback_calls.hpp"

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "base/parallel.hpp"

namespace transnn::sampling {

FeedbackCalls::FeedbackCalls(std::size_t nodes, std::size_t trajectories, bool with_immunity)
    : nodes_(nodes),
      node_bits_(with_immunity ? 2 : 1),
      sets_(trajectories, (nodes * node_bits_ + 7) / 8),
      representative_of_(trajectories) {}

void FeedbackCalls::ask(const Feedback& feedback, std::size_t step,
                        std::span<const std::size_t> trajectories, const Monitor& monitor) {
  std::vector<std::size_t> representatives;
  std::unordered_map<std::string_view, std::size_t> representative_of_state;
  for (const std::size_t trajectory : trajectories) {
    const std::string_view state(reinterpret_cast<const char*>(&sets_(trajectory, 0)),
                                 sets_.columns);
    const auto [entry, is_new] = representative_of_state.try_emplace(state, trajectory);
    if (is_new) representatives.push_back(trajectory);
    representative_of_[trajectory] = entry->second;
  }
  for_ranges(representatives.size(), 32, [&](std::size_t first, std::size_t last) {
    const std::size_t bits = node_bits_;
    std::vector<std::uint8_t> state(nodes_);
    std::vector<std::uint8_t> vaccinate(nodes_);
    for (std::size_t index = first; index < last; ++index) {
      monitor.poll();
      const auto set = sets_.row(representatives[index]);
      for (std::size_t node = 0, bit = 0; node < state.size(); ++node, bit += bits) {
        state[node] = static_cast<std::uint8_t>(set[bit / 8] >> (bit % 8) & ((1 << bits) - 1));
      }
      std::fill(vaccinate.begin(), vaccinate.end(), 0);
      feedback(step, state, vaccinate);
      std::fill(set.begin(), set.end(), 0);
      for (std::size_t node = 0; node < vaccinate.size(); ++node) {
        if (vaccinate[node] != 0) set[node / 8] |= static_cast<std::uint8_t>(1U << (node % 8));
      }
    }
  });
}

}  // namespace transnn::sampling
