#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "base/messages.hpp"
#include "results/csv.hpp"
#include "text/numbers.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

// A result's CSV file, row by row, so that a file of gigabytes takes no memory.
class ResultFile {
 public:
  explicit ResultFile(const fs::path& path) : name_(path.string()) {
    if (!fs::is_regular_file(path)) refuse("the file is missing");
    if (path.extension() == ".gz") {
      stream_ = std::make_unique<std::istringstream>(read_text(path).content);
    } else {
      stream_ = std::make_unique<std::ifstream>(path, std::ios::binary);
    }
    if (!next_row()) refuse("the file is empty");
    header_.assign(cells_.begin(), cells_.end());
  }

  bool next_row() {
    if (!std::getline(*stream_, row_)) return false;
    if (++line_ == 1 && row_.starts_with("\xEF\xBB\xBF")) row_.erase(0, 3);
    const bool plain = row_.find('"') == row_.npos && row_.find('\'') == row_.npos;
    // A quoted cell may hold line breaks.
    auto quotes = plain ? 0 : std::count(row_.begin(), row_.end(), '"');
    for (std::string more; quotes % 2 != 0; ++line_) {
      if (!std::getline(*stream_, more)) refuse("a quote is never closed");
      quotes += std::count(more.begin(), more.end(), '"');
      row_ += '\n' + more;
    }
    if (stream_->eof()) refuse("the file ends in the middle of a row");
    if (row_.ends_with('\r')) row_.pop_back();
    split(plain);
    if (!header_.empty() && cells_.size() != header_.size()) {
      refuse(fmt::format("the row has {} cells, not {}", cells_.size(), header_.size()));
    }
    return true;
  }

  std::size_t column(const std::string& name) const {
    const auto found = std::find(header_.begin(), header_.end(), name);
    if (found == header_.end()) refuse("the column " + name + " is missing");
    return static_cast<std::size_t>(found - header_.begin());
  }

  std::string_view cell(std::size_t column) const { return cells_[column]; }

  double value(std::size_t column, const Field& field) const {
    const std::string_view text = cells_[column];
    std::optional<double> value;
    if (field.kind == SheetColumn::Kind::text) {
      const auto found = std::find(field.texts->begin(), field.texts->end(), text);
      if (found != field.texts->end()) value = static_cast<double>(found - field.texts->begin());
    } else if (field.kind == SheetColumn::Kind::flag) {
      if (text == "true" || text == "false") value = text == "true" ? 1 : 0;
    } else if (field.kind == SheetColumn::Kind::whole) {
      if (const auto whole = files::parse_digits(text)) value = static_cast<double>(*whole);
    } else {
      value = text.empty() ? not_computed : files::parse_number(text);
    }
    if (!value) refuse(fmt::format("{} cannot be {}", field.name, files::excerpt(text)));
    return *value;
  }

  [[noreturn]] void refuse(const std::string& fault) const {
    files::refuse(name_, line_, fault + "; restore it, or write the files again with --resume");
  }

 private:
  void split(bool plain) {
    cells_.clear();
    if (!plain) {
      unquoted_ = split_csv_row(row_);
      return cells_.assign(unquoted_.begin(), unquoted_.end());
    }
    for (std::size_t first = 0; first <= row_.size(); first += cells_.back().size() + 1) {
      cells_.push_back(std::string_view(row_).substr(first, row_.find(',', first) - first));
    }
  }

  std::string name_;
  std::unique_ptr<std::istream> stream_;
  std::size_t line_ = 0;
  std::string row_;
  std::vector<std::string> header_;
  std::vector<std::string> unquoted_;
  std::vector<std::string_view> cells_;
};

}  // namespace

void read_csv(const fs::path& path, const Form& form, const Monitor& monitor) {
  ResultFile file(path);
  std::vector<std::pair<std::size_t, const Field*>> columns;
  for (const Field& field : form.fields) {
    if (field.shown) columns.emplace_back(file.column(field.name), &field);
  }
  std::size_t row = 0;
  for (; file.next_row(); ++row) {
    if (!form.grows && row == form.rows) file.refuse("there are more rows than summary.json says");
    if (row % 4096 == 0) monitor.poll();
    for (const auto& [column, field] : columns) {
      if (field->set) {
        field->set(row, file.value(column, *field));
      } else if (field->name == "node" &&
                 file.cell(column) != (*field->texts)[static_cast<std::size_t>(field->get(row))]) {
        file.refuse("the rows are not in the order in which they were written");
      }
    }
  }
  if (!form.grows && row < form.rows) file.refuse("the file ends too soon");
}

std::vector<std::string> read_labels(const fs::path& path) {
  ResultFile file(path);
  const std::size_t step = file.column("step");
  const std::size_t node = file.column("node");
  std::vector<std::string> labels;
  while (file.next_row() && file.cell(step) == "0") labels.emplace_back(file.cell(node));
  if (labels.empty()) file.refuse("the file does not begin with step 0");
  return labels;
}

}  // namespace transnn::program
