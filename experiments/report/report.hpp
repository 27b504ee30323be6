#pragma once

#include <filesystem>

namespace transnn {

/// Writes report.html into the result folder of a run or a sweep, from that folder's files alone,
/// and returns its path. An earlier report stays whole until the new one is. Throws `InputError`
/// for a folder that is missing or damaged, and `std::system_error` if it cannot be written.
std::filesystem::path write_report(const std::filesystem::path& folder);

}  // namespace transnn
