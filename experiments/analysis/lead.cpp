#include "analysis/lead.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace transnn::program {
namespace {

// The user has a bound of their own, or wants to see those that may fail.
bool tries_bounds(const Value& validate) {
  return !validate["bound"].is_null() || validate["unproven"] == true;
}

// For SIS, the bounds are the point of saying how the run is to be checked.
bool chooses_checks(const Value& validate) {
  return validate["exact"].as<bool>() != nullptr || validate["pair"] == true;
}

bool records_outbreaks(const Value& settings) {
  const Value& output = settings["output"];
  const auto is_set = [](const Value& value) { return !value.is_null() && value != false; };
  return is_set(settings["given"]) ||
         std::ranges::any_of(std::array{"per_trajectory", "events", "curves", "groups",
                                        "transmissions", "take_off"},
                             [&](const char* key) { return is_set(output[key]); });
}

double first_cases(const Result& result) {
  const Epidemic& epidemic = result.epidemic();
  const double share = epidemic.outbreak_steps.empty()
                           ? epidemic.steps.front().prevalence
                           : epidemic.outbreak_steps.front().attack.value;
  return share * static_cast<double>(result.network.nodes);
}

}  // namespace

bool leads_with_outbreak(const Result& result) {
  const Value& validate = result.settings["validate"];
  if (!result.outbreak) return false;
  if (result.given) return true;
  if (tries_bounds(validate)) return false;
  if (row_of(result.process).immunity || records_outbreaks(result.settings)) return true;
  const double few = std::clamp(0.02 * static_cast<double>(result.network.nodes), 1.5, 10.0);
  return first_cases(result) <= few && !result.comparison &&
         (result.labels.empty() || result.checks.empty() || !chooses_checks(validate));
}

bool shows_take_off(const Result& result) {
  constexpr double few_cases = 10.5;
  if (!result.outbreak || std::isnan(result.outbreak->take_off.value)) return false;
  const bool is_asked = !result.settings["output"]["take_off"].is_null();
  if (result.given && result.given->final_size > 0) {
    return is_asked && result.outbreak->take_off_size > result.given->final_size;
  }
  return is_asked || first_cases(result) <= few_cases;
}

bool can_revive(const Result& result) {
  return result.has_latency() || !result.settings["model"]["importation"].is_null();
}

std::vector<GroupRow> groups_by_risk(const Result& result) {
  std::vector<GroupRow> last;
  for (const GroupRow& row : result.epidemic().recorded.groups) {
    if (row.step == result.steps) last.push_back(row);
  }
  std::ranges::stable_sort(last, std::greater{},
                           [](const GroupRow& row) { return row.attack.value; });
  return last;
}

std::vector<Transmission> commonest(std::span<const Transmission> pairs, std::size_t most) {
  std::vector<Transmission> first(std::min(most, pairs.size()));
  std::partial_sort_copy(
      pairs.begin(), pairs.end(), first.begin(), first.end(),
      [](const Transmission& a, const Transmission& b) { return a.infections > b.infections; });
  std::erase_if(first, [](const Transmission& pair) { return pair.infections == 0; });
  return first;
}

SweepLead lead_of(const SweepResult& sweep) {
  const Value& validate = sweep.settings["validate"];
  const auto some = [&](auto test) { return std::ranges::any_of(sweep.table, test); };
  const bool has_attack = some([](const SweepRow& row) { return !std::isnan(row.attack.value); });
  const SweepLead outcome = has_attack ? SweepLead::attack : SweepLead::prevalence;
  if (sweep.checks.empty()) return outcome;
  if (tries_bounds(validate)) return SweepLead::bounds;
  if (has_attack || records_outbreaks(sweep.settings)) return outcome;
  const bool crosses = some([](const SweepRow& row) { return row.spectral_radius < 1; }) &&
                       some([](const SweepRow& row) { return row.spectral_radius > 1; });
  return crosses && validate["exact"] != true && validate["pair"] != true ? outcome
                                                                          : SweepLead::bounds;
}

}  // namespace transnn::program
