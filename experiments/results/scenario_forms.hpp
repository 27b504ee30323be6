#pragma once

#include "results/form.hpp"

// The files and columns of measures and scenarios.
namespace transnn::program {

/// Adds scenarios.csv and measures/NAME.csv, where the result has them.
void add_scenario_forms(std::vector<Form>& all, Result& result);

/// Adds the columns of each scenario to sweep.csv.
void add_scenario_columns(Form& form, SweepResult& sweep);

/// Makes the sweep's columns hold what this point has.
void note_scenario_columns(SweepResult& sweep, const Scenarios& point);

/// Gives both one measure and scenario with every column, for the manual.
void add_every_scenario_column(Result& result, SweepResult& sweep);

}  // namespace transnn::program
