#include "base/messages.hpp"
#include "formats/node_files/node_list.hpp"
#include "network/builder.hpp"
#include "transnn/network_file.hpp"

namespace transnn {

LoadedNetwork make_network(const std::vector<LabelledLink>& links, const ReadOptions& options,
                           std::span<const std::string> nodes) {
  const Monitor monitor;
  files::NetworkBuilder builder("network.links", 16 * links.size(), options, monitor);
  builder.set_format("links");
  builder.set_weighted(!links.empty() && links[0].weight);
  builder.reserve(links.size());
  for (const std::string& label : nodes) builder.node(label, 0);
  const bool layered =
      std::ranges::any_of(links, [](const LabelledLink& link) { return !link.layer.empty(); });
  for (std::size_t number = 1; number <= links.size(); ++number) {
    const LabelledLink& link = links[number - 1];
    for (const auto member : {&LabelledLink::weight, &LabelledLink::time}) {
      if ((link.*member).has_value() == (links[0].*member).has_value()) continue;
      builder.refuse(number,
                     fmt::format("it has {} {}, unlike link 1; give one to every link or none",
                                 link.*member ? "a" : "no",
                                 member == &LabelledLink::time ? "time" : "weight"));
    }
    if (layered) builder.enter_layer(builder.verbatim_layer(link.layer, number));
    builder.add_link({builder.node(link.source, number), builder.node(link.target, number),
                      link.weight.value_or(1)},
                     number);
    if (link.end && !link.time) builder.refuse(number, "it has an end but no time; give it one");
    if (link.time && link.end) {
      builder.add_spell(*link.time, *link.end, number);
    } else if (link.time) {
      builder.add_time(*link.time, number);
    }
  }
  LoadedNetwork loaded = builder.finish();
  files::add_listed_nodes(loaded, options, monitor);
  return loaded;
}

}  // namespace transnn
