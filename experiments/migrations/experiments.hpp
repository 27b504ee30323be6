#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "settings/toml.hpp"
#include "transnn/settings.hpp"

// Experiment files of earlier releases.
namespace transnn::program::migrations {

bool is_retired(std::string_view key);

/// Removes the keys that no longer exist, and gives a notice for each.
std::vector<std::string> drop_retired_keys(std::vector<TomlEntry>& entries);

/// The keys that make today's reader read a file as the `network` object of a summary.json says.
std::vector<Change> reading_of(const Value& description);

/// Spells out the defaults that releases 1.0 and 1.1 had for a network of this description, which
/// may be null.
void spell_out_defaults(Experiment& experiment, const Value& description);

/// They let the keys for times pass on a static network.
void remove_time_keys(Experiment& experiment);

/// Where those releases ended the span of such a network, given this network.end.
double span_end(const Value& description, const NetworkKeys& network, std::optional<double> end);

/// Sets each key that applies to the experiment and that it does not have.
void fill_in(Experiment& experiment, const std::vector<Change>& changes);

/// As `Restoration::changes`.
Value::Entries changes_between(const Experiment& before, const Experiment& after);
/// Says what the changes are.
std::string changes_notice(const Value::Entries& changes);

/// The folder's summary.json, or null.
Value summary_in(const std::filesystem::path& folder);

/// If an earlier release wrote `toml`, gives its experiment that release's defaults and its
/// reading of the network, and appends a notice that lists them.
void keep_stored_meaning(Experiment& experiment, std::string_view toml);

}  // namespace transnn::program::migrations
