#include "formats/layout/heading.hpp"

#include <map>
#include <unordered_set>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "text/dates.hpp"

namespace transnn::files {
namespace {

bool is_quantity(std::string_view cell) {
  return parse_cell_number(cell, true) || parse_number(cell) || resembles_date(cell) ||
         parse_clock(cell) || cell.starts_with('{');
}

// The commonest number of filled cells; of equals, the largest.
std::size_t usual_width(std::span<const Row> rows) {
  std::map<std::size_t, std::size_t> counts;
  for (const Row& row : rows) ++counts[row.cells.size()];
  std::pair<std::size_t, std::size_t> best{0, 0};
  for (const auto& [width, count] : counts) best = std::max(best, {count, width});
  return best.second;
}

bool recurs(const Row& row, std::span<const Row> below) {
  std::unordered_set<std::string_view> cells(row.cells.begin(), row.cells.end());
  cells.erase("");
  return std::any_of(below.begin(), below.end(), [&](const Row& other) {
    return other.cells != row.cells &&
           std::any_of(other.cells.begin(), other.cells.end(),
                       [&](const std::string& cell) { return cells.contains(cell); });
  });
}

// Whether `row` has words over every column of numbers, and there is such a column.
bool has_words_over_numbers(const Row& row, std::span<const Row> below) {
  bool found = false;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const auto numbers = std::count_if(below.begin(), below.end(), [column](const Row& other) {
      return is_quantity(other.at(column));
    });
    if (2 * numbers <= std::ssize(below) || is_missing(row.at(column))) continue;
    if (is_quantity(row.at(column))) return false;
    found = true;
  }
  return found;
}

// "id1, id2" is a header unless the labels below are of the same kind, as "id3" is.
bool has_kin_below(const Row& row, const Ends& ends, std::span<const Row> below) {
  const auto shape = [](std::string_view label) {
    std::string letters(label);
    std::erase_if(letters, is_digit);
    if (letters.size() == label.size() && !letters.empty()) letters.back() = '?';
    return letters;
  };
  return std::any_of(below.begin(), below.end(), [&](const Row& other) {
    return other.cells != row.cells &&
           (shape(other.at(ends.source)) == shape(row.at(ends.source)) ||
            shape(other.at(ends.target)) == shape(row.at(ends.target)));
  });
}

bool is_not_a_link(const Row& row, std::span<const Row> below, bool current) {
  if (below.empty()) return false;
  if (row.at(0).empty() && are_placeholders(std::span(row.cells).subspan(1))) return true;
  if (has_words_over_numbers(row, below)) {
    return find_weight(row.cells) || find_time(row.cells) || !recurs(row, below);
  }
  const bool worded = 2 * std::ranges::count_if(row.cells, is_heading_word) > std::ssize(row.cells);
  if (current && worded && !recurs(row, below)) return true;
  std::optional<Ends> ends = find_ends(row.cells);
  if (!ends && current) ends = find_other_ends(row.cells);
  return ends && std::none_of(row.cells.begin(), row.cells.end(), is_quantity) &&
         !recurs(row, below) && !has_kin_below(row, *ends, below);
}

// How many rows at the top are titles or a header.
std::size_t count_top_rows(std::span<const Row> rows, std::optional<bool> header,
                           const Dialect& dialect) {
  const char separator = dialect.separator;
  const std::size_t most = std::min(rows.size(), max_title_rows);
  if (header.value_or(true)) {
    for (std::size_t i = 0; i < most; ++i) {
      // Split at its spaces, a title such as "Contacts from May to June" would pass for a header.
      const bool fits =
          separator != ' ' || i + 1 == rows.size() || rows[i + 1].width == rows[i].width;
      if (fits && is_list_header(rows[i].cells)) return i + 1;
    }
    if (is_list_header(rows[0].cells) && (rows[0].width <= rows[1].width || rows[0].width <= 3))
      return 1;
  }
  const std::size_t width = usual_width(rows);
  std::size_t top = 0;
  for (; top < most && top + 1 < rows.size(); ++top) {
    const Row& row = rows[top];
    const std::span<const Row> below = rows.subspan(top + 1);
    // A row of units is no header, and must not take the place of the one above it.
    const bool units =
        top > 0 && rows[top - 1].cells.size() == width && row.at(0).empty() && row.at(1).empty();
    if (units && dialect.current) break;
    if (row.cells.size() == 1) {
      // A lone label is a link that lacks its target.
      if (width == 1 || parse_number(row.at(0)) || recurs(row, below)) break;
    } else if (header) {
      return *header ? top + 1 : top;
    } else if (!is_not_a_link(row, below, dialect.current)) {
      break;
    }
  }
  return top;
}

// The first row may give the numbers of nodes and links, as "34 78" or "34 34 78".
bool is_size_line(Rows body, const Row& row, std::size_t width, Heading& heading) {
  const std::size_t cells = row.cells.size();
  const auto nodes = parse_digits(row.at(0));
  const auto links = parse_digits(row.at(cells - 1));
  if (!nodes || !links || cells > 3 || (cells == 3 && row.at(0) != row.at(1))) return false;
  body.next();
  const auto lines =
      static_cast<std::size_t>(std::count(body.rest().begin(), body.rest().end(), '\n'));
  const bool unlike = cells == 3 && width == 2;
  if (cells > 1 && !unlike && (*links > lines + 1 || 3 * *links < lines)) return false;
  std::unordered_set<std::uint64_t> ids;
  std::size_t rows = 0;
  bool within = true;
  for (; body.next(); ++rows) {
    for (const std::size_t column : {0U, 1U}) {
      const auto id = parse_digits(body.at(column));
      within = within && id && *id <= *nodes;
      if (within) ids.insert(*id);
    }
  }
  within = within && ids.size() <= *nodes;
  if (unlike && within && rows < *links) {
    refuse(body.name(), row.line,
           fmt::format("this line declares {} links, but only {} follow; the "
                       "file may be cut short",
                       *links, rows));
  }
  const bool counts = cells == 1 ? within || rows == *links : within && rows == *links;
  if (!counts || rows == 0) return false;
  // Of the same width as the links, it is one of them unless it names a node that cannot be.
  if (cells == width && (cells == 2 ? *links <= *nodes : *links < 2 || ids.size() + 1 < *nodes)) {
    heading.may_be_size = true;
    return false;
  }
  // A lone number that counts the links says nothing of the nodes.
  if (cells > 1 || rows != *links) heading.nodes = nodes;
  heading.notices.push_back(fmt::format(
      "line {} is read as the size of the network, not as a link{}; network.header = false reads "
      "it as a link",
      row.line,
      within && ids.size() < *nodes && cells > 1 && !body.dialect().current
          ? fmt::format(", and its {} with no link are left out",
                        counted(*nodes - ids.size(), "node"))
          : ""));
  return true;
}

// The number of nodes, if `row` has the form "n m" or "n n m" and does not merely count columns.
std::optional<std::uint64_t> declared_size(const Row& row) {
  const std::size_t cells = row.cells.size();
  const bool sized = (cells == 2 || (cells == 3 && row.at(0) == row.at(1))) &&
                     parse_digits(row.cells.back()) && !are_placeholders(row.cells);
  return sized ? parse_digits(row.at(0)) : std::nullopt;
}

// As in SNAP's "# FromNodeId ToNodeId".
std::vector<std::string> names_in_comment(std::string_view comment, const Dialect& dialect,
                                          std::size_t width) {
  comment.remove_prefix(std::min(comment.size(), comment.find_first_not_of("#%/ \t")));
  for (const char candidate : {dialect.separator, ',', ' '}) {
    RowSplitter splitter(candidate);
    std::string_view text = comment;
    if (splitter.take(text) != RowSplitter::Outcome::complete) continue;
    std::vector<std::string> names(splitter.cells().begin(), splitter.cells().end());
    std::optional<Ends> ends = find_ends(names);
    if (!ends && dialect.current) ends = find_twin_ends(names);
    if (names.size() != width || !ends || std::any_of(names.begin(), names.end(), is_quantity)) {
      continue;
    }
    // A sentence such as "from A to B" is no header.
    if (ends->source + 1 == ends->target || ends->target + 1 == ends->source) return names;
  }
  return {};
}

// Whether the first row's words stand nowhere else, while every other row has a label of another.
bool stands_alone(Rows rows, std::span<const Row> sample) {
  std::map<std::string_view, std::size_t> counts;
  for (const Row& row : sample) {
    for (const std::size_t column : {0U, 1U}) ++counts[row.at(column)];
  }
  const auto is_joined = [&](const Row& row) { return counts[row.at(0)] + counts[row.at(1)] > 2; };
  if (sample.size() <= 10 || !std::ranges::all_of(sample.subspan(1), is_joined)) return false;
  for (rows.next(); rows.next();) {
    for (const std::string_view cell : rows.cells()) {
      if (cell == sample[0].at(0) || cell == sample[0].at(1)) return false;
    }
  }
  return true;
}

// Sorting a file's lines moves its header down among the links.
void require_header_on_top(std::span<const Row> rows, std::size_t header, std::string_view name) {
  const std::span<const Row> body = rows.subspan(header + 1);
  std::size_t full_rows = 0;
  for (const Row& row : rows.first(header)) {
    if (row.cells.size() != rows[header].cells.size()) continue;
    if (++full_rows < 5 && !body.empty() && !recurs(row, body)) continue;
    refuse(name, rows[header].line,
           fmt::format("this looks like a header, but line {} above it looks like a link; "
                       "move the header to the top, or set network.header = false",
                       row.line));
  }
}

}  // namespace

