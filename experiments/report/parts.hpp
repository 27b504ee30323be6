#pragma once

#include <filesystem>
#include <string>

#include "report/json.hpp"

// The parts of the page. `summary` is summary.json, and every string returned is HTML. They throw
// `InputError` for a damaged CSV file and `Json::exception` for a damaged summary.

namespace transnn::report {

/// What differs between the page of a run and that of a sweep.
struct Content {
  std::string facts{};     ///< One line under the title.
  std::string sections{};  ///< From the answer to the last chart.
  std::string data{};      ///< JSON for the script: `RunData` or `SweepData` of page/types.d.ts.
};

Content run_content(const std::filesystem::path& folder, const Json& summary);
Content sweep_content(const std::filesystem::path& folder, const Json& summary);

Json run_data(const std::filesystem::path& folder, const Json& summary);

/// The answers and the section of a run with control.
std::string control_answers(const Json& summary);
std::string control_section(const Json& summary);

/// The whole document.
std::string page_html(const Json& summary, const Content& content);

}  // namespace transnn::report
