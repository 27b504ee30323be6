#pragma once

#include <optional>
#include <span>
#include <vector>

#include "transnn/result.hpp"

// What the terminal and the report open with.
namespace transnn::program {

/// Whether a run is a study of an outbreak, more than of the bounds.
bool leads_with_outbreak(const Result& result);

/// Whether the chance of taking off says something. It does not where the epidemic starts large, or
/// where only large ones are counted, unless the user has named a size beyond that.
bool shows_take_off(const Result& result);

/// Whether an epidemic with nobody infectious can start again.
bool can_revive(const Result& result);

/// The rows of groups.csv for the last step, by falling attack rate.
std::vector<GroupRow> groups_by_risk(const Result& result);

/// At most so many of these pairs, by falling infections, without those that have none.
std::vector<Transmission> commonest(std::span<const Transmission> pairs, std::size_t most);

/// What a sweep is about.
enum class SweepLead { bounds, attack, prevalence };
SweepLead lead_of(const SweepResult& sweep);

}  // namespace transnn::program
