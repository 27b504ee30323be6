// Which way a network's links run, and what becomes of those that are listed again.
#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <tuple>

#include "base/messages.hpp"
#include "base/mix.hpp"
#include "network/builder.hpp"
#include "network/links.hpp"

namespace transnn::files {
namespace {

// The weights ascend, so that a sum does not depend on the order of the rows.
double combine_weights(std::span<const Link> repeats, std::string_view rule) {
  if (rule == "min") return repeats.front().weight;
  if (rule == "max" || rule == "same") return repeats.back().weight;
  double sum = 0;
  for (const Link& link : repeats) sum += link.weight;
  if (!std::isfinite(sum)) throw InputError("the sum of a link's weights is too large");
  return rule == "sum" ? sum : sum / static_cast<double>(repeats.size());
}

}  // namespace

void NetworkBuilder::add_reverses() {
  std::vector<double>& times = loaded_.network.times;
  std::vector<double>& ends = loaded_.network.ends;
  for (std::size_t i = 0; i < ways_.size(); ++i) {
    if (ways_[i] == Way::one || links_[i].source == links_[i].target) continue;
    links_.push_back(reversed(links_[i]));
    lines_.push_back(lines_[i]);
    if (!layers_.empty()) layers_.push_back(layers_[i]);
    if (!times.empty()) times.push_back(times[i]);
    if (!ends.empty()) ends.push_back(ends[i]);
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
  std::vector<Remedy> remedies{
      {{{"network.duplicates", R"("sum")"}}, "to add the weights"},
      {{{"network.duplicates", R"("max")"}}, R"(to keep the largest; "min" and "mean" serve too)"}};
  std::vector<Link> arcs = sorted_links(links_, network.labels.size(), true);
  const auto conflicts = [](const Link& a, const Link& b) {
    return same_ends(a, b) && a.weight != b.weight;
  };
  if (std::ranges::adjacent_find(arcs, conflicts) == arcs.end()) {
    remedies.insert(remedies.begin(),
                    {{{"network.directed", "true"}}, "if each direction has its own weight"});
  }
  if (loaded_.reading.format == "edge-list") {
    remedies.push_back(advice(R"(name their "time" in network.columns if the rows are contacts)"));
  }
  refuse(
      line_of(second),
      fmt::format("the link between {} and {} has weight {} here but {} at {}",
                  excerpt(network.labels[second->source]), excerpt(network.labels[second->target]),
                  second->weight, first->weight, location(line_of(first))),
      std::move(remedies));
}

void NetworkBuilder::merge_repeats() {
  Network& network = loaded_.network;
  const std::string& rule = options_.duplicates;
  const bool combining = !is_one_of(rule, {"", "same", "keep"});
  std::vector<Link> links = sorted_links(links_, network.labels.size(), network.directed);
  std::size_t kept = 0;
  for (std::size_t first = 0, end = 0; first < links.size(); first = end) {
    while (end < links.size() && same_ends(links[end], links[first])) ++end;
    Link link = links[first];
    if (combining) {
      link.weight = combine_weights(std::span(links).subspan(first, end - first), rule);
    } else if (link.weight != links[end - 1].weight) {
      refuse_conflict(link);
    }
    links[kept++] = link;
  }
  const std::size_t merged = loaded_.reading.merged = links.size() - kept;
  links_ = std::vector<Link>();
  links.resize(kept);
  // Zeros count in a mean or a minimum, and are dropped only now.
  if (combining && !verbatim_ && std::any_of(links.begin(), links.end(), is_no_link)) {
    notice(fmt::format("dropped {} whose weight comes to 0",
                       counted(std::erase_if(links, is_no_link), "link")));
  }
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
  const bool triangular =
      std::ranges::none_of(network.links, rises) || std::ranges::none_of(network.links, falls);
  // Matrix Market has a word for half a symmetric matrix, so its "general" is no half.
  if (triangular && loaded_.reading.format != "matrix-market" && !options_.transpose) {
    refuse(0, "the matrix is triangular, so it may be half of a symmetric one",
           {{{{"network.directed", "false"}}, "if each link runs both ways"},
            {{{"network.directed", "true"}}, "if each row infects its columns only"}});
  }
  if (!options_.transpose) {
    notice(
        "the matrix is asymmetric, and each row infects its columns; network.transpose = true "
        "reads the paper's w_ij, in which j infects i");
  }
}

void NetworkBuilder::refuse_mirrored_contacts() const {
  const Network& network = loaded_.network;
  if (network.directed || !options_.duplicates.empty()) return;
  // About a thousand contacts are looked at, chosen by a hash that both of their listings share.
  const std::uint64_t every = std::bit_ceil(links_.size() / 1024 + 1);
  std::map<std::tuple<Node, Node, double>, unsigned> sides;
  for (std::size_t i = 0; i < links_.size(); ++i) {
    const Link link = lesser_first(links_[i]);
    const std::uint64_t pair = std::uint64_t{link.source} << 32 | link.target;
    if ((mix(pair + std::bit_cast<std::uint64_t>(network.times[i])) & (every - 1)) != 0) continue;
    sides[{link.source, link.target, network.times[i]}] |= link == links_[i] ? 1U : 2U;
  }
  const auto mirrored =
      std::ranges::count_if(sides, [](const auto& seen) { return seen.second == 3; });
  if (2 * mirrored <= std::ssize(sides)) return;
  refuse(0, "most contacts are listed from both ends, and each would count twice",
         {{{{"network.duplicates", R"("max")"}}, "to count each once"},
          {{{"network.directed", "true"}}, "if each row acts one way"},
          {{{"network.duplicates", R"("keep")"}}, "if each row is a further chance of infection"}});
}

void NetworkBuilder::merge_contacts() {
  Network& network = loaded_.network;
  std::vector<Link>& links = network.links;
  const std::string& rule = options_.duplicates;
  const auto repeats = [&](std::size_t a, std::size_t b) {
    return network.times[a] == network.times[b] && same_ends(links[a], links[b]);
  };
  if (is_one_of(rule, {"", "keep"})) {
    std::size_t count = 0;
    for (std::size_t i = 1; i < links.size() && rule.empty(); ++i)
      count += repeats(i, i - 1) ? 1U : 0U;
    if (count == 0) return;
    return notice(
        fmt::format("kept {} with the pair and time of another, each a further chance of "
                    "infection; network.duplicates can merge them",
                    counted(count, "contact")));
  }
  const bool lasting = !network.ends.empty();
  std::size_t kept = 0;
  for (std::size_t first = 0, end = 0; first < links.size(); first = end) {
    std::map<double, std::vector<Link>> by_end;
    for (; end < links.size() && repeats(end, first); ++end) {
      by_end[lasting ? network.ends[end] : 0].push_back(links[end]);
    }
    const double time = network.times[first];
    for (const auto& [until, same] : by_end) {
      if (rule == "same" && same.front().weight != same.back().weight) {
        refuse(0,
               fmt::format("the contact between {} and {} at time {} has the weights {} and {}",
                           excerpt(network.labels[same[0].source]),
                           excerpt(network.labels[same[0].target]), time, same.front().weight,
                           same.back().weight),
               {{{{"network.duplicates", R"("max")"}}, "to keep the largest"}});
      }
      links[kept] = {same[0].source, same[0].target, combine_weights(same, rule)};
      if (lasting) network.ends[kept] = until;
      network.times[kept++] = time;
    }
  }
  loaded_.reading.merged = links.size() - kept;
  links.resize(kept);
  network.times.resize(kept);
  if (lasting) network.ends.resize(kept);
  if (lasting) sort_contacts(network);
  if (rule == "sum") network.weighted = true;
}

}  // namespace transnn::files
