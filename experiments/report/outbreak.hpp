#pragma once

#include <string>

#include "transnn/result.hpp"

// What the page says and draws of an outbreak: its chance, its size, who is at risk, and how it
// spreads.
namespace transnn::report {

std::string outbreak_answers(const Result& result);
/// The same under a headline.
std::string outbreak_topic(const Result& result);

/// Whether the page has a section of charts on it.
bool has_outbreak_charts(const Result& result);
/// `RecordsData`, or null where it has none.
Value records_data(const Result& result);

}  // namespace transnn::report
