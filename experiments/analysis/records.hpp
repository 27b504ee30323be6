#pragma once

#include "analysis/study.hpp"

// What a run makes of all that it recorded on request.
namespace transnn::program {

/// Says in an outline which files the plan will have.
void outline_recordings(Result& result, const Plan& plan);

/// Nothing without given.final_size.
std::optional<Given> given_of(const Plan& plan, const Samples& samples);

/// Adds to the epidemic with this index its recorded tables, and to its figures how large an
/// outbreak is if it takes off, who is most at risk, and how it spreads.
void add_records(Study& study, std::size_t index, OutbreakFigures& figures);

}  // namespace transnn::program
