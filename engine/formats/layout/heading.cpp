// Where a list's links begin, and what the rows above them say.
#include <map>
#include <set>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/layout/layout.hpp"
#include "formats/tables/edge_list.hpp"
#include "formats/tables/rows.hpp"

namespace transnn::files {
namespace {

using RowSpan = std::span<const Row>;

bool is_quantity(Content content) {
  return content != Content::text && content != Content::nothing;
}

bool has_quantity(std::span<const std::string> cells) {
  return std::ranges::any_of(
      cells, [](const std::string& cell) { return is_quantity(content_of(cell, {})); });
}

// The commonest number of filled cells; of equals, the largest.
std::size_t usual_width(RowSpan rows) {
  std::map<std::size_t, std::size_t> counts;
  for (const Row& row : rows) ++counts[row.cells.size()];
  std::pair<std::size_t, std::size_t> best{0, 0};
  for (const auto& [width, count] : counts) best = std::max(best, {count, width});
  return best.second;
}

// Whether a cell of `row` stands in a later row, other than a copy of it.
bool recurs(const Row& row, Rows rows) {
  const std::set<std::string_view> cells(row.cells.begin(), row.cells.end());
  const auto is_own = [&](std::string_view cell) { return !cell.empty() && cells.contains(cell); };
  while (rows.next()) {
    if (rows.line() > row.line && std::ranges::any_of(rows.cells(), is_own) &&
        !std::ranges::equal(rows.cells(), row.cells)) {
      return true;
    }
  }
  return false;
}

// "n1" is like "n7", and "a" like "c".
bool has_like_below(const Row& row, RowSpan below) {
  const auto shape = [](std::string_view label) {
    std::string letters(label);
    const bool numbered = std::erase_if(letters, is_digit) > 0;
    if (!numbered && !letters.empty()) letters.back() = letters.back() < 'a' ? 'X' : 'x';
    return numbered ? letters + '#' : letters;
  };
  return std::ranges::any_of(below, [&](const Row& other) {
    return other.cells != row.cells && shape(other.at(0)) == shape(row.at(0));
  });
}

// Whether `row` has words over every column of numbers or dates, and there is such a column.
bool has_words_over_numbers(const Row& row, RowSpan below, const Dialect& dialect) {
  bool found = false;
  for (std::size_t column = 0; column < std::min(row.cells.size(), most_named_columns); ++column) {
    const Content content = content_of(row.at(column), dialect);
    if (content == Content::nothing || !is_quantity(usual_content(below, column, dialect)))
      continue;
    if (is_quantity(content)) return false;
    found = true;
  }
  return found;
}

// R's write.table gives the row numbers no name, so its header is one cell short.
bool lacks_index_name(const Row& header, RowSpan below) {
  const auto is_numbered = [&](const Row& row) {
    return row.width == header.width + 1 && parse_digits(row.at(0));
  };
  return usual_width(below) > header.width && std::ranges::all_of(below, is_numbered) &&
         never_repeats(below, 0);
}

enum class Verdict { link, header, either };

Verdict judge_row(const Row& row, RowSpan below, const Rows& rows) {
  const Dialect& dialect = rows.dialect();
  const std::span<const std::string> cells = row.cells;
  if (row.at(0).empty() && are_placeholders(cells.subspan(1))) return Verdict::header;
  if (row.at(0) == "0" && are_placeholders(cells)) {
    // pandas numbers the columns that have no name.
    const Content last = usual_content(below, cells.size() - 1, dialect);
    if (usual_content(below, 0, dialect) == Content::text || is_date(last)) return Verdict::header;
    if (last == Content::fraction) return Verdict::either;
  }
  if (has_words_over_numbers(row, below, dialect)) {
    const bool named =
        !columns_named(cells, Role::weight).empty() || !columns_named(cells, Role::time).empty();
    return named || !recurs(row, rows) ? Verdict::header : Verdict::link;
  }
  if (has_quantity(cells) || recurs(row, rows)) return Verdict::link;
  const std::vector<NamedPair> pairs = named_ends(cells);
  if (has_like_below(row, below)) {
    const bool letters =
        !pairs.empty() && pairs[0].stem.empty() && pairs[0].naming == Naming::nodes;
    return letters ? Verdict::either : Verdict::link;
  }

  const bool paired = !pairs.empty() && (!below.empty() || row.at(0).size() > 2);
  if (paired || std::ranges::any_of(cells, is_column_name)) return Verdict::header;
  return below.size() > 2 ? Verdict::either : Verdict::link;
}

std::size_t count_titles(RowSpan sample, const Rows& rows, std::optional<bool> header) {
  const bool spaced = rows.dialect().separator == ' ';
  const std::size_t most = std::min(sample.size(), max_title_rows);
  for (std::size_t i = 0; i < most && header != false; ++i) {
    // Split at its spaces, a title such as "Contacts from May to June" would pass for a header.
    const bool fits = !spaced || i + 1 == sample.size() || sample[i + 1].width == sample[i].width ||
                      (i == 0 && sample[0].width < sample[1].width);
    if (!fits || !is_list_header(sample[i].cells)) continue;
    // Sorting a file's lines moves its header down among the links.
    const auto is_link = [&](const Row& row) {
      return row.cells.size() == sample[i].cells.size() &&
             (i > 9 || i + 1 == sample.size() || recurs(row, rows));
    };
    if (std::ranges::none_of(sample.first(i), is_link)) return i;
    throw Doubt("this looks like a header, but a row above it looks like a link",
                {{.title_rows = i}}, sample[i].line, "move the header to the top");
  }

  const std::size_t width = usual_width(sample);
  std::size_t titles = 0;
  for (; titles < most && titles + 1 < sample.size() && width > 1; ++titles) {
    const Row& row = sample[titles];
    const RowSpan below = sample.subspan(titles + 1);
    // A row of units is no header, and must not take the place of the one above it.
    const bool above_header = below.size() > 1 && !below[0].at(0).empty() &&
                              has_words_over_numbers(below[0], below.subspan(1), rows.dialect()) &&
                              !recurs(below[0], rows);
    const bool unfit = row.cells.size() == 1 || above_header ||
                       (spaced && row.width != width && !lacks_index_name(row, below));
    if (!unfit || content_of(row.at(0), rows.dialect()) != Content::text || recurs(row, rows))
      break;
  }
  return titles;
}

// The first row may give the numbers of nodes and links, as "34", "34 78" or "34 34 78".
void take_size_line(const Row& row, Rows body, std::size_t width, bool told, Heading& heading) {
  const std::size_t cells = row.cells.size();
  const auto nodes = parse_digits(row.at(0));
  const auto links = parse_digits(row.cells.back());
  if (!nodes || !links || cells > 3 || (cells == 3 && row.at(0) != row.at(1)) || *nodes < 2) return;
  const std::size_t lines = line_at(body.rest(), body.rest().size());
  if (!told && cells == width && (*links > lines || 3 * *links < lines)) return;
  std::size_t count = 0;
  std::uint64_t most = 0;
  for (; body.next(); ++count) {
    for (const std::size_t end : {0U, 1U})
      most = std::max(most, parse_digits(body.at(end)).value_or(npos));
  }
  const bool within = most <= *nodes;
  const bool fits = cells == 1 ? within || count == *links
                               : within && (count == *links || (cells > width && count < *links));
  if (!told && (!fits || count == 0)) return;
  // Of the same width as the links, it is one of them unless it names a node that cannot be.
  if (!told && cells == width && (cells == 2 ? *links <= *nodes : *links < 2 || most < *nodes)) {
    throw Doubt("the table is ambiguous: this row may be a link, or the numbers of nodes and links",
                {{.header = true}, {.header = false}}, row.line);
  }
  heading.has_row = true;
  // A lone number that counts the links says nothing of the nodes.
  if (cells > 1 || count != *links) heading.nodes = nodes;
  if (cells > 1) heading.links = links;
}

// As in SNAP's "# FromNodeId ToNodeId".
std::vector<std::string> names_in_comment(Rows rows, std::size_t width) {
  std::string_view comment;
  rows.next([&comment](std::string_view line, std::size_t) { comment = line; });
  comment.remove_prefix(std::min(comment.size(), comment.find_first_not_of("#%/ \t")));
  for (const char separator : {rows.dialect().separator, ',', ' '}) {
    RowSplitter splitter(separator);
    std::string_view text = comment;
    if (splitter.take(text) != RowSplitter::Outcome::complete) continue;
    std::vector<std::string> names(splitter.cells().begin(), splitter.cells().end());
    const std::vector<NamedPair> pairs =
        names.size() == width ? named_ends(names) : std::vector<NamedPair>();
    // A sentence such as "from A to B" is no header.
    if (!pairs.empty() && !has_quantity(names) &&
        (pairs[0].first + 1 == pairs[0].second || pairs[0].second + 1 == pairs[0].first)) {
      return names;
    }
  }
  return {};
}

Heading find_heading(const Rows& rows, const ReadOptions& options) {
  const std::vector<Row> sample = rows.sample();
  Heading heading{options.title_rows ? *options.title_rows
                                     : count_titles(sample, rows, options.header)};
  Rows body = rows;
  body.skip(heading.titles);
  const std::vector<Row> top = heading.titles == 0 ? sample : body.sample();
  if (top.empty()) return heading;
  const Row& first = top[0];
  const RowSpan below = RowSpan(top).subspan(1);
  heading.width = usual_width(below.empty() ? top : below);
  body.next();
  if (options.header != false && !is_konect(rows.rest())) {
    take_size_line(first, body, heading.width, options.header.has_value(), heading);
  }
  if (!heading.has_row && !options.header && first.cells.size() > 1) {
    const Verdict verdict =
        is_list_header(first.cells) ? Verdict::header : judge_row(first, below, body);
    if (verdict == Verdict::either) {
      throw Doubt("the table is ambiguous: this row is unlike the others, and may be a header",
                  {{.header = true}, {.header = false}}, first.line);
    }
    heading.has_row = verdict == Verdict::header;
  }
  heading.has_row = options.header.value_or(heading.has_row);
  if (!heading.has_row || heading.nodes || heading.links || first.cells.size() == 1) {
    if (!heading.has_row) heading.width = usual_width(top);
    // A last column that is mostly empty is a column all the same.
    if (std::ranges::count(top, first.width, &Row::width) == std::ssize(top) && heading.width > 1) {
      for (const Row& row : top) heading.width = std::max(heading.width, row.cells.size());
    }
    heading.names = names_in_comment(rows, heading.width);
    return heading;
  }
  heading.names = first.cells;
  if (rows.dialect().separator != ',' && lacks_index_name(first, below)) {
    heading.names.emplace(heading.names.begin());
  }
  heading.width = std::max(heading.names.size(), std::min(first.width, heading.width));
  heading.names.resize(heading.width);
  return heading;
}

// Makes a named column of each key of NetworkX's dictionaries.
void spread_dictionaries(ListTable& table) {
  constexpr std::size_t max_keys = 250;
  const auto has_dictionary = [](const Row& row) {
    return row.cells.size() == 3 && row.at(2).starts_with('{');
  };
  if (table.sample.empty() || !std::ranges::all_of(table.sample, has_dictionary)) return;
  std::vector<std::string> names{"source", "target"};
  const auto add = [&](std::string_view key) {
    if (std::ranges::count(names, key) == 0) names.emplace_back(key);
    if (names.size() <= 2 + max_keys) return;
    refuse(
        table.rows.name(), 0,
        fmt::format("the dictionaries have more keys than the limit of {}; write fewer", max_keys));
  };
  for (const Row& row : table.sample) {
    for (std::string_view rest = row.at(2); const auto entry = take_entry(rest);) add(entry->first);
  }
  for (const std::string key : {"weight", "time"}) {
    if (names.size() == 2 || contains(table.body.rest(), "'" + key + "':")) add(key);
  }
  for (Row& row : table.sample) {
    const std::string dictionary = row.cells[2];
    row.cells.resize(2);
    for (const std::string& key : std::span(names).subspan(2)) {
      row.cells.emplace_back(find_entry(dictionary, key).value_or(""));
    }
  }
  table.heading.width = names.size();
  table.heading.names = std::move(names);
  table.keys_from = 2;
}

}  // namespace

bool is_list_header(std::span<const std::string> names) {
  if (names.size() > most_named_columns || has_quantity(names)) return false;
  const std::set<std::string_view> distinct(names.begin(), names.end());
  if (!distinct.contains("") && 2 * distinct.size() < names.size()) return false;
  const std::vector<NamedPair> pairs = named_ends(names);
  // "source1" and "target1" may well be labels.
  if (pairs.empty() || std::ranges::any_of(pairs[0].stem, is_digit)) return false;
  return pairs[0].naming == Naming::ends || pairs[0].naming == Naming::marked ||
         find_name(names, {"weight", "time", "timestamp", "date"});
}

bool starts_with_header(const Rows& rows) {
  const std::vector<Row> sample = rows.sample();
  return sample.size() > 1 &&
         judge_row(sample[0], RowSpan(sample).subspan(1), rows) == Verdict::header;
}

ListTable survey_list(const Rows& rows, const ReadOptions& options) {
  ListTable table{.rows = rows, .body = rows, .heading = find_heading(rows, options)};
  table.body.skip(table.heading.rows());
  table.sample = table.body.sample();
  spread_dictionaries(table);
  for (std::size_t column = 0; column < std::max<std::size_t>(table.heading.width, 2); ++column) {
    table.contents.push_back(column >= most_named_columns
                                 ? Content::nothing
                                 : usual_content(table.sample, column, rows.dialect()));
  }
  return table;
}

}  // namespace transnn::files
