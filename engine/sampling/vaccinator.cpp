#include "sampling/vaccinator.hpp"

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "model/parallel.hpp"

namespace transnn::sampling {
namespace {

void look_up_actions(const ActionTable& table, const Observation& seen, BlockState& actions) {
  std::array<std::uint32_t, block_trajectories> states{};
  for (std::size_t node = 0; node < seen.state.nodes(); ++node) {
    for_each_bit(seen.state.row(node),
                 [&](std::size_t trajectory) { states[trajectory] |= 1U << node; });
  }
  const auto row = table.row(seen.step);
  const std::uint64_t every_node = (std::uint64_t{1} << seen.state.nodes()) - 1;
  for_each_bit(seen.trajectories, [&](std::size_t trajectory) {
    for (std::uint64_t left = row[states[trajectory]] & every_node; left != 0; left &= left - 1) {
      actions.occupy(static_cast<std::size_t>(std::countr_zero(left))).set(trajectory);
    }
  });
}

/// A set of nodes for each trajectory, eight nodes a byte.
using NodeSets = Table<std::uint8_t>;

/// Replaces a set of infected nodes by the set that the policy vaccinates.
class FeedbackCall {
 public:
  explicit FeedbackCall(std::size_t nodes) : infected_(nodes), vaccinate_(nodes) {}

  void operator()(const Feedback& feedback, std::size_t step, std::span<std::uint8_t> set) {
    for (std::size_t node = 0; node < infected_.size(); ++node) {
      infected_[node] = (set[node / 8] >> (node % 8)) & 1;
    }
    std::fill(vaccinate_.begin(), vaccinate_.end(), 0);
    feedback(step, infected_, vaccinate_);
    std::fill(set.begin(), set.end(), 0);
    for (std::size_t node = 0; node < vaccinate_.size(); ++node) {
      if (vaccinate_[node] != 0) set[node / 8] |= static_cast<std::uint8_t>(1U << (node % 8));
    }
  }

 private:
  std::vector<std::uint8_t> infected_;
  std::vector<std::uint8_t> vaccinate_;
};

void ask_for_actions(const Feedback& feedback, const Observation& seen, BlockState& actions,
                     const Monitor& monitor) {
  const std::size_t nodes = seen.state.nodes();
  NodeSets sets(block_trajectories, (nodes + 7) / 8);
  for (std::size_t node = 0; node < nodes; ++node) {
    const auto bit = static_cast<std::uint8_t>(1U << (node % 8));
    for_each_bit(seen.state.row(node),
                 [&](std::size_t trajectory) { sets(trajectory, node / 8) |= bit; });
  }
  // The first trajectory in each state speaks for all that share it.
  std::vector<std::size_t> speakers;
  std::vector<std::size_t> speaker_of(block_trajectories);
  std::unordered_map<std::string_view, std::size_t> speaker_of_state;
  for_each_bit(seen.trajectories, [&](std::size_t trajectory) {
    const std::string_view state(reinterpret_cast<const char*>(&sets(trajectory, 0)), sets.columns);
    const auto [entry, is_new] = speaker_of_state.try_emplace(state, trajectory);
    if (is_new) speakers.push_back(trajectory);
    speaker_of[trajectory] = entry->second;
  });
  for_ranges(speakers.size(), 32, [&](std::size_t first, std::size_t last) {
    FeedbackCall call(nodes);
    for (std::size_t index = first; index < last; ++index) {
      monitor.poll();
      call(feedback, seen.step, sets.row(speakers[index]));
    }
  });
  for_each_bit(seen.trajectories, [&](std::size_t trajectory) {
    const auto set = sets.row(speaker_of[trajectory]);
    for (std::size_t byte = 0; byte < set.size(); ++byte) {
      for (unsigned left = set[byte]; left != 0; left &= left - 1) {
        actions.occupy(byte * 8 + static_cast<std::size_t>(std::countr_zero(left))).set(trajectory);
      }
    }
  });
}

}  // namespace

std::span<const BitRow* const> Vaccinator::decide(const Policy& policy, const Observation& seen,
                                                  const Monitor& monitor) {
  const std::size_t nodes = seen.state.nodes();
  vaccinated_.clear();
  if (std::holds_alternative<VaccinateInfected>(policy)) {
    if (seen.step + 1 < seen.steps) point_at(seen.state);
  } else if (const auto* schedule = std::get_if<Schedule>(&policy)) {
    for (const std::uint8_t vaccinate : schedule->row(seen.step)) {
      vaccinated_.push_back(vaccinate != 0 ? &seen.trajectories : nullptr);
    }
  } else if (const auto* table = std::get_if<ActionTable>(&policy)) {
    BlockState& actions = cleared_actions(nodes);
    look_up_actions(*table, seen, actions);
    point_at(actions);
  } else if (const auto* feedback = std::get_if<Feedback>(&policy)) {
    BlockState& actions = cleared_actions(nodes);
    ask_for_actions(*feedback, seen, actions, monitor);
    point_at(actions);
  }
  return vaccinated_;
}

BlockState& Vaccinator::cleared_actions(std::size_t nodes) {
  BlockState& actions = actions_ ? *actions_ : actions_.emplace(nodes);
  actions.clear();
  return actions;
}

void Vaccinator::point_at(const BlockState& rows) {
  for (std::size_t node = 0; node < rows.nodes(); ++node) {
    vaccinated_.push_back(rows.occupied(node) ? &rows.row(node) : nullptr);
  }
}

}  // namespace transnn::sampling
