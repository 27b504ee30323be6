#include "migrations/experiments.hpp"

#include <fmt/format.h>

namespace transnn::program::migrations {

std::vector<std::string> drop_retired_keys(std::vector<TomlEntry>& entries) {
  std::vector<std::string> notices;
  std::erase_if(entries, [&](const TomlEntry& entry) {
    if (entry.name != "sampling.draws" && entry.name != "network.rules") return false;
    notices.push_back(fmt::format("{} is no longer a key, and is dropped", entry.name));
    return true;
  });
  return notices;
}

void keep_stored_meaning(Experiment& /*experiment*/, std::string_view /*toml*/) {}

}  // namespace transnn::program::migrations
