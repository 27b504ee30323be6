#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "sampling/block_effort.hpp"
#include "sampling/events/event_runner.hpp"
#include "sampling/setup.hpp"

namespace transnn::sampling {

/// The plans of the event-driven mode, or else those of the other two. Only one kind is kept.
struct ChosenMode {
  const Model& model;
  SamplerSettings settings;
  std::optional<EventSetup> events{};
  std::optional<Setup> stepped{};
  BlockEffort block_effort{};

  /// The models must outlive it. Throws `InputError` and `Cancelled`.
  ChosenMode(const Model& of_model, SamplerSettings with, const Monitor& monitor);
  ChosenMode(const ChosenMode&) = delete;
  ChosenMode& operator=(const ChosenMode&) = delete;

  /// It samples the trajectories [first, end), and owns the working memory for that.
  using Runner = std::function<Batch(std::uint64_t first, std::uint64_t end)>;

  Runner make_runner(const Monitor& monitor,
                     const std::function<void(std::uint64_t)>& on_progress) const;
  /// The sum of what runners tell `on_progress` for these trajectories.
  double progress_in(std::uint64_t first, std::uint64_t end) const;
};

}  // namespace transnn::sampling
