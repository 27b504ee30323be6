#pragma once

#include <string>

#include "transnn/result.hpp"

// The parts of a page on measures and scenarios. Each is empty, or null, without them.
namespace transnn::report {

/// For the page's opening.
std::string scenarios_topic(const Result& result);
std::string scenarios_topic(const SweepResult& sweep);
std::string scenarios_section(const Result& result);

/// `ScenarioData`.
Value scenarios_data(const Result& result);
/// `SweptScenario[]`.
Value scenarios_data(const SweepResult& sweep);

}  // namespace transnn::report
