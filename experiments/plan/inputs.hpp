#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "transnn/settings.hpp"

// The files that an experiment reads, and whether they are what a stored one read.
namespace transnn::program {

/// Those of every point of its sweep.
std::vector<std::filesystem::path> input_files(const Experiment& experiment);

/// Throws `InputError` for a file that a stored experiment names and that is no longer there.
void require_stored_inputs(const Experiment& experiment);

/// Of each input's bytes. A pipe has none, since it can be read only once.
using InputHashes = std::map<std::filesystem::path, std::uint64_t>;
InputHashes hash_inputs(const Experiment& experiment);

/// What `Experiment::stored_inputs` should be now.
std::vector<Named<std::string>> input_stamps(const Experiment& experiment,
                                             const InputHashes& hashes);

/// The keys whose files differ from `Experiment::stored_inputs`.
std::vector<std::string> changed_inputs(const Experiment& experiment, const InputHashes& hashes);

/// Says that this key's file has changed.
std::string change_notice(const Experiment& experiment, const std::string& key);

}  // namespace transnn::program
