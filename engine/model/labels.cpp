#include <algorithm>

#include "base/messages.hpp"
#include "model/probability.hpp"
#include "transnn/network.hpp"

namespace transnn {
namespace {

bool is_digit(char character) { return character >= '0' && character <= '9'; }

// Removes the run of digits that `text` begins with, and returns it without leading zeros.
std::string_view take_number(std::string_view& text) {
  std::size_t end = 0;
  while (end < text.size() && is_digit(text[end])) ++end;
  std::size_t first = 0;
  while (first < end && text[first] == '0') ++first;
  const std::string_view number = text.substr(first, end - first);
  text.remove_prefix(end);
  return number;
}

}  // namespace

bool label_less(std::string_view left, std::string_view right) {
  std::string_view a = left;
  std::string_view b = right;
  while (!a.empty() && !b.empty()) {
    if (is_digit(a[0]) && is_digit(b[0])) {
      const std::string_view x = take_number(a);
      const std::string_view y = take_number(b);
      if (x != y) return x.size() != y.size() ? x.size() < y.size() : x < y;
    } else if (a[0] != b[0]) {
      return static_cast<unsigned char>(a[0]) < static_cast<unsigned char>(b[0]);
    } else {
      a.remove_prefix(1);
      b.remove_prefix(1);
    }
  }
  // Labels that differ only in leading zeros are ordered as bytes.
  return a.empty() && b.empty() ? left < right : a.empty();
}

std::optional<Node> find_node(std::span<const std::string> labels, std::string_view label) {
  const auto found = std::lower_bound(labels.begin(), labels.end(), label, label_less);
  if (found == labels.end() || *found != label) return std::nullopt;
  return static_cast<Node>(found - labels.begin());
}

Node require_node(const Network& network, std::string_view label, std::string_view key) {
  const std::span<const std::string> labels = network.labels;
  if (const std::optional<Node> node = find_node(labels, label)) return *node;
  // A data frame writes whole numbers as 7.0 where their column has a gap.
  if (!label.empty() && std::all_of(label.begin(), label.end(), is_digit)) {
    if (const std::optional<Node> node = find_node(labels, std::string(label) + ".0")) return *node;
  }
  refuse_key(key, fmt::format(
                      "names {}, which is not a node of {}; use one of its {} labels, such as {}{}",
                      files::excerpt(label), network.origin, labels.size(),
                      files::excerpts(labels, 5), files::label_suggestion(label, labels)));
}

}  // namespace transnn
