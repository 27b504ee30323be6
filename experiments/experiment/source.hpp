#pragma once

#include <cstdint>
#include <string>

#include "settings/settings.hpp"
#include "support/memory.hpp"
#include "transnn/generators.hpp"
#include "transnn/network_file.hpp"

namespace transnn::program {

/// Reads, builds or generates the network that the settings name. Throws `InputError`.
LoadedNetwork load_network(const Settings& settings, const MemoryLimit& memory,
                           const Monitor& monitor);

/// The generator and its values, defaults included. Throws `InputError`.
GeneratorSettings generator_settings(const Settings& settings);

/// A network with what every experiment on it needs to know.
struct Source {
  LoadedNetwork loaded{};
  Json description{};      ///< The `network` object of summary.json.
  std::uint64_t hash = 0;  ///< Of its labels, links and times.
  double bytes = 0;
};

Source load_source(const Settings& settings, const MemoryLimit& memory, const Monitor& monitor);

/// Whether the key is one of those that `load_network` follows.
bool shapes_network(std::string_view key);

}  // namespace transnn::program
