#pragma once

#include <span>

#include "exact/stages.hpp"

namespace transnn::exact {

/// Writes the law of the next state into `next`. `actions` has the nodes vaccinated in each state.
/// The monitor hears of the share done.
void step_stage_law(const StageSpace& space, const StageMoves& moves, std::span<const double> law,
                    std::span<const Bits> actions, std::span<double> next, const Monitor& monitor);

/// The time of one such step, if every state can occur.
double stage_step_seconds(const Model& model);

}  // namespace transnn::exact
