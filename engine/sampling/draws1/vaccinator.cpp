#include "sampling/draws1/vaccinator.hpp"

#include "sampling/consultation.hpp"

namespace transnn::sampling::draws1 {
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

void ask_for_actions(const Feedback& feedback, const Observation& seen, BlockState& actions,
                     const Monitor& monitor) {
  Consultation consultation(seen.state.nodes(), block_trajectories, false);
  for (std::size_t node = 0; node < seen.state.nodes(); ++node) {
    for_each_bit(seen.state.row(node), [&](std::size_t trajectory) {
      consultation.set(trajectory, node, Compartment::infected);
    });
  }
  std::vector<std::size_t> used;
  for_each_bit(seen.trajectories, [&](std::size_t trajectory) { used.push_back(trajectory); });
  consultation.ask(feedback, seen.step, used, monitor);
  for (const std::size_t trajectory : used) {
    consultation.for_each_dose(trajectory,
                               [&](std::size_t node) { actions.occupy(node).set(trajectory); });
  }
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

}  // namespace transnn::sampling::draws1
