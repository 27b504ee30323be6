// The exchange format of NIST's Matrix Market, in its coordinate and array forms.
#include "base/messages.hpp"
#include "formats/readers.hpp"
#include "formats/tables/rows.hpp"

namespace transnn::files {
namespace {

// What the banner and the size line say.
struct MarketHeader {
  bool array = false;
  bool pattern = false;
  bool symmetric = false;
  bool skew = false;
  std::uint64_t nodes = 0;
  std::uint64_t entries = 0;

  // An array runs down each column, from the diagonal on if it is symmetric.
  std::uint64_t first_row(std::uint64_t column) const {
    return symmetric ? column : skew ? column + 1 : 1;
  }
};

MarketHeader read_banner(std::string_view text, const NetworkBuilder& builder) {
  text = trim(text);
  const std::string line = with_plain_spaces(lower(take_line(text).substr(0, 200)));
  if (!contains(line, "matrixmarket")) {
    builder.refuse(1,
                   "a Matrix Market file begins with a line such as "
                   "\"%%MatrixMarket matrix coordinate real general\"; add it");
  }
  std::string_view words = std::string_view(line).substr(line.find("matrixmarket"));
  take_word(words);
  MarketHeader header;
  for (std::string_view word; !(word = take_word(words)).empty();) {
    header.array |= word == "array";
    header.pattern |= word == "pattern";
    header.symmetric |= word == "symmetric" || word == "hermitian";
    header.skew |= word == "skew-symmetric";
    if (is_one_of(word, {"matrix", "coordinate", "array", "real", "double", "integer",
                         "unsigned-integer", "pattern", "general", "asymmetric", "unsymmetric",
                         "symmetric", "hermitian", "skew-symmetric"})) {
      continue;
    }
    builder.refuse(
        1, fmt::format("the banner says {}; a network needs a real, integer or pattern matrix",
                       excerpt(word)));
  }
  return header;
}

void read_size(Rows& rows, MarketHeader& header, const NetworkBuilder& builder) {
  const bool found = rows.next();
  const auto nodes = parse_digits(rows.at(0));
  const auto columns = parse_digits(rows.at(1));
  const auto entries = header.array ? nodes : parse_digits(rows.at(2));
  if (!found || !nodes || !columns || !entries || rows.width() != (header.array ? 2 : 3)) {
    builder.refuse(rows.line(),
                   fmt::format("expected the size line, with the numbers of rows{}",
                               header.array ? " and columns" : ", columns and entries"),
                   {{{{"network.format", toml_string("edge-list")}}, "if there is none"}});
  }
  builder.require_declarable(std::max(*nodes, *columns), rows.line());
  if (*nodes != *columns) {
    rows.refuse(fmt::format("the matrix has {} rows and {} columns; a network's must be square",
                            *nodes, *columns));
  }
  header.nodes = *nodes;
  header.entries = !header.array      ? *entries
                   : header.symmetric ? *nodes * (*nodes + 1) / 2
                   : header.skew      ? *nodes * (*nodes - 1) / 2
                                      : *nodes * *nodes;
}

std::uint64_t market_index(const Rows& rows, std::size_t cell, std::uint64_t nodes) {
  const std::uint64_t index = parse_digits(rows.at(cell)).value_or(0);
  if (index >= 1 && index <= nodes) return index;
  rows.refuse(
      fmt::format("the index is {}; it must lie between 1 and {}", excerpt(rows.at(cell)), nodes));
}

}  // namespace

void read_matrix_market(std::string& text, NetworkBuilder& builder) {
  MarketHeader header = read_banner(text, builder);
  Rows rows(text, builder.name(), {' '});
  read_size(rows, header, builder);
  builder.set_matrix(header.symmetric);
  builder.set_weighted(!header.pattern);
  builder.reserve(header.entries);
  const std::size_t width = header.array ? 1 : header.pattern ? 2 : 3;
  std::uint64_t count = 0;
  std::uint64_t column = 1;
  std::uint64_t row = header.first_row(column) - 1;

  bool ignored_values = false;
  for (; rows.next(); ++count) {
    if (count == header.entries) {
      rows.refuse(fmt::format("the size line declares {} entries, and this is one more; correct it",
                              count));
    }
    if (rows.width() < width || rows.width() > (header.array ? 1 : 3)) {
      rows.refuse_width(width, "correct the row, or the banner");
    }
    ignored_values |= rows.width() > width;
    if (!header.array) {
      row = market_index(rows, 0, header.nodes);
      column = market_index(rows, 1, header.nodes);
    } else if (row++ == header.nodes) {
      row = header.first_row(++column);
    }
    const double value = width == 2 ? 1 : rows.number(width - 1, "entry");
    if (value == 0) {
      if (!header.array) builder.add_no_link(rows.line());
      continue;
    }
    const Link link{builder.numbered_node(row), builder.numbered_node(column), value};
    builder.add_link(link, rows.line());
    if (header.skew) builder.add_link({link.target, link.source, -value}, rows.line());
  }
  builder.require_declared(header.entries, count, "value", rows.line());
  for (std::uint64_t node = 1; node <= header.nodes; ++node) builder.numbered_node(node);

  if (ignored_values) {
    builder.notice(R"(the banner says "pattern", so the values in the third column are skipped; )"
                   R"(change it to "real" if they are weights)");
  }
}

}  // namespace transnn::files
