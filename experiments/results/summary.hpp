#pragma once

#include <variant>

#include "support/files.hpp"
#include "transnn/result.hpp"

namespace transnn::program {

using AnyResult = std::variant<Result, SweepResult>;

/// What the folder's summary.json holds: a result without its tables, labels and experiment.
/// Throws `InputError` for a file that is missing, damaged or of a newer format.
AnyResult read_summary(const fs::path& folder);

/// Throws `InputError` if the folder's results are of a newer format.
void require_known_format(const fs::path& folder);

}  // namespace transnn::program
