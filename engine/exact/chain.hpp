#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/vectors.hpp"
#include "exact/order.hpp"
#include "exact/transition.hpp"
#include "transnn/exact.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"

// The three chains behind `exact_law`, which has checked their arguments and limits.

namespace transnn::exact {

/// An observer is shown P(X(step) = x) for every state x, at steps 0..T.
using LawObserver = std::function<void(std::size_t step, std::span<const double> law)>;

ExactLaw sis_chain_law(const Model& model, const Policy& policy, const ExactSettings& settings,
                       const Monitor& monitor, const LawObserver& observe = {});

ExactLaw immune_chain_law(const Model& model, const Policy& policy, const ExactSettings& settings,
                          const Monitor& monitor);

Effort immune_chain_effort(const Model& model, const ExactSettings& settings);

/// Whether the model needs the chain for tables of states, which takes no policy.
bool needs_table_chain(const Model& model);
ExactLaw table_chain_law(const Model& model, const ExactSettings& settings, const Monitor& monitor);
Effort table_chain_effort(const Model& model, const ExactSettings& settings);

/// Adds up the infections and vaccinations while they are still times `law_scale`.
class ScaledCost {
 public:
  /// Both rows are times `law_scale`, and are left as probabilities. Step T has no vaccinations,
  /// and costs nothing.
  void add_step(std::span<double> infected, std::span<double> vaccinated) {
    if (!vaccinated.empty()) infections_ += sum_of(infected);
    vaccinations_ += sum_of(vaccinated);
    rescale(infected, 1 / law_scale);
    rescale(vaccinated, 1 / law_scale);
  }
  void write(ExactLaw& law, const Control& control) const {
    law.infections = infections_ / law_scale;
    law.vaccinations = vaccinations_ / law_scale;
    law.cost = (control.cost * infections_ + vaccinations_) / law_scale;
  }

 private:
  double infections_ = 0;
  double vaccinations_ = 0;
};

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
