// Files that give each node with its neighbours: adjacency lists, Cytoscape's SIF, LGL, and
// NetworkX's multiline adjacency lists. NCOL is a list whose weights may be left out.
#include "formats/tables/node_rows.hpp"

#include <set>

#include "base/messages.hpp"
#include "formats/tables/edge_list.hpp"
#include "formats/tables/rows.hpp"

namespace transnn::files {
namespace {

void add_weighted(std::string_view source, std::string_view target,
                  std::optional<std::string_view> weight, std::size_t line,
                  NetworkBuilder& builder) {
  const std::optional<double> value = weight ? parse_number(*weight) : 1;
  if (!value) {
    builder.refuse(
        line, fmt::format("the weight is {}; it must be a number", excerpt(weight.value_or(""))));
  }
  weight ? builder.set_weighted(true) : builder.lacks_weight(source, target, line);
  builder.add_link(source, target, *value, line, Way::unsaid);
}

void read_adjacency_list(Rows rows, NetworkBuilder& builder) {
  const bool packed = has_packed_neighbours(rows.sample());
  Remarks remarks(builder);
  const Rows::CommentHandler on_comment = std::ref(remarks);
  while (rows.next(on_comment)) {
    const std::vector<std::string_view> nodes = adjacency_cells(rows.cells(), packed);
    builder.node(nodes[0], rows.line());
    for (const std::string_view neighbour : std::span(nodes).subspan(1)) {
      if (neighbour.empty() || neighbour == "NA") {
        builder.add_no_link(rows.line());
      } else {
        builder.add_link(nodes[0], neighbour, 1, rows.line(), Way::unsaid);
      }
    }
  }
  remarks.finish(builder.records() + builder.no_links());
}

void read_sif(Rows rows, NetworkBuilder& builder) {
  while (rows.next()) {
    builder.node(rows.at(0), rows.line());
    if (rows.cells().size() == 1) continue;
    if (rows.cells().size() == 2)
      rows.refuse_width(3, "write a node, a kind of link and its targets");
    const std::string_view kind = rows.at(1);

    const Way way = kind == "->"                     ? Way::one
                    : is_one_of(kind, {"--", "<->"}) ? Way::both
                                                     : Way::unsaid;
    for (const std::string_view target : rows.cells().subspan(2)) {
      builder.add_link(rows.at(0), target, 1, rows.line(), way);
    }
  }
}

void read_lgl(std::string_view text, NetworkBuilder& builder) {
  std::string_view source;
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = trim(take_line(text));
    if (line.empty()) continue;
    const bool heads = take_one_of(line, "#");
    const std::string_view label = take_word(line);
    const std::string_view weight = take_word(line);
    if (!line.empty() || (heads ? !weight.empty() : source.empty())) {
      builder.refuse(number,
                     R"(in an LGL file, "# node" is followed by a line for each neighbour, with )"
                     "its name and perhaps a weight; correct this line");
    }
    if (heads) {
      builder.node(source = label, number);
    } else {
      add_weighted(source, label, weight.empty() ? std::nullopt : std::optional(weight), number,
                   builder);
    }
  }
}

void read_multiline(Rows rows, NetworkBuilder& builder) {
  std::vector<std::string> skipped;
  while (rows.next()) {
    const std::string source(rows.at(0));
    const std::optional<std::uint64_t> count = parse_digits(rows.at(1));
    if (!count || rows.cells().size() != 2)
      rows.refuse("expected a node and its number of neighbours");
    builder.node(source, rows.line());
    for (std::uint64_t i = 0; i < *count; ++i) {
      if (!rows.next()) {
        rows.refuse(
            fmt::format("the file ends after {} of the {} neighbours of {}; it may be cut short", i,
                        *count, excerpt(source)));
      }
      std::string_view rest = rows.at(1);
      if (rows.cells().size() > 2 || !(rest.empty() || rest.starts_with('{'))) {
        rows.refuse("expected a neighbour, and perhaps a dictionary of the link's attributes");
      }
      add_weighted(source, rows.at(0), find_entry(rest, "weight"), rows.line(), builder);
      while (const auto entry = take_entry(rest)) {
        if (entry->first == "weight" || skipped.size() > 8) continue;
        if (std::ranges::count(skipped, entry->first) == 0) skipped.emplace_back(entry->first);
      }
    }
  }
  if (!skipped.empty()) {
    builder.notice(fmt::format("skipped the links' {}; an edge list can give a link a time",
                               excerpts(skipped)));
  }
}

}  // namespace

std::vector<std::string_view> adjacency_cells(std::span<const std::string_view> cells,
                                              bool packed) {
  std::vector<std::string_view> nodes(cells.begin(), cells.end());
  if (const std::size_t colon = nodes[0].find(": "); colon != npos && colon > 0) {
    nodes.insert(nodes.begin() + 1, trim(nodes[0].substr(colon + 2)));
    nodes[0] = trim(nodes[0].substr(0, colon));
  } else if (nodes[0].size() > 1 && nodes[0].ends_with(':')) {
    nodes[0].remove_suffix(1);
  } else if (nodes.size() > 1 && is_one_of(nodes[1], {":", "->"})) {
    nodes.erase(nodes.begin() + 1);
  }
  if (!packed || nodes.size() != 2) return nodes;
  std::string_view list = nodes.back();
  nodes.pop_back();
  while (!list.empty()) {
    std::string_view part = list.substr(0, list.find_first_of(",;|"));
    list.remove_prefix(std::min(list.size(), part.size() + 1));
    while (take_one_of(part, " ['")) {
    }
    part = part.substr(0, part.find_last_not_of(" ]'") + 1);
    if (!part.empty()) nodes.push_back(part);
  }
  return nodes;
}

bool has_packed_neighbours(std::span<const Row> sample) {
  const auto is_mark = [](char c) { return c == ',' || c == ';' || c == '|'; };
  std::set<std::string_view> heads;
  for (const Row& row : sample) {
    if (row.cells.size() > 2 || std::ranges::any_of(row.at(0), is_mark) ||
        !heads.insert(row.at(0)).second)
      return false;
  }
  // A name such as "Lee, Ann" has one mark, and its parts are no nodes.
  return std::ranges::any_of(sample, [&](const Row& row) {
    const std::string_view cell = row.at(1);
    const auto marks = std::ranges::count_if(cell, is_mark);
    return marks > 1 || (marks == 1 && heads.contains(cell.substr(0, cell.find_first_of(",;|"))));
  });
}

void read_neighbours(const Rows& rows, std::string_view format, NetworkBuilder& builder) {
  builder.reading().format = format;
  if (format == "sif") return read_sif(rows, builder);
  if (format == "lgl") return read_lgl(rows.rest(), builder);
  if (format == "multiline-adjacency-list") return read_multiline(rows, builder);
  if (format == "ncol") {
    builder.reading().columns_reason = "as NCOL orders them";
    return read_list({.rows = rows, .body = rows, .heading = {.width = 3}},
                     {Role::source, Role::target, Role::weight}, builder);
  }
  read_adjacency_list(rows, builder);
}

}  // namespace transnn::files
