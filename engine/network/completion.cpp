// Fills in what a file leaves open: the ends of contacts, and the nodes that it only counts.
#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "network/builder.hpp"
#include "network/links.hpp"

namespace transnn::files {

void NetworkBuilder::settle_ends() {
  Network& network = loaded_.network;
  if (network.ends.empty()) return;
  const auto is_open = [](double time) { return std::isinf(time); };
  if (std::ranges::all_of(network.times, is_open) && std::ranges::all_of(network.ends, is_open)) {
    network.times = network.ends = {};
    return;
  }
  if (!options_.lasting) {
    double first = std::ranges::min(network.ends);
    for (const double time : network.times) first = is_open(time) ? first : std::min(first, time);
    for (double& time : network.times) time = std::max(time, first);
  }
  if (network.ends == network.times || !options_.lasting) {
    network.ends = std::vector<double>();
    return;
  }
  if (loaded_.reading.format == "links") return;
  notice(
      "each contact acts from its start up to its end, but not at its end; network.lasting = false "
      "makes it act once, at its start");
}

void NetworkBuilder::add_declared_nodes() {
  Network& network = loaded_.network;
  for (const auto& [prefix, count] : declared_) {
    std::uint64_t seen = 0;
    std::uint64_t least = count;
    std::uint64_t most = 0;
    bool numbered = true;
    for (const std::string_view label : network.labels) {
      if (!label.starts_with(prefix)) continue;
      const std::string_view digits = label.substr(prefix.size());
      const std::optional<std::uint64_t> number = parse_digits(digits);
      numbered = numbered && number && (digits.size() == 1 || digits[0] != '0');
      least = std::min(least, number.value_or(least));
      most = std::max(most, number.value_or(0));
      ++seen;
    }
    if (seen >= count) continue;
    const std::uint64_t first = least == 0 ? 0 : 1;
    if (!numbered || most >= first + count || count > declarable_nodes()) {
      if (options_.incomplete || !options_.node_list.empty()) continue;
      refuse(
          0,
          fmt::format(
              "it declares {} nodes, but its links name {}, and the others' labels cannot be told",
              count, seen),
          {{{{"network.incomplete", "true"}}, "to leave them out"},
           advice("list all nodes in a file for network.node_list")});
    }
    std::vector<std::string> labels;
    for (std::uint64_t i = first; i < first + count; ++i)
      labels.push_back(prefix + std::to_string(i));
    notice(fmt::format("added {} without links, since the file declares {}, numbered from {}{}",
                       counted(add_nodes(network, std::move(labels)), "node"), count, prefix,
                       first));
  }
}

}  // namespace transnn::files