bool counts_rows(std::span<const Row> body) {
  const std::uint64_t first = !body.empty() && body[0].at(0) == "0" ? 0 : 1;
  for (std::size_t i = 0; i < body.size(); ++i) {
    if (parse_digits(body[i].at(0)) != first + i) return false;
  }
  return true;
}

bool is_list_header(std::span<const std::string> names) {
  const std::optional<Ends> ends = find_ends(names);
  if (!ends || std::any_of(names.begin(), names.end(), is_quantity)) return false;
  return ends->certain || (names.size() > 2 && (find_name(names, {"weight", "time", "timestamp"})));
}

Heading find_heading(const Rows& rows, std::optional<bool> header) {
  std::string_view comment;
  Rows(rows).next([&comment](std::string_view line, std::size_t) { comment = line; });
  const std::vector<Row> written = rows.sample();
  const std::vector<Row> sample = with_plain_values(written, rows.dialect());
  if (sample.empty()) return {.width = 2};
  const char separator = rows.dialect().separator;
  Heading heading{.rows = count_top_rows(sample, header, rows.dialect())};
  const std::span<const Row> body = std::span(sample).subspan(heading.rows);
  heading.width = usual_width(body);
  heading.line = body.empty() ? 0 : body[0].line;
  std::size_t titles = heading.rows;
  if (rows.dialect().current && header == true && titles == 1 && declared_size(sample[0])) {
    heading.nodes = declared_size(sample[0]);
    return heading;
  }
  if (titles > 0 && header.value_or(true)) {
    const Row& last = sample[titles - 1];
    const bool fits = last.cells.size() > 1 && (separator != ' ' || last.width == heading.width);
    if (fits || find_ends(last.cells)) {
      heading.names = written[titles - 1].cells;
      heading.line = last.line;
      // R's write.table gives the row numbers no name.
      if (last.width + 1 == heading.width && separator != ',' && counts_rows(body)) {
        heading.names.emplace(heading.names.begin());
      }
      heading.width = std::max(heading.names.size(), std::min(last.width, heading.width));
      heading.names.resize(heading.width);
      --titles;
    }
  }
  if (!heading.names.empty()) require_header_on_top(sample, titles, rows.name());
  if (titles > 0) heading.notices.push_back(titles_notice(written, titles));
  if (!heading.names.empty() || header || body.empty()) return heading;

  Rows from_body = rows;
  from_body.skip(heading.rows);
  if (body.size() > 1 && is_size_line(from_body, body[0], usual_width(body.subspan(1)), heading)) {
    ++heading.rows;
    heading.width = usual_width(body.subspan(1));
  }
  heading.names = names_in_comment(comment, rows.dialect(), heading.width);
  heading.doubtful = heading.names.empty() && body.size() > 1 &&
                     std::none_of(body[0].cells.begin(), body[0].cells.end(), is_quantity) &&
                     !recurs(body[0], body.subspan(1));
  heading.may_be_header =
      heading.doubtful && rows.dialect().current && stands_alone(from_body, body);
  return heading;
}

}  // namespace transnn::files
