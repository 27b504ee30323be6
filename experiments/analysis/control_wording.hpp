#pragma once

#include <string>
#include <vector>

#include "transnn/findings.hpp"

// What the terminal and the report both say of the control problem.
namespace transnn::program {

/// Such as "beta = 0.3, c by node, at most 2 doses a step".
std::string problem_words(const Comparison& comparison);

/// What the floor bounds: "the optimum", unless that could be taken for something else.
std::string optimum_words(const Comparison& comparison);

/// Whether a budget leaves the floor below half the best cost, where it says little.
bool is_floor_weak(const Comparison& comparison);

/// What to add to the floor's clauses then, or else nothing.
std::string weak_floor_clause(const Comparison& comparison);

/// Clauses on what risk, a design and a delay change in the comparison, each with a heading.
std::vector<Named<std::string>> problem_caveats(const Comparison& comparison);

/// A sentence that says which trajectory the examples show.
std::string example_words(const Comparison& comparison);

}  // namespace transnn::program
