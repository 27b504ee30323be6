#include "plan/inputs.hpp"

#include <fmt/format.h>

#include "settings/settings.hpp"
#include "support/files.hpp"
#include "support/hash.hpp"

namespace transnn::program {
namespace {

std::vector<fs::path> files_of(const Experiment& experiment, const Key& key) {
  std::vector<fs::path> files;
  if (!key.takes_file() && key.parts.empty()) return files;
  const auto add = [&](const std::string& file) { return files.emplace_back(file).string(); };
  if (axis_of(experiment, key.name) == nullptr) with_files(key, key.get(experiment), add);
  for (const Axis& axis : experiment.sweep) {
    if (!is_within(axis.key, key.name)) continue;
    const Key swept = find_key(axis.key);
    for (const Value& value : axis.values) with_files(swept, value, add);
  }
  return files;
}

}  // namespace

std::vector<fs::path> input_files(const Experiment& experiment) {
  std::vector<fs::path> all;
  for (const Key& key : keys()) {
    for (fs::path& file : files_of(experiment, key)) all.push_back(std::move(file));
  }
  return all;
}

void require_stored_inputs(const Experiment& experiment) {
  if (experiment.stored_in.empty()) return;
  for (const Key& key : keys()) {
    for (const fs::path& file : files_of(experiment, key)) {
      std::error_code unreadable;
      if (fs::exists(file, unreadable) || unreadable) continue;
      const std::string name =
          axis_of(experiment, key.name) != nullptr ? "sweep." + key.name : key.name;
      origin_of(experiment, key.name)
          .refuse(key.name,
                  fmt::format("{} is {}, and there is no such file", key.name, file.string()),
                  {{{{name}}, "to its new place if it has moved"}});
    }
  }
}

InputHashes hash_inputs(const Experiment& experiment) {
  InputHashes hashes;
  for (const fs::path& file : input_files(experiment)) {
    std::error_code unreadable;
    if (fs::is_regular_file(file, unreadable)) hashes[file] = hash_of_file(file);
  }
  return hashes;
}

std::vector<Named<std::string>> input_stamps(const Experiment& experiment,
                                             const InputHashes& hashes) {
  std::vector<Named<std::string>> stamps;
  if (hashes.empty()) return stamps;
  for (const Key& key : keys()) {
    std::vector<std::uint64_t> own;
    for (const fs::path& file : files_of(experiment, key)) {
      if (hashes.contains(file)) own.push_back(hashes.at(file));
    }
    if (!own.empty()) stamps.push_back({key.name, hash_text(hash_of(own))});
  }
  return stamps;
}

std::vector<std::string> changed_inputs(const Experiment& experiment, const InputHashes& hashes) {
  std::vector<std::string> changed;
  for (const auto& [key, stamp] : input_stamps(experiment, hashes)) {
    const std::string* stored = find_named(experiment.stored_inputs, key);
    if (stored != nullptr && *stored != stamp) changed.push_back(key);
  }
  return changed;
}

std::string change_notice(const Experiment& experiment, const std::string& key) {
  const std::vector<fs::path> files = files_of(experiment, find_key(key));
  return fmt::format(
      "{} ({}) has changed since this experiment was stored, so the results may differ from the "
      "stored ones",
      files.size() == 1 ? files.front().string() : "one of the files", key);
}

}  // namespace transnn::program
