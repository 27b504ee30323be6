#pragma once

#include "transnn/result.hpp"

namespace transnn::report {

/// `ControlData`, or null without policies.
Value control_data(const Result& result);

/// Adds the columns solve_seconds_<policy>, which summary.json has and sweep.csv has not.
void add_solve_seconds(Sheet& table, const SweepResult& sweep);

}  // namespace transnn::report
