#pragma once

#include "transnn/result.hpp"

// What a run's page says of its observations. Each is empty, or null, for a run without them.
namespace transnn::report {

std::string sightings_topic(const Result& result);
std::string sightings_section(const Result& result);
/// `SightingsData`.
Value sightings_data(const Result& result);

}  // namespace transnn::report
