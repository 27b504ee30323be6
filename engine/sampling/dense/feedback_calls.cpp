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

/// It calls the function once for each distinct state.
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

/// It calls the function once for all lanes, unless their rows would take much memory.
void call_batch(const Feedback& feedback, const Decision& decision, Lanes lanes,
                const Monitor& monitor) {
  const std::size_t nodes = decision.model.nodes();
  const std::size_t most_rows = std::max<std::size_t>((std::size_t{1} << 26) / nodes, 1);
  for (std::size_t first = lanes.first; first < lanes.last; first += most_rows) {
    monitor.poll();
    const Lanes part = lanes.within({first, first + most_rows});
    const BitRow shown = row_of_lanes(part);
    Table<std::uint8_t> states(part.size(), nodes);
    const auto write = [&](const Plane& plane, Compartment compartment) {
      for (std::size_t node = 0; node + 1 < plane.size(); ++node) {
        for (std::size_t word = first / 32; 32 * word < part.last; ++word) {
          for_each_bit(plane[node].words[word] & shown.words[word], 32 * word,
                       [&](std::size_t lane) {
                         states(lane - first, node) = static_cast<std::uint8_t>(compartment);
                       });
        }
      }
    };
    write(decision.state.infected, Compartment::infected);
    write(decision.state.exposed, Compartment::exposed);
    write(decision.state.immune, Compartment::immune);
    Table<std::uint8_t> marks(part.size(), nodes);
    feedback(decision.step, states.values, marks.values);
    for (std::size_t lane = first; lane < part.last; ++lane) {
      const auto row = marks.row(lane - first);
      for (std::size_t node = 0; node < nodes; ++node)
        decision.doses[node].set(lane, row[node] != 0);
    }
  }
}

void look_up_actions(const ActionTable& table, const Decision& decision, Lanes lanes) {
  LaneCounts states{};
  for (std::size_t node = 0; node < decision.model.nodes(); ++node) {
    for_each_lane(decision.state.infected[node],
                  [&](std::size_t lane) { states[lane] |= 1U << node; });
  }
  for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
    for_each_bit(table(decision.step, states[lane]), 0,
                 [&](std::size_t node) { decision.doses[node].set(lane); });
  }
}

}  // namespace

void consult(const Policy& policy, const Decision& decision, Lanes lanes, const Monitor& monitor) {
  std::ranges::fill(decision.doses, no_lanes);
  if (const auto* table = std::get_if<ActionTable>(&policy)) {
    look_up_actions(*table, decision, lanes);
  } else if (is_batched(policy)) {
    call_batch(std::get<Feedback>(policy), decision, lanes, monitor);
  } else {
    call_feedback(std::get<Feedback>(policy), decision, lanes, monitor);
  }
}

}  // namespace transnn::sampling
