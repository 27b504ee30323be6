#include "network/builder.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "network/links.hpp"
#include "text/large_buffer.hpp"
#include "text/messages.hpp"

namespace transnn::files {
namespace {

// The weights ascend, so that a sum does not depend on the order of the rows.
double combine_weights(std::span<const Link> repeats, std::string_view rule) {
  if (rule == "min") return repeats.front().weight;
  if (rule == "max") return repeats.back().weight;
  double sum = 0;
  for (const Link& link : repeats) sum += link.weight;
  return rule == "sum" ? sum : sum / static_cast<double>(repeats.size());
}

}  // namespace

NetworkBuilder::NetworkBuilder(std::string_view name, std::size_t bytes, const ReadOptions& options,
                               const Monitor& monitor)
    : options_(options), monitor_(monitor), bytes_(bytes), labels_(bytes / 2 + 4096) {
  loaded_.network.origin = name;
  if (!is_one_of(options.duplicates, {"", "same", "sum", "max", "min", "mean"})) {
    throw InputError(
        fmt::format(R"(network.duplicates is {}; it must be "same", "sum", "max", "min" or "mean")",
                    excerpt(options.duplicates)));
  }
}

std::string NetworkBuilder::location(std::size_t line) const {
  if (line == 0) return name();
  return fmt::format("{}{}{}", name(), loaded_.reading.format == "links" ? ", link " : ":", line);
}

void NetworkBuilder::refuse(std::size_t line, std::string_view message) const {
  files::refuse(location(line), 0, message);
}

void NetworkBuilder::refuse_label(std::string_view label, std::size_t line) const {
  if (label.empty()) refuse(line, "a node's label is empty; a link needs a source and a target");
  refuse(line, fmt::format("the label {} is longer than the limit of {} bytes", excerpt(label),
                           max_label_bytes));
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
  const std::size_t limit = std::min(max_nodes, 1'000'000 + bytes_);
  if (nodes <= limit) return;
  refuse(line, fmt::format("it declares {} nodes, and the limit for a file of its size is {}; "
                           "check that line, and that the file is whole",
                           nodes, limit));
}

void NetworkBuilder::reserve(std::size_t links) {
  links = std::min(links, bytes_ / 4 + 1);
  reserve_large(links_, links);
  reserve_large(lines_, links);
  reserve_large(ways_, links);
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
    if (links_.size() > max_links || labels_.texts() > max_nodes) {
      refuse(line, fmt::format("the limit is {} nodes and {} links", max_nodes, max_links));
    }
  }
  links_.push_back({link.source, link.target, link.weight + 0.0});  // -0 becomes 0.
  constexpr std::size_t last_line = std::numeric_limits<std::uint32_t>::max();
  lines_.push_back(static_cast<std::uint32_t>(std::min(line, last_line)));
  ways_.push_back(way);
}

void NetworkBuilder::add_time(double time, std::size_t line) {
  if (!(std::abs(time) <= 1e100)) {
    refuse(line, fmt::format("the time is {}; it must lie between -1e100 and 1e100", time));
  }
  std::vector<double>& times = loaded_.network.times;
  if (times.empty()) reserve_large(times, links_.capacity());
  times.push_back(time + 0.0);
}

void NetworkBuilder::add_reverses() {
  std::vector<double>& times = loaded_.network.times;
  for (std::size_t i = 0; i < ways_.size(); ++i) {
    if (ways_[i] == Way::one || links_[i].source == links_[i].target) continue;
    links_.push_back(reversed(links_[i]));
    lines_.push_back(lines_[i]);
    if (!times.empty()) times.push_back(times[i]);
  }
}

void NetworkBuilder::settle_direction() {
  std::replace(ways_.begin(), ways_.end(), Way::unsaid, default_way_);
  const auto one_way = static_cast<std::size_t>(std::count(ways_.begin(), ways_.end(), Way::one));
  const bool mixed = one_way > 0 && one_way < ways_.size();
  const bool said =
      ways_.empty() ? default_way_ != Way::unsaid : one_way > 0 || ways_.front() != Way::unsaid;
  const bool said_directed = ways_.empty() ? default_way_ == Way::one : one_way > 0;
  const bool directed = loaded_.network.directed = options_.directed.value_or(said_directed);
  std::string& reason = loaded_.reading.direction_reason;
  if (!mixed && !ways_.empty() && ways_.front() != default_way_ &&
      (reason.empty() || default_way_ != Way::unsaid)) {
    reason = "each link says so";
  }
  if (directed && (mixed || (matrix_ && !said_directed))) add_reverses();
  if (directed && mixed) {
    reason = "some links are directed";
    notice(fmt::format("the file mixes directed links with {}, which run both ways",
                       counted(ways_.size() - one_way, "undirected link")));
  }
  if (options_.directed) {
    if (said && directed != said_directed && !matrix_) {
      notice(fmt::format("network.directed = {} overrules the file, whose links are {}directed",
                         directed, directed ? "un" : ""));
    }
    reason = "network.directed says so";
  } else if (!said) {
    reason = "assumed, as nothing says otherwise";
    if (loaded_.reading.format != "links") {
      notice(
          "the file does not say whether links have a direction, so each runs both ways; "
          "network.directed = true makes the source infect the target only");
    }
  }
}

