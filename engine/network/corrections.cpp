// What is done to the records of every format, once all are read: labels are tidied, what is no
// link is dropped, and a result that nobody can have meant is refused.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/messages.hpp"
#include "network/builder.hpp"
#include "network/links.hpp"
#include "text/dates.hpp"
#include "text/row_splitter.hpp"

namespace transnn::files {
namespace {

bool is_long_number(std::string_view label) { return label.find_first_of(".+e", 1) != npos; }

// "7" for "7.0", "7e+00" or "7.000000e+00"; none for any label that is not a whole number so
// written.
std::optional<std::string> short_number(std::string_view label) {
  const std::optional<double> number = is_long_number(label) ? parse_number(label) : std::nullopt;
  if (!number || *number != std::floor(*number) || !(std::abs(*number) < 0x1p53)) return {};
  return fmt::format("{:.0f}", *number + 0.0);
}

bool is_integer(std::string_view label) {
  return parse_digits(label.substr(label.starts_with('-') ? 1 : 0)).has_value();
}

bool marks_nobody(std::string_view label) {
  return is_spreadsheet_error(label) ||
         is_one_of(label, {"NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N",
                           "?", "-", ".", "unknown", "Unknown", "UNKNOWN"});
}

// The marks of a missing value, and up to three negative numbers among labels that are otherwise
// whole.
std::vector<Node> odd_labels(std::span<const std::string> labels) {
  std::vector<Node> marks;
  std::vector<Node> odd;
  bool numbers = true;
  for (Node node = 0; node < labels.size(); ++node) {
    const std::string& label = labels[node];
    if (parse_digits(label)) continue;
    if (label.size() <= 7 && marks_nobody(label)) marks.push_back(node);
    numbers = numbers && odd.size() < 3 && (is_integer(label) || is_not_available(label));
    if (numbers) odd.push_back(node);
  }
  return numbers && odd.size() < labels.size() ? odd : marks;
}

bool has_only_self_loops(std::span<const Link> links) {
  return !links.empty() && std::all_of(links.begin(), links.end(),
                                       [](const Link& link) { return link.source == link.target; });
}

// A label such as "(1" or "2]", if a quarter of them are so: pieces of a program's printed lists.
std::optional<std::string_view> common_fragment(std::span<const std::string> labels) {
  const auto is_fragment = [](std::string_view label) {
    const bool opens = label.find_first_of("([") != npos;
    const bool closes = label.find_first_of(")]") != npos;
    return opens != closes;
  };
  const auto count = std::ranges::count_if(labels, is_fragment);
  if (count < 2 || 4 * count < std::ssize(labels)) return std::nullopt;
  return *std::ranges::find_if(labels, is_fragment);
}

bool are_packed_dates(std::span<const double> times) {
  return !times.empty() && std::all_of(times.begin(), times.end(), [](double time) {
    return std::isinf(time) || unpack_date(time);
  });
}

}  // namespace

std::string unescape_label(std::string_view text) {
  std::string label;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto code = text[i] == '%' ? parse_digits(text.substr(i + 1, 3)) : std::nullopt;
    label += code ? static_cast<char>(*code) : text[i];
    if (code) i += 3;
  }
  return label;
}

bool needs_verbatim(const Network& network) {
  const auto is_odd = [](const std::string& label) { return short_number(label).has_value(); };
  return std::ranges::any_of(network.labels, is_odd) || !odd_labels(network.labels).empty() ||
         has_only_self_loops(network.links) ||
         std::any_of(network.links.begin(), network.links.end(), is_no_link) ||
         are_packed_dates(network.times) || common_fragment(network.labels);
}

template <typename Test>
std::size_t NetworkBuilder::erase_links(const Test& is_unwanted) {
  const std::size_t count = links_.size();
  const auto erase_beside_links = [&](auto& values) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!is_unwanted(links_[i])) values[kept++] = values[i];
    }
    values.resize(kept);
  };
  erase_beside_links(lines_);
  erase_beside_links(ways_);
  erase_beside_links(layers_);
  erase_beside_links(loaded_.network.times);
  erase_beside_links(loaded_.network.ends);
  erase_beside_links(links_);
  return count - links_.size();
}

