#include "network/builder.hpp"
#include "text/messages.hpp"
#include "transnn/network_file.hpp"

namespace transnn {

LoadedNetwork make_network(const std::vector<LabelledLink>& links, const ReadOptions& options,
                           std::span<const std::string> nodes) {
  if (!options.columns.empty() || !options.format.empty() || options.header ||
      !options.weight_column.empty()) {
    throw InputError(
        "network.columns, format, header and weight_column describe a file, so they cannot go "
        "with network.links; remove them");
  }
  const Monitor monitor;
  files::NetworkBuilder builder("network.links", 16 * links.size(), options, monitor);
  builder.reading().format = "links";
  builder.set_weighted(!links.empty() && links[0].weight);
  builder.reserve(links.size());
  for (const std::string& label : nodes) builder.node(label, 0);
  for (std::size_t number = 1; number <= links.size(); ++number) {
    const LabelledLink& link = links[number - 1];
    for (const auto member : {&LabelledLink::weight, &LabelledLink::time}) {
      if ((link.*member).has_value() == (links[0].*member).has_value()) continue;
      builder.refuse(number,
                     fmt::format("it has {} {}, unlike link 1; give one to every link or none",
                                 link.*member ? "a" : "no",
                                 member == &LabelledLink::time ? "time" : "weight"));
    }
    builder.add_link({builder.node(link.source, number), builder.node(link.target, number),
                      link.weight.value_or(1)},
                     number);
    if (link.time) builder.add_time(*link.time, number);
  }
  return builder.finish();
}

}  // namespace transnn
