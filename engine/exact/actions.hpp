#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exact/order.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"

namespace transnn::exact {

/// A policy's actions at one step. It serves one thread.
class StepActions {
 public:
  StepActions(const Model& model, const Policy& policy, std::size_t step, const Monitor& monitor)
      : monitor_(&monitor), step_(step), states_(model.nodes()), vaccinate_(model.nodes()) {
    if (step == model.steps) return;
    table_ = std::get_if<ActionTable>(&policy);
    feedback_ = std::get_if<Feedback>(&policy);
    if (const auto* schedule = std::get_if<Schedule>(&policy)) always_ = bits(schedule->row(step));
    if (kind_of(policy) == PolicyKind::infected && step + 1 < model.steps) if_infected_ = ~Bits{0};
  }

  /// The nodes vaccinated in a state. `compartment(node)` is called only for a `Feedback`.
  template <typename CompartmentOf>
  Bits in_state(Bits infected, const CompartmentOf& compartment) {
    if (table_ != nullptr) return (*table_)(step_, infected);
    if (feedback_ == nullptr) return always_ | (infected & if_infected_);
    monitor_->poll();
    for (std::size_t node = 0; node < states_.size(); ++node) {
      states_[node] = static_cast<std::uint8_t>(compartment(node));
    }
    std::ranges::fill(vaccinate_, 0);
    (*feedback_)(step_, states_, vaccinate_);
    return bits(vaccinate_);
  }

 private:
  static Bits bits(std::span<const std::uint8_t> flags) {
    Bits set = 0;
    for (std::size_t node = 0; node < flags.size(); ++node) set |= Bits{flags[node] != 0} << node;
    return set;
  }

  const Monitor* monitor_;
  std::size_t step_;
  const ActionTable* table_ = nullptr;
  const Feedback* feedback_ = nullptr;
  Bits always_ = 0;
  Bits if_infected_ = 0;
  std::vector<std::uint8_t> states_;
  std::vector<std::uint8_t> vaccinate_;
};

}  // namespace transnn::exact
