#pragma once

#include "analysis/study.hpp"

// The parts of `outline` and `analyse` for measures and scenarios. Without those they do nothing.
namespace transnn::program {

void outline_scenarios(Result& result, const Plan& plan);

/// Analyses each scenario as a run of its own, and sets them side by side. The baseline must have
/// been assessed. It takes the scenarios' tallies.
void compare_scenarios(Study& study);

}  // namespace transnn::program
