#include "base/characters.hpp"
#include "base/messages.hpp"
#include "text/row_splitter.hpp"
#include "transnn/error.hpp"
#include "transnn/text.hpp"

namespace transnn {

std::string csv_cell(std::string_view text) {
  std::string cell = files::resembles_formula(text) ? "'" : "";
  cell += text;
  // Other separators and the marks of comments are quoted too, since readers detect them.
  const bool plain = text.find_first_of(",;|\"\t\r\n") == files::npos && !text.starts_with('#') &&
                     !text.starts_with('%') && !text.starts_with("// ") &&
                     !text.starts_with("```") && files::trim(text).size() == text.size();
  return plain ? cell : files::quoted_cell(cell);
}

std::vector<std::string> take_csv_row(std::string_view& text, char separator) {
  files::RowSplitter splitter(separator);
  const files::RowSplitter::Outcome outcome = splitter.take(text);
  if (outcome != files::RowSplitter::Outcome::complete) {
    throw InputError(fmt::format("the row {} {}", files::excerpt(text),
                                 outcome == files::RowSplitter::Outcome::open_quote
                                     ? "has a quote that is never closed"
                                     : "is past the limit of 8 MiB or 200000 cells"));
  }
  return {splitter.cells().begin(), splitter.cells().end()};
}

std::vector<std::string> split_csv_row(std::string_view row, char separator) {
  return take_csv_row(row, separator);
}

}  // namespace transnn