// `labels` has a new one for each node. Equal ones become one node, and an empty one none.
void NetworkBuilder::relabel(std::vector<std::string> labels) {
  std::vector<Node> order(labels.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&labels](Node a, Node b) { return label_less(labels[a], labels[b]); });
  std::vector<std::string>& kept = loaded_.network.labels;
  kept.clear();
  std::vector<Node> places(labels.size(), no_group);
  for (const Node node : order) {
    if (labels[node].empty()) continue;
    if (kept.empty() || kept.back() != labels[node]) kept.push_back(std::move(labels[node]));
    places[node] = static_cast<Node>(kept.size() - 1);
  }
  for (Link& link : links_) link = {places[link.source], places[link.target], link.weight};
  for (Node& node : descriptions_.nodes) node = node == no_group ? node : places[node];
}

// A program that guards formulas guards every one, so a file with both '=x and =x guards none.
void NetworkBuilder::unescape_labels() {
  const std::vector<std::string>& labels = loaded_.network.labels;
  const auto is_escaped = [](std::string_view label) {
    return label.starts_with('\'') && resembles_formula(label);
  };
  bool any = false;
  for (const std::string_view label : labels) {
    if (!is_escaped(label)) continue;
    any = true;
    if (is_escaped(label.substr(1)) || !find_node(labels, label.substr(1))) continue;
    return notice(fmt::format("{} and {} are different nodes, so every label keeps its apostrophe",
                              excerpt(label), excerpt(label.substr(1))));
  }
  if (!any) return;
  std::vector<std::string> plain;
  plain.reserve(labels.size());
  for (const std::string& label : labels) plain.push_back(label.substr(is_escaped(label) ? 1 : 0));
  relabel(std::move(plain));
}

// NumPy writes the node 7 as 7.000000e+00, and a data frame as 7.0 in a column that has a gap. R
// writes 100000 as 1e+05, and readr 3000 as 3e3.
void NetworkBuilder::shorten_numbers() {
  const std::vector<std::string>& labels = loaded_.network.labels;
  const auto example = std::find_if(labels.begin(), labels.end(), is_long_number);
  if (example == labels.end()) return;
  std::vector<std::string> shortened;
  bool machine_made = true;
  for (const std::string& label : labels) {
    const std::optional<std::string> number = short_number(label);
    if (!number && !is_integer(label) && !is_not_available(label)) return;
    if (number && label.find_first_of("+e") == npos)
      machine_made = machine_made && label.size() > label.find('.') + 3;
    shortened.push_back(number.value_or(label));
  }
  const auto column_is = [&](Node Link::*end, bool lengthy) {
    return std::all_of(links_.begin(), links_.end(), [&](const Link& link) {
      return is_long_number(labels[link.*end]) == lengthy || is_not_available(labels[link.*end]);
    });
  };
  const bool by_column =
      links_.size() > 1 && ((column_is(&Link::source, false) && column_is(&Link::target, true)) ||
                            (column_is(&Link::source, true) && column_is(&Link::target, false)));
  if (!machine_made && !by_column) return;
  notice(fmt::format("the labels are whole numbers, so {} is the node {}", excerpt(*example),
                     excerpt(shortened[static_cast<std::size_t>(example - labels.begin())])));
  relabel(std::move(shortened));
}

void NetworkBuilder::drop_sentinels() {
  std::vector<std::string> labels = loaded_.network.labels;
  std::vector<std::string> found;
  for (const std::string& sentinel : options_.sentinels.value_or(found)) {
    for (const std::string& form : {sentinel, sentinel + ".0"}) {
      const std::optional<Node> node = find_node(loaded_.network.labels, form);
      if (node && !labels[*node].empty()) found.push_back(std::exchange(labels[*node], ""));
    }
  }
  if (found.empty()) return;
  const std::size_t dropped = erase_links(
      [&](const Link& link) { return labels[link.source].empty() || labels[link.target].empty(); });
  relabel(std::move(labels));
  if (loaded_.network.labels.empty()) refuse(0, "every label is among network.sentinels");
  notice(
      fmt::format("dropped {} with {}, which network.sentinels lists; the other end stays a node",
                  counted(dropped, "link"), excerpts(found)));
}

