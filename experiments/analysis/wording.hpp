#pragma once

#include <string>

#include "transnn/result.hpp"

// Phrases and figures that the terminal and the report share.
namespace transnn::program {

/// What counts as taking off, as in "the chance that <event>".
std::string take_off_event(const OutbreakFigures& figures, std::size_t steps);

/// The share of the epidemics that step T cuts short, as a clause. Empty where there are none.
/// `extinct` is the share with nobody infected then.
std::string still_running_clause(double still_running, double extinct, std::size_t steps);

/// To so many significant digits, so that a lower limit stays one when it is printed.
double rounded_down(double value, int digits);

}  // namespace transnn::program
