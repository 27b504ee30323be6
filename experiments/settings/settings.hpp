#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "settings/keys.hpp"
#include "transnn/error.hpp"

// Which keys an experiment has, and whether they go together.
namespace transnn::program {

/// The axis of this key, or null.
const Axis* axis_of(const Experiment& experiment, std::string_view key);

/// Whether the key was given a single value.
bool has_value(const Experiment& experiment, const Key& key);
/// Whether the key has a value, or it or a part of it an axis.
bool mentions(const Experiment& experiment, const Key& key);
/// The values of the key's axis, or else its one value.
Value::List values_of(const Experiment& experiment, const Key& key);

/// Where the key was given, or else a part of it, or else the nearest table that holds it.
Origin origin_of(const Experiment& experiment, std::string_view key);

/// Removes the axes and the origins of the key and of its parts. Its value keeps its place.
void forget_key(Experiment& experiment, std::string_view key);
/// Removes the key's value and its axis.
void remove_key(Experiment& experiment, const Key& key);

/// Whether a key of this scope has a meaning for the experiment, or for some point of its sweep.
bool in_scope(const Experiment& experiment, Scope scope);

bool has_control(const Experiment& experiment);

/// Whether the key decides which network is loaded.
bool shapes_network(std::string_view key);

/// `experiment` with absolute paths and a name. Throws `InputError` for a value that its key cannot
/// have, and for keys that exclude each other or have no meaning there.
Experiment checked_experiment(Experiment experiment);

/// Runs `work`. An `InputError` with a key but no place gets the place where that key was set.
template <typename Work>
auto with_locations(const Experiment& experiment, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    Refusal refusal = error.refusal();
    if (refusal.place.empty()) refusal.place = origin_of(experiment, refusal.key).where;
    throw InputError(std::move(refusal));
  }
}

}  // namespace transnn::program
