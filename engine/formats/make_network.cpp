#include "base/messages.hpp"
#include "formats/node_files/node_list.hpp"
#include "network/builder.hpp"
#include "transnn/network_file.hpp"

namespace transnn {

namespace {

void require_no_file_options(const ReadOptions& options) {
  for (const auto& [key, given] :
       {std::pair{"network.columns", !options.columns.empty() || !options.named_columns.empty()},
        {"network.format", !options.format.empty()},
        {"network.header", options.header.has_value()},
        {"network.title_rows", options.title_rows.has_value()},
        {"network.weight_column", !options.weight_column.empty()},
        {"network.bipartite", options.bipartite.has_value()},
        {"network.dates", !options.dates.empty()},
        {"network.timezone", !options.timezone.empty()},
        {"network.duration_unit", !options.duration_unit.empty()},
        {"network.member", !options.member.empty()},
        {"network.decimal", !options.decimal.empty()},
        {"network.separator", !options.separator.empty()}}) {
    if (!given) continue;
    throw InputError(Refusal{
        .key = key,
        .problem = fmt::format("{} describes a file, so it cannot go with network.links", key),
        .remedies = {advice("remove it")}});
  }
}

LoadedNetwork finish_links(files::NetworkBuilder& builder) {
  LoadedNetwork loaded = builder.finish();
  files::add_listed_nodes(loaded, builder.options(), builder.monitor());
  return loaded;
}

void require_distinct(std::span<const std::string> labels, std::span<const Node> nodes,
                      const files::NetworkBuilder& builder) {
  std::vector<Node> sorted(nodes.begin(), nodes.end());
  std::sort(sorted.begin(), sorted.end());
  const auto twin = std::adjacent_find(sorted.begin(), sorted.end());
  if (twin == sorted.end()) return;
  const auto place = std::find(nodes.begin(), nodes.end(), *twin) - nodes.begin();
  builder.refuse(0, fmt::format("two nodes are labelled {}; rename one",
                                files::excerpt(labels[static_cast<std::size_t>(place)])));
}

}  // namespace

LoadedNetwork make_network(const std::vector<LabelledLink>& links, const ReadOptions& options,
                           std::span<const std::string> nodes) {
  require_no_file_options(options);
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
    if (link.end && !link.time) builder.refuse(number, "it has an end but no time; give it one");
    if (link.time && link.end) {
      builder.add_spell(*link.time, *link.end, number);
    } else if (link.time) {
      builder.add_time(*link.time, number);
    }
  }
  return finish_links(builder);
}

template <std::same_as<IndexedLinks> Links>
LoadedNetwork make_network(Links links, const ReadOptions& options) {
  require_no_file_options(options);
  const std::size_t count = links.links.size();
  const Monitor monitor;
  files::NetworkBuilder builder("network.links", 16 * (count + links.labels.size()), options,
                                monitor);
  builder.reading().format = "links";
  if ((!links.times.empty() && links.times.size() != count) ||
      (!links.ends.empty() && links.ends.size() != links.times.size())) {
    builder.refuse(0, fmt::format("there are {} links, {} times and {} ends; give a time to every "
                                  "link or none, and an end to every time or none",
                                  count, links.times.size(), links.ends.size()));
  }
  std::vector<Node> nodes;
  nodes.reserve(links.labels.size());
  for (const std::string& label : links.labels) nodes.push_back(builder.node(label, 0));
  require_distinct(links.labels, nodes, builder);
  builder.set_weighted(links.weighted);
  builder.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Link& link = links.links[i];
    if (std::max(link.source, link.target) >= nodes.size()) {
      builder.refuse(i + 1, fmt::format("it names node {}, but there are only {} labels",
                                        std::max(link.source, link.target), nodes.size()));
    }
    builder.add_link({nodes[link.source], nodes[link.target], links.weighted ? link.weight : 1},
                     i + 1);
    if (!links.ends.empty()) {
      builder.add_spell(links.times[i], links.ends[i], i + 1);
    } else if (!links.times.empty()) {
      builder.add_time(links.times[i], i + 1);
    }
  }
  return finish_links(builder);
}

template LoadedNetwork make_network(IndexedLinks, const ReadOptions&);

}  // namespace transnn
