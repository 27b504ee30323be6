#pragma once

#include <string_view>
#include <vector>

#include "settings/keys.hpp"

// The keys of [measures.NAME] and [scenarios.NAME].
namespace transnn::program {

/// The scenario that the experiment itself is.
inline constexpr std::string_view baseline_name = "baseline";

/// A section with the keys of `table` among `rows`, which replace or join the experiment's own.
Key changes_to(std::string_view table, std::span<const Key> rows);

/// Applies to `own` the `tables` of `changes`, which is the value of the key `prefix`. Throws
/// `InputError`.
void join_keys(Experiment& own, const std::string& prefix, const Value& changes,
               std::initializer_list<const char*> tables);

/// Adds the two rows. A scenario's keys follow from those of `model` and `initial` among `rows`.
void add_measure_keys(std::vector<Key>& rows);

/// `keys`, with the parts of a measure after its row, as measures.NAME.contacts and so on.
std::vector<Key> documented_keys();

/// Whether a text of measures.NAME.order is a file, and not a word or an attribute.
bool is_order_file(std::string_view text);

/// Whether a measure or a scenario may have this name, which is also that of a file or a folder.
bool is_fit_name(std::string_view name);

/// Throws `InputError` for names that are unfit or clash, and for measures or scenarios beside
/// [control].
void require_sound_names(const Experiment& experiment);

/// The scenario as an experiment of its own. Throws `InputError`.
Experiment scenario_experiment(const Experiment& baseline, std::string_view name);

}  // namespace transnn::program
