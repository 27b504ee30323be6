// The other columns of a list of nodes.
#include "base/messages.hpp"
#include "formats/node_files/node_list.hpp"
#include "network/descriptions.hpp"

namespace transnn::files {
namespace {

// The names in the row above the first node, or in a comment there that is as wide as the rows.
std::vector<std::string> header_names(Rows& rows, const NodeColumns& layout, std::size_t width) {
  std::vector<std::string> names;
  if (layout.heading > 0) {
    rows.skip(layout.heading);
    names.assign(rows.cells().begin(), rows.cells().end());
    // R leaves out the name of the rows' names.
    if (layout.first == 0 && rows.width() + 1 == width && !names_nodes(names[0])) {
      names.emplace(names.begin());
    }
    return names;
  }
  Rows(rows).next([&](std::string_view comment, std::size_t /*line*/) {
    comment = trim(comment.substr(std::min(comment.size(), comment.find_first_not_of("#%"))));
    if (comment.empty() || contains(comment, "\"")) return;
    const std::vector<Row> row = Rows(comment, rows.name(), rows.dialect()).sample();
    const bool fits = !row.empty() && row[0].width == width && names_nodes(row[0].at(layout.first));
    if (fits) names = row[0].cells;
  });
  return names;
}

// A name for each column, from network.attributes. That may name the labels' columns too.
std::vector<std::string> stated_names(std::vector<std::string> names, const NodeColumns& layout,
                                      std::size_t width, std::string_view file) {
  const std::size_t others = width - std::min(width, layout.count);
  if (names.size() > others && (names.size() != width || others == 0)) {
    throw InputError(Refusal{
        .key = "network.attributes",
        .problem = fmt::format("network.attributes has {}, but {} has {} beside its labels",
                               counted(names.size(), "name"), file, counted(others, "column"))});
  }
  if (names.size() <= others && layout.first <= names.size()) {
    names.insert(names.begin() + static_cast<std::ptrdiff_t>(layout.first), layout.count, "");
  }
  std::ranges::replace(names, std::string("-"), std::string());
  return names;
}

}  // namespace

void add_list_attributes(Network& network, Rows rows, const NodeColumns& layout,
                         std::vector<Node> nodes, const ReadOptions& options) {
  Rows body = rows;
  body.skip(layout.heading);
  std::size_t width = 0;
  for (const Row& row : body.sample()) width = std::max(width, row.cells.size());
  std::vector<std::string> names = header_names(rows, layout, width);
  const std::size_t expected = names.empty() ? width : names.size();
  if (!options.attributes.empty()) {
    names = stated_names(options.attributes, layout, expected, rows.name());
  }
  Descriptions descriptions;
  descriptions.nodes = std::move(nodes);
  std::vector<std::pair<std::size_t, std::size_t>> columns;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const bool is_label = column >= layout.first && column < layout.first + layout.count;
    if (is_label || names[column].empty()) continue;
    const std::size_t place = descriptions.column(names[column]);
    if (place < columns.size()) {
      descriptions.set_fault(place,
                             fmt::format("several columns of {} have that name", rows.name()));
    } else {
      columns.emplace_back(column, place);
    }
  }
  const Dialect& dialect = rows.dialect();
  bool is_even = true;
  for (std::size_t row = 0; !columns.empty() && row < descriptions.nodes.size() && rows.next();
       ++row) {
    // Where spaces part the cells, a missing one shifts the rest, as a separator within one does.
    const std::size_t cells = rows.cells().size();
    const bool shifts =
        cells > expected || (dialect.separator == ' ' && cells < expected && cells > layout.count);
    for (const auto& [column, place] : columns) {
      std::string cell(rows.at(column));
      if (dialect.decimal_comma && dialect.number(cell)) std::ranges::replace(cell, ',', '.');
      descriptions.set(place, row, cell);
      if (!shifts || !is_even) continue;
      descriptions.set_fault(place, fmt::format("{}:{} has {} where {} are expected", rows.name(),
                                                rows.line(), counted(cells, "cell"), expected));
    }
    is_even = is_even && !shifts;
  }
  descriptions.move_to(network, rows.name());
}

}  // namespace transnn::files
