#include "network/comparison.hpp"

#include "base/messages.hpp"

namespace transnn::files {

bool same_network(const Network& a, const Network& b) {
  return a.labels == b.labels && a.links == b.links && a.times == b.times && a.ends == b.ends &&
         a.directed == b.directed && a.weighted == b.weighted;
}

std::string describe_network(const Network& network) {
  const char* const noun = !network.ends.empty() ? "lasting contact"
                           : network.temporal()  ? "contact"
                                                 : "link";
  std::string text = fmt::format("{} and {}", counted(network.labels.size(), "node"),
                                 counted(network.links.size(), noun));
  if (network.links.empty()) return text;
  const Link& link = network.links.front();
  text += fmt::format(", the first {} {} {} {}", network.directed ? "from" : "between",
                      excerpt(network.labels[link.source]), network.directed ? "to" : "and",
                      excerpt(network.labels[link.target]));
  if (network.weighted) text += fmt::format(" with weight {}", link.weight);
  if (network.temporal()) text += fmt::format(" at time {}", network.times.front());
  return text;
}

}  // namespace transnn::files
