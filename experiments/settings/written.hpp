#pragma once

#include <string>
#include <string_view>

#include "transnn/settings.hpp"

// An experiment as result folders hold it.
namespace transnn::program {

/// The first line of every experiment.toml that the program writes.
inline constexpr std::string_view written_heading = "# Written by transnn";

/// That line ends with this number, which rises whenever the meaning of a stored file changes.
inline constexpr int written_format = 2;

/// `Experiment::stored_inputs`, which `toml_text` writes as comments.
std::vector<Named<std::string>> stored_inputs(std::string_view toml);

/// experiment.toml as nested tables, with long lists and tables only counted.
Value settings_value(const Experiment& experiment);

/// All that was set, for a checkpoint, and back. That throws `Damaged` or `InputError`.
Value experiment_to_stored(const Experiment& experiment);
Experiment experiment_from_stored(const Value& stored, const std::string& where);

}  // namespace transnn::program
