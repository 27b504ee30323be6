// The signatures of the formats that give each node with its neighbours.
#include <set>

#include "formats/layout/layout.hpp"

namespace transnn::files {
namespace {

using LabelSet = std::set<std::string_view>;

std::vector<std::string_view> nodes_in(const Row& row) {
  const std::vector<std::string_view> cells(row.cells.begin(), row.cells.end());
  std::vector<std::string_view> nodes = adjacency_cells(cells, false);
  std::erase_if(nodes, is_missing);
  return nodes;
}

// Each node and count is followed by so many neighbours, each with a dictionary.
bool is_multiline(std::span<const Row> sample) {
  std::uint64_t left = 0;
  bool any = false;
  for (const Row& row : sample) {
    const std::optional<std::uint64_t> count = parse_digits(row.at(1));
    if (row.cells.size() != 2 || (left > 0 ? !row.at(1).starts_with('{') : !count)) return false;
    any = any || left > 0;
    left = left > 0 ? left - 1 : count.value_or(0);
  }
  return any;
}

// Each "# node" is followed by lines of one neighbour, and those are no links of a list.
bool is_lgl(std::string_view text) {
  LabelSet heads;
  LabelSet neighbours;
  bool linkless = false;
  for (std::size_t lines = 0; lines < 2000 && !text.empty(); ++lines) {
    std::string_view line = trim(take_line(text));
    if (line.empty()) continue;
    const bool head = take_one_of(line, "#");
    const std::string_view label = take_word(line);
    const std::string_view weight = take_word(line);
    if (label.empty() || !line.empty() || (!head && heads.empty()) ||
        label.find_first_of(",;|") != npos ||
        (!weight.empty() && (head || !parse_number(weight)))) {
      return false;
    }
    (head ? heads : neighbours).insert(label);
    linkless = linkless || (!head && !parse_digits(weight));
  }
  return linkless ||
         std::ranges::any_of(heads, [&](auto head) { return neighbours.contains(head); });
}

bool is_sif_row(const Row& row) {
  return row.cells.size() == 1 ||
         (row.cells.size() > 2 &&
          is_one_of(row.at(1), {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "->", "--", "<->",
                                "interacts", "interacts with", "interacts_with"}));
}

// One row of another length may be a fault in a list, but three lengths are not. Words that end a
// list's rows vary in number too, so some must be nodes.
bool shows_neighbours(std::span<const Row> sample) {
  std::set<std::size_t> widths;
  LabelSet heads;
  LabelSet ends;
  std::vector<std::string_view> further;
  std::vector<std::string_view> seconds;
  for (const Row& row : sample) {
    const std::vector<std::string_view> nodes = nodes_in(row);
    widths.insert(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (i == 0) heads.insert(nodes[i]);
      if (i < 2) ends.insert(nodes[i]);
      if (i > 0) (i == 1 ? seconds : further).push_back(nodes[i]);
    }
  }
  const auto has_row = [&](std::string_view node) { return heads.contains(node); };
  const auto known = std::ranges::count_if(further, [&](auto node) { return ends.contains(node); });
  const bool closed =
      std::ranges::all_of(seconds, has_row) && std::ranges::all_of(further, has_row);
  if (further.empty() || widths.size() < 2) return false;
  if (closed && (widths.contains(1) || !parse_digits(further[0]))) return true;
  return widths.size() > 2 && (parse_digits(further[0]) || 5 * known >= std::ssize(further));
}

}  // namespace

bool may_be_adjacency_list(std::span<const Row> rows, const Dialect& dialect) {
  LabelSet heads;
  std::set<Content> contents;
  for (const Row& row : rows) {
    const std::vector<std::string_view> nodes = nodes_in(row);
    if (nodes.empty() || !heads.insert(nodes[0]).second) return false;
    for (const std::string_view node : nodes) contents.insert(content_of(node, dialect));
  }
  return contents == std::set{Content::whole} || contents == std::set{Content::text};
}

std::string_view find_neighbour_format(const Rows& rows, std::string_view file) {
  const std::string name = lower(file.substr(file.rfind('/') + 1)) + '.';
  const std::vector<Row> sample = rows.sample();
  if (is_multiline(sample)) return "multiline-adjacency-list";
  for (const auto& [ending, format] : {std::pair{".sif.", "sif"},
                                       {".lgl.", "lgl"},
                                       {".ncol.", "ncol"},
                                       {".adjlist.", "adjacency-list"}}) {
    if (contains(name, ending)) return format;
  }
  // NetworkX begins with the command, and then "# GMT" and the time.
  std::string_view text = rows.rest();
  if (take_line(text).starts_with('#') && text.starts_with("# GMT ")) return "adjacency-list";
  if (is_lgl(rows.rest())) return "lgl";
  const auto has_several = [](const Row& row) { return row.cells.size() > 1; };
  if (std::ranges::none_of(sample, has_several)) return "";
  const auto has_colon = [](const Row& row) {
    return row.at(0).ends_with(':') || contains(row.at(0), ": ");
  };
  if (std::ranges::all_of(sample, is_sif_row)) return "sif";
  const bool colons = rows.dialect().separator != '\t' && std::ranges::all_of(sample, has_colon);
  // Under a header, rows of other lengths are faults, or have empty last cells.
  const bool shown =
      (colons || shows_neighbours(sample)) && may_be_adjacency_list(sample, rows.dialect());
  return shown && !is_list_header(sample[0].cells) && !starts_with_header(rows) ? "adjacency-list"
                                                                                : "";
}

}  // namespace transnn::files
