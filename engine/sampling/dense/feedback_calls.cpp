#include "sampling/dense/feedback_calls.hpp"

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "base/parallel.hpp"

namespace transnn::sampling {
namespace {

/// A row for each lane, in which each node's `Compartment` takes so many bits.
Table<std::uint8_t> packed_states(const Planes& state, std::size_t nodes, std::size_t bits) {
  Table<std::uint8_t> packed(block_lanes, (nodes * bits + 7) / 8);
  const auto pack = [&](const Plane& plane, Compartment compartment) {
    for (std::size_t node = 0, bit = 0; node < plane.size(); ++node, bit += bits) {
      const auto value = static_cast<std::uint8_t>(static_cast<unsigned>(compartment) << (bit % 8));
      for_each_lane(plane[node], [&](std::size_t lane) { packed(lane, bit / 8) |= value; });
    }
  };
  pack(state.infected, Compartment::infected);
  pack(state.exposed, Compartment::exposed);
  pack(state.immune, Compartment::immune);
  return packed;
}

}  // namespace

void call_feedback(const Feedback& feedback, const Decision& decision, Lanes lanes,
                   const Monitor& monitor) {
  const std::size_t nodes = decision.model.nodes();
  const std::size_t bits = decision.state.immune.empty() ? 1 : 2;
  // The first lane in each state represents all that share it. Its doses, a bit for each node, then
  // replace its row.
  Table<std::uint8_t> rows = packed_states(decision.state, nodes, bits);
  std::vector<std::size_t> representatives;
  std::vector<std::size_t> representative_of(block_lanes);
  std::unordered_map<std::string_view, std::size_t> first_in_state;
  for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
    const std::string_view state(reinterpret_cast<const char*>(&rows(lane, 0)), rows.columns);
    const auto [entry, is_new] = first_in_state.try_emplace(state, lane);
    if (is_new) representatives.push_back(lane);
    representative_of[lane] = entry->second;
  }
  for_ranges(representatives.size(), 32, [&, bits](std::size_t first, std::size_t last) {
    std::vector<std::uint8_t> state(nodes);
    std::vector<std::uint8_t> vaccinate(nodes);
    for (std::size_t index = first; index < last; ++index) {
      monitor.poll();
      const auto row = rows.row(representatives[index]);
      for (std::size_t node = 0, bit = 0; node < state.size(); ++node, bit += bits) {
        state[node] = static_cast<std::uint8_t>(row[bit / 8] >> (bit % 8) & ((1 << bits) - 1));
      }
      std::ranges::fill(vaccinate, 0);
      feedback(decision.step, state, vaccinate);
      std::ranges::fill(row, 0);
      for (std::size_t node = 0; node < vaccinate.size(); ++node) {
        if (vaccinate[node] != 0) row[node / 8] |= static_cast<std::uint8_t>(1U << (node % 8));
      }
    }
  });
  for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
    const auto row = rows.row(representative_of[lane]);
    for (std::size_t byte = 0; byte < row.size(); ++byte) {
      for_each_bit(row[byte], 8 * byte, [&](std::size_t node) { decision.doses[node].set(lane); });
    }
  }
}

}  // namespace transnn::sampling
