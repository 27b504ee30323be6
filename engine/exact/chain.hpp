#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/vectors.hpp"
#include "control/costs.hpp"
#include "exact/order.hpp"
#include "exact/transition.hpp"
#include "transnn/exact.hpp"
#include "transnn/monitor.hpp"
#include "transnn/rules.hpp"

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

/// Adds up the infections, the vaccinations and their cost while they are still times `law_scale`.
class ScaledCost {
 public:
  explicit ScaledCost(const Control& control) : control_(&control) {}

  /// Both rows are times `law_scale`, and are left as probabilities. Step T has no vaccinations.
  void add_step(std::span<double> infected, std::span<double> vaccinated) {
    if (vaccinated.empty()) {
      cost_ += terminal_cost(*control_, infected);
    } else {
      infections_ += sum_of(infected);
      vaccinations_ += sum_of(vaccinated);
      cost_ += infection_cost(*control_, infected) + dose_cost(*control_, vaccinated);
    }
    rescale(infected, 1 / law_scale);
    rescale(vaccinated, 1 / law_scale);
  }
  void write(ExactLaw& law) const {
    law.infections = infections_ / law_scale;
    law.vaccinations = vaccinations_ / law_scale;
    law.cost = cost_ / law_scale;
  }

 private:
  const Control* control_;
  double infections_ = 0;
  double vaccinations_ = 0;
  double cost_ = 0;
};

/// A policy's actions at one step.
class StepActions {
 public:
  StepActions(const Model& model, const Policy& policy, const Control& control, std::size_t step,
              const Monitor& monitor)
      : model_(&model), control_(&control), monitor_(&monitor), step_(step) {
    if (step == model.steps) return;
    table_ = std::get_if<ActionTable>(&policy);
    if (is_asked(policy, control)) asked_ = &policy;
    if (const auto* schedule = std::get_if<Schedule>(&policy)) always_ = bits(schedule->row(step));
    if (kind_of(policy) == PolicyKind::infected && step < dosing_steps(model, control)) {
      if_infected_ = ~Bits{0};
    }
  }

  /// Whether the policy must be shown each node's state.
  static bool is_asked(const Policy& policy, const Control& control) {
    return std::holds_alternative<Feedback>(policy) ||
           (control.budget && kind_of(policy) == PolicyKind::infected);
  }

  /// Replaces the infected nodes of each state by the vaccinated. `compartment(index, node)` is
  /// called only if the policy is asked.
  template <typename CompartmentOf>
  void choose(std::span<Bits> sets, const CompartmentOf& compartment) const {
    if (asked_ == nullptr) {
      for (Bits& set : sets) {
        set = table_ != nullptr ? (*table_)(step_, set) : always_ | (set & if_infected_);
      }
      return;
    }
    const std::size_t batch = is_batched(*asked_) ? 65'536 : 1;
    for (std::size_t first = 0; first < sets.size(); first += batch) {
      monitor_->poll();
      Table<std::uint8_t> states(std::min(batch, sets.size() - first), model_->nodes());
      Table<std::uint8_t> vaccinate = states;
      for (std::size_t cell = 0; cell < states.values.size(); ++cell) {
        states.values[cell] = static_cast<std::uint8_t>(
            compartment(first + cell / states.columns, cell % states.columns));
      }
      choose_doses(*asked_, *model_, *control_, step_, states.values, vaccinate.values);
      for (std::size_t row = 0; row < states.rows; ++row)
        sets[first + row] = bits(vaccinate.row(row));
    }
  }

 private:
  static Bits bits(std::span<const std::uint8_t> flags) {
    Bits set = 0;
    for (std::size_t node = 0; node < flags.size(); ++node) set |= Bits{flags[node] != 0} << node;
    return set;
  }

  const Model* model_;
  const Control* control_;
  const Monitor* monitor_;
  std::size_t step_;
  const ActionTable* table_ = nullptr;
  const Policy* asked_ = nullptr;
  Bits always_ = 0;
  Bits if_infected_ = 0;
};

}  // namespace transnn::exact
