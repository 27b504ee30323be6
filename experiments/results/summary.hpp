#pragma once

#include <variant>

#include "support/files.hpp"
#include "transnn/fit.hpp"
#include "transnn/spreaders_result.hpp"

namespace transnn::program {

using AnyResult = std::variant<Result, SweepResult, SpreadersResult, FitResult>;

/// `load` and `load_whole`, for a folder of any kind.
AnyResult load_any(const fs::path& folder, const Monitor& monitor = {});
AnyResult load_any_whole(const fs::path& folder, const Monitor& monitor = {});

/// What the folder's summary.json holds: a result without its tables, labels and experiment.
/// Throws `InputError` for a file that is missing, damaged or of a newer format.
AnyResult read_summary(const fs::path& folder);

/// Throws `InputError` if the folder's results are of a newer format.
void require_known_format(const fs::path& folder);

}  // namespace transnn::program
