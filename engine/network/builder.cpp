#include "network/builder.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/large_buffer.hpp"
#include "base/messages.hpp"
#include "network/links.hpp"

namespace transnn::files {

NetworkBuilder::NetworkBuilder(std::string_view name, std::size_t bytes, const ReadOptions& options,
                               const Monitor& monitor)
    : options_(options), monitor_(monitor), bytes_(bytes), labels_(bytes / 2 + 4096) {
  loaded_.network.origin = name;
  loaded_.reading.options = options;
  require_valid_options(options);
}

std::string NetworkBuilder::location(std::size_t line) const {
  if (line == 0) return name();
  const bool lineless = is_one_of(loaded_.reading.format, {"links", "node-link"});
  return fmt::format("{}{}{}", name(), lineless ? ", link " : ":", line);
}

void NetworkBuilder::refuse(std::size_t line, std::string_view problem,
                            std::vector<Remedy> remedies) const {
  files::refuse(location(line), 0, problem, std::move(remedies));
}

void NetworkBuilder::lacks_weight(std::string_view source, std::string_view target,
                                  std::size_t line) {
  std::string& first = loaded_.network.first_missing_weight;
  if (!first.empty()) return;
  first =
      fmt::format("the link from {} to {} at {}", excerpt(source), excerpt(target), location(line));
}

void NetworkBuilder::check_long_label(std::string_view label, std::size_t line) const {
  if (label.empty()) refuse(line, "a node's label is empty; a link needs a source and a target");
  // The escapes of a written label do not count.
  const std::size_t size = percent_labels_ ? unescape_label(label).size() : label.size();
  if (size <= max_label_bytes + (escaped_labels_ && label[0] == '\'' ? 1 : 0)) return;
  refuse(line, fmt::format("the label {} is longer than the limit of {} bytes", excerpt(label),
                           max_label_bytes));
}

std::vector<Node> NetworkBuilder::nodes_of(const Network& network) {
  std::vector<Node> nodes;
  nodes.reserve(network.labels.size());
  for (const std::string& label : network.labels) nodes.push_back(node(label, 0));
  if (network.attributes.empty()) return nodes;
  descriptions_.add(network.attributes, descriptions_.nodes.size());
  descriptions_.nodes.insert(descriptions_.nodes.end(), nodes.begin(), nodes.end());
  return nodes;
}

void NetworkBuilder::set_direction(Way way, std::string reason) {
  default_way_ = way;
  loaded_.reading.direction_reason = std::move(reason);
}

void NetworkBuilder::set_matrix(bool mirrored) {
  matrix_ = true;
  set_direction(mirrored ? Way::both : Way::one, mirrored
                                                     ? "the file says that the matrix is symmetric"
                                                     : "the matrix is asymmetric");
}

void NetworkBuilder::require_declarable(std::uint64_t nodes, std::size_t line) const {
  const std::size_t limit = declarable_nodes();
  if (nodes <= limit) return;
  refuse(line, fmt::format("it declares {} nodes, and the limit for a file of its size is {}; "
                           "check that line, and that the file is whole",
                           nodes, limit));
}

void NetworkBuilder::require_declared(std::uint64_t declared, std::size_t found,
                                      std::string_view noun, std::size_t line) const {
  if (declared <= found || options_.incomplete) return;
  refuse(line,
         fmt::format("the file declares {} but has {}, so it may be cut short",
                     counted(declared, noun), found),
         {advice("download or copy it again"),
          {{{"network.incomplete", "true"}}, "to read what is there"}});
}

void NetworkBuilder::reserve(std::size_t links) {
  links = std::min(links, bytes_ / 4 + 1);
  reserve_large(links_, links);
  reserve_large(lines_, links);
  reserve_large(ways_, links);
}

void NetworkBuilder::require_room(std::size_t contacts, std::size_t line) const {
  const std::size_t limit = 10'000'000 + bytes_;
  if (contacts <= limit) return;
  refuse(line, fmt::format("its times and spells make more than {} contacts, the limit for a file "
                           "of its size; if that is meant, write a row for each contact",
                           limit));
}

void NetworkBuilder::add_link(const Link& link, std::size_t line, Way way) {
  if (!(link.weight >= 0 && link.weight <= 1)) {
    if (!std::isfinite(link.weight)) {
      refuse(line, fmt::format("the weight is {}; it must be a finite number", link.weight));
    }
    std::string& first = loaded_.network.first_improbable_weight;
    if (first.empty()) first = location(line);
  }
  if (links_.size() % 16'384 == 0) {
    monitor_.poll();
    require_room(links_.size(), line);
    if (links_.size() > max_links || labels_.texts() > max_nodes) {
      refuse(line, fmt::format("the limit is {} nodes and {} links", max_nodes, max_links));
    }
  }
  links_.push_back({link.source, link.target, link.weight + 0.0});  // -0 becomes 0.
  constexpr std::size_t last_line = std::numeric_limits<std::uint32_t>::max();
  lines_.push_back(static_cast<std::uint32_t>(std::min(line, last_line)));
  ways_.push_back(way);
  if (layer_) layers_.push_back(*layer_);
}

void NetworkBuilder::add_time(double time, std::size_t line) {
  if (!(std::abs(time) <= 1e100)) {
    refuse(line, fmt::format("the time is {}; it must lie between -1e100 and 1e100", time));
  }
  std::vector<double>& times = loaded_.network.times;
  if (times.empty()) reserve_large(times, links_.capacity());
  times.push_back(time + 0.0);
}

void NetworkBuilder::add_spell(double start, double end, std::size_t line) {
  constexpr double ever = std::numeric_limits<double>::infinity();
  if (!(end >= start) || (std::abs(end) > 1e100 && end != ever)) {
    refuse(line, fmt::format("the contact starts at {} and ends at {}; it must end at its start or "
                             "later, and by 1e100",
                             start, end));
  }
  Network& network = loaded_.network;
  add_time(start == -ever ? 0 : start, line);
  if (start == -ever) network.times.back() = start;
  // The links before it that have no end are instants.
  if (network.ends.empty()) reserve_large(network.ends, links_.capacity());
  while (network.ends.size() + 1 < network.times.size())
    network.ends.push_back(network.times[network.ends.size()]);
  network.ends.push_back(end + 0.0);
}

void NetworkBuilder::settle_repeats() {
  Network& network = loaded_.network;
  if (network.temporal()) {
    refuse_mirrored_contacts();
    network.links = std::move(links_);
    sort_contacts(network);
    merge_contacts();
  } else {
    merge_repeats();
    if (matrix_ && network.directed && !options_.directed) fold_symmetric_matrix();
  }
}

LoadedNetwork NetworkBuilder::finish() {
  Network& network = loaded_.network;
  loaded_.reading.records = links_.size() + no_links_;
  network.labels = labels_.finish(links_, descriptions_.nodes);
  if (network.labels.empty()) refuse(0, "there are no nodes or links in it; a network needs some");
  if (network.labels.size() > max_nodes) refuse(0, fmt::format("the limit is {} nodes", max_nodes));
  for (const std::string& label : network.labels) {
    if (!is_utf8(label)) refuse(0, fmt::format("the label {} is not valid UTF-8", excerpt(label)));
  }
  monitor_.poll();
  if (!network.temporal()) require_keys_fit(false);
  correct_records();
  if (options_.transpose) std::transform(links_.begin(), links_.end(), links_.begin(), reversed);
  settle_direction();
  settle_layers();
  descriptions_.move_to(network, name());
  ReadOptions& resolved = loaded_.reading.options;
  // A symmetric matrix has each link twice, which a rule for repeats must not combine.
  if (!matrix_ || options_.duplicates.empty()) resolved.directed = network.directed;
  if (network.temporal() && options_.duplicates.empty()) resolved.duplicates = "keep";
  if (options_.transpose && !network.directed) {
    notice("network.transpose has no effect on an undirected network");
  }
  note_oddities(loaded_);
  add_declared_nodes();
  if (network.weighted) {
    network.unread_weights.clear();
  } else {
    network.first_missing_weight.clear();
  }
  return std::move(loaded_);
}

}  // namespace transnn::files
