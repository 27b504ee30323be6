#pragma once

#include "results/fields.hpp"
#include "transnn/spreaders_result.hpp"

// The files of `transnn spreaders`.
namespace transnn {

inline std::array<std::string_view, 2> names_of(SpreaderMethod /*any*/) {
  return {"backward", "forward"};
}

/// Its own keys in summary.json.
template <typename Visit>
void own_fields(SpreadersResult& result, Visit& visit) {
  visit("process", result.process);
  visit("steps", result.steps);
  visit("step_seconds", result.step_seconds);
  visit("seed", result.seed);
  visit("method", result.method);
  visit("forward_reason", result.forward_reason);
  visit("grouped_by", result.grouped_by);
}

namespace program {

std::vector<Form> forms(SpreadersResult& result);

/// The first few rows by rank, for summary.json.
Value leaders_value(const SpreaderTable& table, const std::string& noun);

}  // namespace program
}  // namespace transnn