void NetworkBuilder::refuse_likely_sentinels() const {
  const std::vector<std::string>& labels = loaded_.network.labels;
  std::vector<std::string> found;
  std::size_t line = 0;
  for (const Node node : odd_labels(labels)) {
    const auto sources = std::ranges::count(links_, node, &Link::source);
    const auto targets = std::ranges::count(links_, node, &Link::target);
    // A real node numbered -1 stands on either side, or begins a single row.
    const bool lopsided = targets > 0 ? sources == 0 : sources > 1;
    if (!lopsided && is_integer(labels[node])) continue;
    found.push_back(labels[node]);
    const auto first = std::find_if(links_.begin(), links_.end(), [node](const Link& link) {
      return link.source == node || link.target == node;
    });
    if (line == 0 && first != links_.end())
      line = lines_[static_cast<std::size_t>(first - links_.begin())];
  }
  if (found.empty()) return;
  refuse(line,
         fmt::format(
             "the label {} is ambiguous: it may stand for nobody, and would then be a false hub",
             excerpts(found)),
         {{{{"network.sentinels", toml_list(found)}}, "to drop the rows that name it"},
          {{{"network.sentinels", "[]"}}, "if it is a node"}});
}

void NetworkBuilder::drop_zeros() {
  const bool combining =
      !loaded_.network.temporal() && !is_one_of(options_.duplicates, {"", "same", "keep"});
  const auto zero = std::find_if(links_.begin(), links_.end(), is_no_link);
  if (zero != links_.end() && !combining) {
    const std::size_t line = lines_[static_cast<std::size_t>(zero - links_.begin())];
    first_no_link_ = no_links_ == 0 ? line : std::min(line, first_no_link_);
    no_links_ += erase_links(is_no_link);
  }
  if (no_links_ == 0) return;
  notice(
      fmt::format("read {} with a tie of 0, FALSE, NA or nothing as no link, the first at {}; "
                  "the nodes stay",
                  counted(no_links_, "record"), location(first_no_link_)));
}

void NetworkBuilder::refuse_only_self_loops() const {
  // Self-loops with probabilities are a model of recovery alone.
  const Network& network = loaded_.network;
  const bool rates = network.weighted && network.first_improbable_weight.empty();
  if (rates || !options_.columns.empty() || !options_.named_columns.empty() ||
      !has_only_self_loops(links_))
    return;
  refuse(lines_[0], "every link is a self-loop, so the wrong columns may be taken for its ends",
         {{{{"network.columns", ""}}, "to give each column its role"}});
}

void NetworkBuilder::refuse_fragments() const {
  const std::optional<std::string_view> fragment = common_fragment(loaded_.network.labels);
  if (!fragment || !options_.separator.empty() || loaded_.reading.separator.empty()) return;
  refuse(
      0,
      fmt::format(
          "many labels have half a pair of brackets, as {} has, so the cells may be parted wrongly",
          excerpt(*fragment)),
      {advice("remove the brackets"),
       {{{"network.separator", toml_string(loaded_.reading.separator)}},
        "if the labels are right"}});
}

void NetworkBuilder::correct_records() {
  Network& network = loaded_.network;
  if (!network.ends.empty()) {
    network.ends.insert(network.ends.end(), network.times.begin() + std::ssize(network.ends),
                        network.times.end());
  }
  if (percent_labels_) {
    std::vector<std::string> labels;
    for (const std::string& label : network.labels) labels.push_back(unescape_label(label));
    relabel(std::move(labels));
  }
  if (escaped_labels_) unescape_labels();
  const bool correcting = !verbatim_;
  const bool listed = is_one_of(loaded_.reading.format, {"edge-list", "adjacency-list"});
  if (correcting && (listed || loaded_.reading.format == "matrix")) shorten_numbers();
  if (options_.sentinels) {
    drop_sentinels();
  } else if (correcting && (listed || is_one_of(loaded_.reading.format, {"sif", "ncol"}))) {
    refuse_likely_sentinels();
  }
  if (correcting && listed && no_links_ == 0) refuse_only_self_loops();
  if (correcting && listed) refuse_fragments();
  if (correcting) drop_zeros();
  settle_ends();
}

}  // namespace transnn::files
