#pragma once

#include <string>
#include <vector>

#include "transnn/result.hpp"

// What the terminal and the report say of measures and scenarios, as plain text.
namespace transnn::program {

/// Four digits, or a whole number from 1,000 on.
std::string quantity_text(double value);
/// "[11.9, 12.7]"
std::string quantities_text(Interval interval);

/// By measure whose order is "best": how it was chosen, what it averts, and the floor.
std::vector<Named<std::string>> choice_clauses(const Result& result);

/// The unit of `ScenarioFigures::averted` in words, and how many of those its 1 is.
struct AvertedUnit {
  std::string name;
  double scale;
};
AvertedUnit averted_unit(bool by_attack, std::size_t nodes);
AvertedUnit averted_unit(const Result& result);

/// What a measure covers, or that it never fired. It follows the measure's name.
std::string measure_clause(const MeasureFigures& measure);

/// What the scenario with this index averts and costs. It follows the scenario's name.
std::string scenario_clause(const Result& result, std::size_t index);

/// Which scenario does best, without a full stop.
std::string best_scenario_clause(const Result& result);

/// Which scenarios cannot be told from each other. Empty if all can.
std::string ties_clause(const Scenarios& scenarios);

/// By scenario: what it averts across a sweep, and which of its measures never fired.
std::vector<Named<std::string>> sweep_scenario_clauses(const SweepResult& sweep);

}  // namespace transnn::program
