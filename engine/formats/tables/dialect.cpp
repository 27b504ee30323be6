// Works out how a table is written.
#include <unordered_set>

#include "formats/tables/rows.hpp"
#include "text/numbers.hpp"
#include "transnn/error.hpp"

namespace transnn::files {
namespace {

// In the order of `separators`.
constexpr std::string_view separator_marks = ",;\t| ";

// The first rows as they would be under this dialect; none if it cannot be the right one.
std::vector<Row> try_sample(std::string_view text, Dialect dialect) {
  try {
    return Rows(text, "", dialect).sample();
  } catch (const InputError&) {
    return {};
  }
}

// A fault ends the search, and is left for the reader to name.
bool any_row(std::string_view text, Dialect dialect, const std::function<bool(const Rows&)>& test) {
  try {
    for (Rows rows(text, "", dialect); rows.next();) {
      if (test(rows)) return true;
    }
    return false;
  } catch (const InputError&) {
    return false;
  }
}

// Excel's "sep=;".
std::optional<char> declared_separator(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  if (!text.starts_with("sep=") || text.size() < 5) return std::nullopt;
  return contains(separator_marks, text.substr(4, 1)) ? std::optional(text[4]) : std::nullopt;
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
  // A quote that stays has cut the label of a row that spaces part.
  if (contains(first, " {'") || (first.starts_with('"') && contains(first, "\" \""))) return true;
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
    std::vector<Row> rows = try_sample(text, {separator});
    // Every row may begin with a hashtag.
    if (rows.empty()) rows = try_sample(text, {.separator = separator, .label_mark = '#'});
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
  if (any_row(text.substr(0, 65'536), {' '}, [](const Rows& row) { return row.width() > 1; }))
    return ' ';
  return contains(text.substr(0, 65'536), ";") ? ';' : ',';
}

// Semicolons alone do not show that "1,234" is a decimal; a number such as "0,5" anywhere does.
bool uses_decimal_comma(std::string_view text, Dialect dialect) {
  const auto shows = [](std::string_view cell) {
    return contains(cell, ",") && parse_cell_number(cell, false);
  };
  const auto has_point = [](std::string_view cell) {
    return contains(cell, ".") && parse_number(cell);
  };
  const std::vector<Row> sample = try_sample(text, dialect);
  const auto any_cell = [&sample](const auto& test) {
    return std::ranges::any_of(
        sample, [&](const Row& row) { return std::ranges::any_of(row.cells, test); });
  };
  if (any_cell(shows)) return true;
  if (dialect.separator != ';' || any_cell(has_point)) return false;
  return !contains(text, ",") || any_row(text, dialect, [&](const Rows& row) {
    return std::ranges::any_of(row.cells(), shows);
  });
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
    const auto has_label = [&](const Rows& row) {
      const std::string_view second = row.at(1);
      return (second.size() > 1 && second[0] == mark && !is_missing(second) &&
              second.find_first_of(" :#", 1) == npos) ||
             std::ranges::any_of(row.cells().subspan(1), is_word);
    };
    if (!words.empty() && any_row(text, dialect, has_label)) return mark;
  }
  return 0;
}

// The separator, if the first row has NetworkX's tuples for nodes, as "(0, 0) (0, 1)" has, or a
// dictionary of attributes after a separator other than a space.
std::optional<char> python_separator(std::string_view text) {
  std::string_view line;
  while (!text.empty() && (line.empty() || line[0] == '#')) line = trim(take_line(text));
  const std::size_t close = line.find(')');
  if (line.starts_with('(') && contains(line.substr(0, close), ",")) {
    const std::size_t next = line.find_first_not_of(')', close);
    if (next != npos && contains(separator_marks, line.substr(next, 1))) return line[next];
  }
  const std::size_t open = std::min(line.find("{'"), line.find("{}"));
  const bool parted = open != npos && open > 0 && contains(",;|", line.substr(open - 1, 1));
  return parted && line.ends_with('}') ? std::optional(line[open - 1]) : std::nullopt;
}

}  // namespace

Rows open_table(std::string_view text, std::string_view name, HeaderTest is_header,
                const ReadOptions* network) {
  const ReadOptions options = network != nullptr ? *network : ReadOptions();
  const std::optional<char> python = network != nullptr ? python_separator(text) : std::nullopt;
  const std::optional<char> shown = python ? python : declared_separator(text);
  const auto* const stated = std::ranges::find(separators, options.separator);
  Dialect dialect{.as_written = network != nullptr, .python = python.has_value()};
  dialect.separator = stated != separators.end()
                          ? separator_marks[static_cast<std::size_t>(stated - separators.begin())]
                      : shown ? *shown
                              : find_separator(text, is_header);
  dialect.label_mark = find_label_mark(text, dialect);
  if (!options.decimal.empty()) dialect.decimal_mark = options.decimal == "comma" ? ',' : '.';
  dialect.decimal_comma =
      options.decimal.empty() ? uses_decimal_comma(text, dialect) : options.decimal == "comma";
  return {text, name, dialect};
}

std::string separator_name(char separator) {
  return std::string(separators.at(separator_marks.find(separator)));
}

}  // namespace transnn::files
