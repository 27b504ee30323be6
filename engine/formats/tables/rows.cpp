#include "formats/tables/rows.hpp"

#include "base/messages.hpp"
#include "text/numbers.hpp"

namespace transnn::files {

namespace {

// A line such as "|---|---|" or "-----+-----", which printed tables have under their header.
bool starts_with_rule(std::string_view text) {
  const std::size_t end = std::min(text.size(), text.find_first_not_of("-=+|: \t"));
  const std::string_view marks = text.substr(0, end);
  return (end == text.size() || text[end] == '\n') &&
         (contains(marks, "---") || contains(marks, "==="));
}

}  // namespace

bool Rows::at_comment() const {
  if (is_digit(rest_[0])) return false;
  const std::string_view start = rest_.substr(std::min(rest_.size(), rest_.find_first_not_of(' ')));
  if (start.starts_with('#') || start.starts_with('%')) {
    const std::string_view cell = start.substr(0, start.find_first_of(",;|\t\n "));
    return !is_spreadsheet_error(cell) && (cell[0] != dialect_.label_mark || cell.size() == 1);
  }
  return start.starts_with("// ") || start.starts_with("```") ||
         (!is_letter(rest_[0]) && starts_with_rule(start)) ||
         (next_line_ == 1 && (start.starts_with("sep=") || start.starts_with("\"sep=")));
}

bool Rows::next(const CommentHandler& on_comment) {
  while (!rest_.empty()) {
    line_ = next_line_;
    if (rest_[0] == '\n' || at_comment()) {
      const std::string_view comment = trim(take_line(rest_));
      if (on_comment && !comment.empty()) on_comment(comment, line_);
      ++next_line_;
      continue;
    }
    const RowSplitter::Outcome outcome = splitter_.take(rest_);
    if (outcome == RowSplitter::Outcome::open_quote) {
      refuse("a quote opens here and is never closed; close it, or remove it");
    }
    if (outcome == RowSplitter::Outcome::too_long) {
      refuse(fmt::format("this row is past the limit of {} bytes or {} cells; check its line ends",
                         max_row_bytes, max_row_cells));
    }
    next_line_ += 1 + splitter_.inner_lines();
    filled_ = width();
    while (filled_ > 0 && splitter_.cells()[filled_ - 1].empty()) --filled_;
    if (filled_ > 0) return true;
  }
  return false;
}

void Rows::skip(std::size_t rows, const CommentHandler& on_comment) {
  while (rows > 0 && next(on_comment)) --rows;
}

std::vector<Row> Rows::sample() const {
  std::vector<Row> rows;
  std::size_t cells = 0;
  for (Rows ahead = *this; rows.size() < 300 && cells < 2 * max_row_cells && ahead.next();) {
    rows.push_back({{ahead.cells().begin(), ahead.cells().end()}, ahead.width(), ahead.line()});
    cells += ahead.cells().size();
    if (rest_.size() - ahead.rest_.size() > 2 * max_row_bytes) break;
  }
  return rows;
}

std::size_t Rows::count() const {
  std::size_t rows = 0;
  for (Rows ahead = *this; ahead.next();) ++rows;
  return rows;
}

double Rows::refuse_number(std::string_view cell, std::size_t column, std::string_view what) const {
  if (cell.empty())
    refuse(fmt::format("the {} in column {} is empty; fill it in", what, column + 1));
  const bool grouped = may_be_grouped(cell, ',') || may_be_grouped(cell, '.');
  if (!grouped) refuse(fmt::format("the {} is {}; it must be a plain number", what, excerpt(cell)));
  // Only a network's keys can say which mark is which.
  const std::vector<Remedy> marks{
      {{{"network.decimal", R"("comma")"}}, "if the decimal mark is a comma"},
      {{{"network.decimal", R"("point")"}}, "if it is a point"}};
  refuse(fmt::format("the {} is {}, which may be a decimal or thousands", what, excerpt(cell)),
         dialect_.as_written
             ? marks
             : std::vector{advice("write all numbers with a decimal point and no thousands mark")});
}

void Rows::refuse(std::string_view problem, std::vector<Remedy> remedies) const {
  files::refuse(name_, line_, problem, std::move(remedies));
}

void Rows::refuse_width(std::size_t expected, std::string_view remedy) const {
  const std::vector<std::string> found(cells().begin(), cells().end());
  refuse(fmt::format("this row has {} ({}) where {} are expected, with a {} between them; {}",
                     counted(found.size(), "cell"), excerpts(found, 5), expected,
                     separator_name(dialect_.separator), remedy));
}

bool is_missing(std::string_view cell) {
  return is_one_of(lower(cell), {"", "na", "n/a", "nan", "null", "none", "-", "?"}) ||
         is_spreadsheet_error(cell);
}

std::string titles_notice(std::span<const Row> rows, std::size_t count) {
  return fmt::format("skipped {} above the table, beginning with {}", counted(count, "title row"),
                     excerpts(rows[0].cells, 3));
}

}  // namespace transnn::files