void NetworkBuilder::refuse_conflict(const Link& kept) const {
  const Network& network = loaded_.network;
  const auto matches = [&](const Link& link) {
    return same_ends(network.directed ? link : lesser_first(link), kept);
  };
  const auto first = std::find_if(links_.begin(), links_.end(), matches);
  const auto second = std::find_if(first, links_.end(), [&](const Link& link) {
    return matches(link) && link.weight != first->weight;
  });
  const auto line_of = [&](auto link) {
    return lines_[static_cast<std::size_t>(link - links_.begin())];
  };
  std::string remedy = same_ends(*first, *second)
                           ? "remove one"
                           : "set network.directed = true if each direction has its own weight";
  remedy += R"(, or set network.duplicates to "sum", "max", "min" or "mean")";
  if (loaded_.reading.format == "edge-list") {
    remedy += R"(; if the rows are contacts, name their "time" in network.columns)";
  }
  refuse(
      line_of(second),
      fmt::format("the link between {} and {} has weight {} here but {} at {}; {}",
                  excerpt(network.labels[second->source]), excerpt(network.labels[second->target]),
                  second->weight, first->weight, location(line_of(first)), remedy));
}

void NetworkBuilder::merge_repeats() {
  Network& network = loaded_.network;
  const std::string& rule = options_.duplicates;
  const bool combining = !rule.empty() && rule != "same";
  std::vector<Link> links = sorted_links(links_, network.labels.size(), network.directed);
  std::size_t kept = 0;
  for (std::size_t first = 0, end = 0; first < links.size(); first = end) {
    while (end < links.size() && same_ends(links[end], links[first])) ++end;
    Link link = links[first];
    if (combining) {
      link.weight = combine_weights(std::span(links).subspan(first, end - first), rule);
      if (!std::isfinite(link.weight)) refuse(0, "the sum of a link's weights is too large");
    } else if (link.weight != links[end - 1].weight) {
      refuse_conflict(link);
    }
    links[kept++] = link;
  }
  const std::size_t merged = loaded_.reading.merged = links.size() - kept;
  links_ = std::vector<Link>();
  links.resize(kept);
  if (merged > kept / 8) links.shrink_to_fit();
  network.links = std::move(links);
  if (rule == "sum") network.weighted = true;
  if (merged == 0) return;
  notice(fmt::format("merged {} that repeated another{}; {}", counted(merged, "link"),
                     network.directed ? "" : " in either direction",
                     combining ? fmt::format("each weight is the {} of those listed", rule)
                               : R"(network.duplicates = "sum" would add them up as weights)"));
}

void NetworkBuilder::fold_symmetric_matrix() {
  Network& network = loaded_.network;
  const auto has_mirror = [&network](const Link& link) {
    return std::binary_search(network.links.begin(), network.links.end(), reversed(link),
                              link_less);
  };
  if (std::all_of(network.links.begin(), network.links.end(), has_mirror)) {
    std::erase_if(network.links, [](const Link& link) { return link.source > link.target; });
    network.directed = false;
    loaded_.reading.direction_reason = "the matrix is symmetric";
    return;
  }
  const auto rises = [](const Link& link) { return link.source < link.target; };
  const auto falls = [](const Link& link) { return link.source > link.target; };
  if (std::none_of(network.links.begin(), network.links.end(), rises) ||
      std::none_of(network.links.begin(), network.links.end(), falls)) {
    notice(
        "the matrix is triangular; if it is half of a symmetric one, set network.directed = false");
  }
  if (!options_.transpose) {
    notice(
        "the matrix is asymmetric, and each row infects its columns; network.transpose = true "
        "reads the paper's w_ij, in which j infects i");
  }
}

void NetworkBuilder::note_repeated_contacts() {
  const Network& network = loaded_.network;
  std::size_t repeats = 0;
  for (std::size_t i = 1; i < network.links.size(); ++i) {
    if (network.times[i] == network.times[i - 1] &&
        same_ends(network.links[i], network.links[i - 1])) {
      ++repeats;
    }
  }
  if (repeats > 0) {
    notice(fmt::format(
        "kept {} with the pair and time of another, each a further chance of infection{}",
        counted(repeats, "contact"),
        network.directed ? ""
                         : "; if contacts are listed from both ends, set network.directed = true"));
  }
  if (!is_one_of(options_.duplicates, {"", "same"})) {
    notice("network.duplicates has no effect on a temporal network");
  }
}

LoadedNetwork NetworkBuilder::finish() {
  Network& network = loaded_.network;
  loaded_.reading.records = links_.size();
  network.labels = labels_.finish(links_);
  if (network.labels.empty()) refuse(0, "there are no nodes or links in it; a network needs some");
  if (network.labels.size() > max_nodes) refuse(0, fmt::format("the limit is {} nodes", max_nodes));
  for (const std::string& label : network.labels) {
    if (!is_utf8(label)) refuse(0, fmt::format("the label {} is not valid UTF-8", excerpt(label)));
  }
  monitor_.poll();
  if (options_.transpose) std::transform(links_.begin(), links_.end(), links_.begin(), reversed);
  settle_direction();
  if (network.temporal()) {
    network.links = std::move(links_);
    sort_contacts(network);
    note_repeated_contacts();
  } else {
    merge_repeats();
    if (matrix_ && network.directed && !options_.directed) fold_symmetric_matrix();
  }
  if (options_.transpose && !network.directed) {
    notice("network.transpose has no effect on an undirected network");
  }
  note_oddities(loaded_);
  return std::move(loaded_);
}

}  // namespace transnn::files
