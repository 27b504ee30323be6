#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "experiment/fingerprint.hpp"
#include "experiment/source.hpp"
#include "transnn/control.hpp"
#include "transnn/effort.hpp"
#include "transnn/model.hpp"

namespace transnn::program {

/// What [control] asks for.
struct Comparison {
  Control control{};
  std::vector<std::string> policies{};
  RecedingSettings receding{};
  Schedule schedule{};          ///< The user's own plan.
  bool exact_receding = false;  ///< Whether receding, too, is evaluated by the exact chain.

  bool has(std::string_view policy) const {
    return std::find(policies.begin(), policies.end(), policy) != policies.end();
  }
};

/// One run, read and checked: nothing that follows can find its input bad.
struct Experiment {
  Settings settings{};  ///< With the defaults that depend on the network filled in.
  Json network{};
  Model model{};
  std::uint64_t trajectories = 0;
  double confidence = 0;
  bool exact = false;  ///< Whether the 2^n chain is solved.
  std::optional<Table<double>> user_bound{};
  std::optional<Comparison> comparison{};
  std::vector<std::string> notices{};
  Fingerprint fingerprint{};
  Effort effort{};
};

/// Throws `InputError`, also for a job that `memory` cannot hold.
Experiment prepare_experiment(const Settings& settings, const Source& source,
                              const MemoryLimit& memory);

}  // namespace transnn::program
