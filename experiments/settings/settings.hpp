#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "settings/keys.hpp"
#include "support/json.hpp"
#include "transnn/error.hpp"

namespace transnn::program {

// clang-tidy 14 believes that making an empty `Json` can throw.
struct Setting {  // NOLINT(bugprone-exception-escape)
  Json value{};   ///< As `checked_value` returns it.
  std::string where{};
};

/// One key of a sweep.
struct Axis {  // NOLINT(bugprone-exception-escape)
  std::string key{};
  std::vector<Json> values{};  ///< As `checked_value` returns them.
  Json shown{};                ///< The same for sweep.csv, with paths as they were given.
  std::string scale{};         ///< "linear", "log" or "list".
  std::string where{};
};

/// An experiment as it was asked for. Each value suits its key; nothing has been read yet.
struct Settings {
  std::string name{};
  std::string description{};
  std::string command{};  ///< A shell command that gives these settings.
  std::map<std::string, Setting, std::less<>> values{};
  std::vector<Axis> sweep{};

  /// Whether the key was given a single value.
  bool has(std::string_view key) const { return values.contains(key); }
  const Axis* axis(std::string_view key) const;
  /// Whether the key has a value or an axis.
  bool mentions(std::string_view key) const { return has(key) || axis(key) != nullptr; }
  /// The key's value, or else its default, or else null.
  const Json& operator[](std::string_view key) const;

  template <typename Value>
  std::optional<Value> find(std::string_view key) const {
    const Json& value = (*this)[key];
    return value.is_null() ? std::nullopt : std::optional(value.get<Value>());
  }
};

/// The first line of every experiment.toml that the program writes.
inline constexpr std::string_view written_heading = "# Written by transnn";

/// Parses an experiment file whose relative paths start at `folder`. Throws `InputError`.
Settings parse_settings(std::string_view text, const std::string& file_name,
                        const std::filesystem::path& folder);

/// A value from the command line.
struct Override {
  std::string name{};  ///< "table.key" or "sweep.table.key".
  std::string text{};  ///< A TOML value or bare text; empty removes the key.
  std::string option{};
};

/// An override replaces the key's value or axis, and whatever the file chose of the key's group.
void apply_overrides(Settings& settings, const std::vector<Override>& overrides);

/// Throws `InputError` for keys that exclude each other or lack the network that they describe.
void require_consistent(const Settings& settings);

/// Whether the network is of the kind that keys of this scope describe.
bool in_scope(const Settings& settings, Scope scope);

bool has_control(const Settings& settings);

/// The files that the experiment reads.
std::vector<std::filesystem::path> input_files(const Settings& settings);

/// Runs `work`. If its `InputError` opens with a key, where that key was set is put in front.
template <typename Work>
auto with_locations(const Settings& settings, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    const auto found = settings.values.find(message.substr(0, message.find_first_of(" :")));
    if (found == settings.values.end()) throw;
    throw InputError(found->second.where + ": " + error.what());
  }
}

}  // namespace transnn::program
