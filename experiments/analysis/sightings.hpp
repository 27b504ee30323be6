#pragma once

#include <span>
#include <string>

#include "analysis/study.hpp"
#include "transnn/fit.hpp"

// What a run or a fit says of its observations.
namespace transnn::program {

/// Fills in the first cases and the forecast of a run that has `sightings`.
void add_sightings(Study& study);

/// From how often each node was among them, of so many trajectories with this `independent_share`.
void add_first_cases(Sightings& sightings, std::span<const std::string> labels,
                     std::span<const std::uint64_t> counts, std::uint64_t trajectories,
                     double confidence, double share);

/// From the frequencies of the count.
ForecastRow forecast_row(std::size_t step, const Frequencies& counts);

/// The refusal of a run that kept no trajectory, or the doubt of one that kept few.
Refusal too_few_effective(const Plan& plan, const Given& given);

/// Such as "3 tests and 14 counts, up to step 20".
std::string seen_text(const Sightings& sightings, std::optional<double> step_seconds);
/// What the hidden cases' chances are of.
std::string hidden_event(const Result& result);
/// "new cases", or "nodes in I".
std::string counted_text(const Sightings& sightings, bool is_one = false);
/// The first and the last row of the forecast after the observations.
std::vector<ForecastRow> rows_ahead(const Sightings& sightings);
/// How many independent trajectories or draws the result is worth, and how they were drawn.
std::string effective_clause(const Result& result);
std::string effective_clause(const FitResult& result);
/// Whether the likeliest first case is surely likelier than the mean node.
bool first_case_stands_out(const Sightings& sightings, double effective);
/// Those that are worth naming. There are none where the first cases are certain.
std::span<const FirstCase> likeliest_first_cases(const Sightings& sightings, std::size_t most);

}  // namespace transnn::program
