#include "reading.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

namespace transnn::testing {

doctest::String sketch(const std::string& bytes, const ReadOptions& options) {
  const Network network = parse_network(bytes, "f", options).network;
  std::string text;
  std::vector<bool> linked(network.labels.size());
  for (std::size_t i = 0; i < network.links.size(); ++i) {
    const Link& link = network.links[i];
    linked[link.source] = linked[link.target] = true;
    text += " " + network.labels[link.source] + (network.directed ? ">" : "-") +
            network.labels[link.target];
    if (network.weighted) text += fmt::format(":{}", link.weight);
    if (network.temporal()) text += fmt::format("@{}", network.times[i]);
    if (!network.ends.empty() && network.ends[i] > network.times[i]) {
      text += fmt::format("..{}", network.ends[i]);
    }
  }
  for (std::size_t node = 0; node < linked.size(); ++node) {
    if (!linked[node]) text += " " + network.labels[node];
  }
  return text.c_str() + 1;
}

doctest::String notices_of(const std::string& bytes, const ReadOptions& options) {
  std::string text;
  for (const std::string& notice : parse_network(bytes, "f", options).notices)
    text += notice + '\n';
  return text.c_str();
}

ScratchFile::ScratchFile(const std::string& bytes)
    : path(std::filesystem::temp_directory_path() / ("transnn-tablé-" + std::to_string(getpid()))) {
  std::ofstream(path, std::ios::binary) << bytes;
}

ScratchFile::~ScratchFile() { std::filesystem::remove(path); }

}  // namespace transnn::testing
