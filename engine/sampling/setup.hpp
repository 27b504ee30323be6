#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "sampling/batch.hpp"
#include "sampling/dosing/policy_plan.hpp"
#include "sampling/lane_histories.hpp"
#include "sampling/recorder.hpp"
#include "sampling/start.hpp"
#include "sampling/step_modes.hpp"
#include "transnn/sampler.hpp"

namespace transnn::sampling {

/// All that stays the same from block to block. `model` and `settings` must outlive it.
struct Setup {
  const Model& model;
  const SamplerSettings& settings;
  const Kernel& kernel;
  Control control;
  /// Whether some beta is below 1.
  bool doses_act;
  StartPlan start;
  SparsePlan sparse;
  ModePlan modes;
  /// Only if there is a dense step, or a table starts in the planes.
  std::optional<DensePlan> dense{};
  FixedCosts costs{};
  std::vector<PolicyPlan> policies{};
  /// Only if infectors are drawn.
  std::optional<InLinks> in_links{};
  std::vector<RecorderFactory> recorders = all_recorders();

  /// `given_modes` replace those that the pilot would choose. Throws `InputError` and `Cancelled`.
  Setup(const Model& of_model, const SamplerSettings& with, const Monitor& monitor,
        const std::optional<ModePlan>& given_modes = {});

  /// Whether a state can change where nobody is a case.
  bool moves_without_cases() const {
    return dense && dense->table ? dense->table->moves_without_cases : row_of(model.process).waning;
  }
  KeptSteps kept() const { return {model.steps, settings.every}; }
};

}  // namespace transnn::sampling
