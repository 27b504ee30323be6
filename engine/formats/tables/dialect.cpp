// Works out how a table is written.
#include <unordered_set>

#include "formats/tables/rows.hpp"
#include "text/numbers.hpp"
#include "transnn/error.hpp"

namespace transnn::files {
namespace {

// The first rows as they would be under this dialect; none if it cannot be the right one.
std::vector<Row> try_sample(std::string_view text, Dialect dialect) {
  try {
    return Rows(text, "", dialect).sample();
  } catch (const InputError&) {
    return {};
  }
}

// Excel's "sep=;".
std::optional<char> declared_separator(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  if (!text.starts_with("sep=") || text.size() < 5) return std::nullopt;
  return contains(",;\t| ", text.substr(4, 1)) ? std::optional(text[4]) : std::nullopt;
}

// `npos` if there is no header.
std::size_t line_of_header(const std::vector<Row>& rows, char separator, HeaderTest is_header) {
  for (std::size_t i = 0; i < std::min(rows.size(), max_title_rows); ++i) {
    const bool fits = i + 1 == rows.size() || rows[i + 1].width == rows[i].width ||
                      (separator != ' ' && rows[i + 1].width > 1);
    if (fits && is_header(rows[i].cells)) return rows[i].line;
  }
  return npos;
}

bool holds_several_numbers(std::string_view cell) {
  return parse_number(take_word(cell)) && parse_number(take_word(cell));
}

// Whether the separator, though it stands in this row, is more likely part of something else.
bool is_accidental(const Row& row, char separator) {
  const std::string_view first = row.at(0);
  if (contains(first, " {'")) return true;
  if (separator == '\t') {
    return first.ends_with(',') || first.ends_with(';') || holds_several_numbers(first) ||
           holds_several_numbers(row.at(1)) ||
           (parse_digits(first) && holds_several_numbers(row.at(2)));
  }
  // As in "a b 0,5".
  std::string_view words = first;
  take_word(words);
  take_word(words);
  return separator == ',' && !words.empty() && parse_digits(row.at(1)) &&
         parse_digits(words.substr(words.find_last_of(" \t") + 1));
}

char find_separator(std::string_view text, HeaderTest is_header) {
  char best = ' ';
  double best_share = 0.5;
  std::optional<char> by_header;
  std::size_t header_line = npos;
  for (const char separator : {'\t', ';', ',', '|', ' '}) {
    const std::vector<Row> rows = try_sample(text, {separator});
    const auto parted = std::count_if(rows.begin(), rows.end(), [separator](const Row& row) {
      return row.cells.size() > 1 && !is_accidental(row, separator);
    });
    // The earliest header counts, since a label further down may look like one.
    const std::size_t line = line_of_header(rows, separator, is_header);
    if (line < header_line && (separator != '\t' || 2 * parted > std::ssize(rows)) &&
        (separator != ' ' || !by_header)) {
      by_header = separator;
      header_line = line;
    }
    const double share =
        static_cast<double>(parted) / std::max(1.0, static_cast<double>(rows.size()));
    if (separator != ' ' && share > best_share) {
      best = separator;
      best_share = share;
    }
  }
  if (by_header) return *by_header;
  if (best != ' ') return best;
  // Where spaces part nothing either, the file is faulty or has many lone nodes.
  const std::vector<Row> rows = try_sample(text, {' '});
  if (std::any_of(rows.begin(), rows.end(), [](const Row& row) { return row.width > 1; })) {
    return ' ';
  }
  const auto has_semicolon = [](const Row& row) { return contains(row.at(0), ";"); };
  return std::ranges::any_of(rows, has_semicolon) ? ';' : ',';
}

bool uses_decimal_comma(const std::vector<Row>& rows, char separator) {
  bool points = false;
  for (const Row& row : rows) {
    for (const std::string& cell : row.cells) {
      if (contains(cell, ",") && parse_cell_number(cell, false)) return true;
      points = points || (contains(cell, ".") && parse_number(cell));
    }
  }
  return separator == ';' && !points;
}

// The mark that begins both a line and, with the same word or in a row's second cell, a label.
char find_label_mark(std::string_view text, Dialect dialect) {
  for (const char mark : {'#', '%'}) {
    std::unordered_set<std::string_view> words;
    for (std::size_t at = text.find(mark); at != npos; at = text.find(mark, at + 1)) {
      if (at > 0 && text[at - 1] != '\n') continue;
      const std::string_view word = text.substr(at, text.find_first_of(",;|\t\n ", at) - at);
      if (word.find_first_not_of(mark) != npos && !is_spreadsheet_error(word)) words.insert(word);
    }
    dialect.label_mark = mark;
    const auto is_word = [&words](std::string_view cell) { return words.contains(cell); };
    try {
      for (Rows rows(text, "", dialect); !words.empty() && rows.next();) {
        const std::string_view second = rows.at(1);
        const bool tagged = second.size() > 1 && second[0] == mark && !is_missing(second) &&
                            second.find_first_of(" :#", 1) == npos;
        if (tagged || std::ranges::any_of(rows.cells().subspan(1), is_word)) return mark;
      }
    } catch (const InputError&) {
      continue;  // A comment may have a quote that never closes.
    }
  }
  return 0;
}

// The separator, if the first row has NetworkX's tuples for nodes, as "(0, 0) (0, 1)" has, or a
// dictionary of attributes after a separator other than a space.
std::optional<char> python_separator(std::string_view text) {
  std::string_view line;
  while (!text.empty() && (line.empty() || line[0] == '#')) line = trim(take_line(text));
  if (line.starts_with('(') && contains(line.substr(0, line.find(')')), ",")) {
    for (const char separator : {'\t', ';', ',', '|', ' '}) {
      RowSplitter splitter(separator, true);
      std::string_view row = line;
      if (splitter.take(row) == RowSplitter::Outcome::complete && splitter.cells().size() > 1 &&
          splitter.cells()[0].ends_with(')') && splitter.cells()[1].starts_with('(')) {
        return separator;
      }
    }
  }
  const std::size_t open = std::min(line.find("{'"), line.find("{}"));
  const bool parted = open != npos && open > 0 && contains(",;|", line.substr(open - 1, 1));
  return parted && line.ends_with('}') ? std::optional(line[open - 1]) : std::nullopt;
}

// Semicolons alone do not show that "1,234" is a decimal; a number such as "0,5" anywhere does.
bool shows_decimal_comma(Rows rows) {
  if (!contains(rows.rest(), ",")) return true;
  while (rows.next()) {
    for (const std::string_view cell : rows.cells()) {
      if (contains(cell, ",") && parse_cell_number(cell, false)) return true;
    }
  }
  return false;
}

}  // namespace

Rows open_table(std::string_view text, std::string_view name, HeaderTest is_header) {
  const std::optional<char> declared = declared_separator(text);
  Dialect dialect{declared ? *declared : find_separator(text, is_header)};
  for (const char separator : {dialect.separator, '\t', ' '}) {
    // If every row begins with a hashtag, no row has yet been seen.
    if (const char mark = find_label_mark(text, {separator})) dialect = {separator, false, mark};
    if (!try_sample(text, dialect).empty()) break;
  }
  dialect.decimal_comma = uses_decimal_comma(try_sample(text, dialect), dialect.separator);
  return {text, name, dialect};
}

Rows open_network_table(std::string_view text, std::string_view name, const ReadOptions& options,
                        bool sheet, HeaderTest is_header) {
  Dialect dialect = sheet ? Dialect{',', false, find_label_mark(text, {','})}
                          : open_table(text, name, is_header).dialect();
  dialect.as_written = true;
  const char detected = dialect.separator;
  if (const auto separator = !sheet ? python_separator(text) : std::nullopt) {
    dialect.separator = *separator;
    dialect.python = true;
  }
  for (const char separator : {'\t', ';', ',', '|', ' '}) {
    if (!sheet && options.separator == separator_name(separator)) dialect.separator = separator;
  }
  if (dialect.separator != detected) {
    dialect.decimal_comma = uses_decimal_comma(try_sample(text, dialect), dialect.separator);
  }
  if (!options.decimal.empty()) {
    dialect.decimal_comma = options.decimal == "comma";
    dialect.decimal_mark = dialect.decimal_comma ? ',' : '.';
  } else if (dialect.decimal_comma) {
    dialect.decimal_comma = shows_decimal_comma({text, name, dialect});
  }
  return {text, name, dialect};
}

std::string separator_name(char separator) {
  switch (separator) {
    case ',':
      return "comma";
    case ';':
      return "semicolon";
    case '\t':
      return "tab";
    case '|':
      return "bar";
    default:
      return "space";
  }
}

}  // namespace transnn::files
