#pragma once

#include <cstdint>
#include <memory>

#include "support/system.hpp"
#include "transnn/findings.hpp"
#include "transnn/settings.hpp"

namespace transnn::program {

/// The generator and its values, defaults included. Throws `InputError`.
GeneratorSettings generator_settings(const NetworkKeys& network);

/// The same as `load_network`, for any but one in memory or in layers.
LoadedNetwork build_network(const NetworkKeys& network, const MemoryLimit& memory,
                            const Monitor& monitor);

/// Reads, builds or generates the experiment's network. Throws `InputError`.
std::shared_ptr<const LoadedNetwork> load_network(const Experiment& experiment,
                                                  const MemoryLimit& memory,
                                                  const Monitor& monitor);

/// Of its labels, links, times and layers. Its attributes count only through what they decide.
std::uint64_t network_hash(const Network& network);

/// A network with what every run on it needs to know.
struct Source {
  std::shared_ptr<const LoadedNetwork> loaded{};
  NetworkFacts facts{};
  std::uint64_t hash = 0;
  double bytes = 0;
};

Source source_of(std::shared_ptr<const LoadedNetwork> loaded);

/// From the `network` object of summary.json. Throws `Damaged`.
NetworkFacts network_facts(const Value& description);

}  // namespace transnn::program
