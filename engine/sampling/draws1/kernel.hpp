#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/draws1/bits.hpp"
#include "sampling/draws1/block_state.hpp"
#include "sampling/draws1/model_plan.hpp"
#include "sampling/simd_target.hpp"
#include "sampling/streams.hpp"
#include "transnn/samples.hpp"

namespace transnn::sampling::draws1 {

/// The parents of one step's streams, for one kind of draw.
struct StepKeys {
  StreamKey plain{};
  StreamKey vaccinated{};
};

/// One step of one block.
struct StepTask {
  std::span<const DrawPlan* const> self_loops{};
  const LayerPlan* layer = nullptr;
  bool reinfection = true;
  StepKeys self_loop_keys{};
  StepKeys link_keys{};
  const BlockState* now = nullptr;
  /// If set, it stands for each node's own row of `now`. The start is drawn in this way, as a
  /// self-loop from a state in which everybody is infected.
  const BitRow* everybody = nullptr;
  /// Empty, or for each node its vaccinated trajectories, or null if there are none.
  std::span<const BitRow* const> vaccinated{};
  /// False at beta = 1: vaccinations are only counted.
  bool vaccine_acts = false;
  BlockState* next = nullptr;
  /// For each node, the number of trajectories infected in `next` is added here.
  std::span<std::uint16_t> infected{};
};

/// For each trajectory, the nodes infected after a step and vaccinated during it.
struct StepTotals {
  BitCounter infected;
  BitCounter vaccinated;
};

/// The vector code for one SIMD target. All targets give the same bits.
struct Kernel {
  /// Does the step for the nodes [first, last), and adds them to the totals.
  void (*advance)(const StepTask& task, std::size_t first, std::size_t last,
                  StepTotals& totals) = nullptr;
  void (*add)(BitCounter& sum, const BitCounter& addend) = nullptr;
  /// Appends the frequencies of the counts of these trajectories, ascending.
  void (*histogram)(const BitCounter& counter, const BitRow& trajectories,
                    std::vector<Frequency>& frequencies) = nullptr;
};

const Kernel& kernel_for(SimdTarget target);

}  // namespace transnn::sampling::draws1
