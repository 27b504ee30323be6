#include <algorithm>
#include <fstream>
#include <sstream>
#include <unordered_map>

#include "base/messages.hpp"
#include "results/csv.hpp"
#include "support/refusals.hpp"
#include "text/numbers.hpp"
#include "text/row_splitter.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

[[noreturn]] void refuse_table(const fs::path& path, std::size_t line, const std::string& fault) {
  files::refuse(path.string(), line, fault,
                {advice("restore it"), resuming("to write the files again from the saved counts")});
}

// A result's CSV file, row by row, so that a file of gigabytes takes little memory.
class ResultFile {
 public:
  /// `text`, if given, holds the file's bytes.
  explicit ResultFile(const fs::path& path, const std::string* text = nullptr) : path_(path) {
    if (text == nullptr && !fs::is_regular_file(path)) refuse("the file is missing");
    if (text != nullptr) {
      rest_ = *text;
    } else if (path.extension() == ".gz") {
      buffer_ = read_text(path).content;
      rest_ = buffer_;
    } else {
      stream_.open(path, std::ios::binary);
      refill();
    }
    if (rest_.starts_with(byte_order_mark)) rest_.remove_prefix(byte_order_mark.size());
    if (!next_row()) refuse("the file is empty");
    header.assign(rows_.cells().begin(), rows_.cells().end());
  }

  bool next_row() {
    if (rest_.size() <= files::max_row_bytes && stream_.is_open()) refill();
    if (rest_.empty()) return false;
    line_ += 1 + rows_.inner_lines();
    const char last = rest_.back();
    if (rows_.take(rest_) != files::RowSplitter::Outcome::complete) refuse("the row has no end");
    if (rest_.empty() && last != '\n') refuse("the file ends in the middle of a row");
    if (header.empty() || rows_.cells().size() == header.size()) return true;
    refuse(fmt::format("the row has {} cells, not {}", rows_.cells().size(), header.size()));
  }

  std::size_t column(const std::string& name) const {
    const auto found = std::find(header.begin(), header.end(), name);
    if (found == header.end()) refuse("the column " + name + " is missing");
    return static_cast<std::size_t>(found - header.begin());
  }

  std::string_view cell(std::size_t column) const { return rows_.cells()[column]; }

  double value(std::size_t column, const Field& field) {
    const std::string_view text = cell(column);
    if (field.may_be_empty && text.empty()) return not_computed;
    if (field.found_texts != nullptr)
      return static_cast<double>(place_of(text, *field.found_texts));
    std::optional<double> value;
    if (field.kind == SheetColumn::Kind::text) {
      const auto found = std::find(field.texts->begin(), field.texts->end(), text);
      if (found != field.texts->end()) value = static_cast<double>(found - field.texts->begin());
    } else if (field.kind == SheetColumn::Kind::flag) {
      if (text == "true" || text == "false") value = text == "true" ? 1 : 0;
    } else if (field.kind == SheetColumn::Kind::whole && field.set) {
      if (const auto whole = files::parse_digits(text)) value = static_cast<double>(*whole);
    } else {
      value = text.empty() ? not_computed : files::parse_number(text);
    }
    if (!value) refuse(fmt::format("{} cannot be {}", field.name, files::excerpt(text)));
    return *value;
  }

  // Of a column that says which step, node or point the row is of.
  void require_place(std::size_t column, const Field& field, std::size_t row) {
    const double place = field.get(row);
    if (field.texts ? cell(column) == (*field.texts)[static_cast<std::size_t>(place)]
                    : value(column, field) == place) {
      return;
    }
    refuse("the rows are not in the order in which they were written");
  }

  [[noreturn]] void refuse(const std::string& fault) const { refuse_table(path_, line_, fault); }

  std::vector<std::string> header;

 private:
  // A name that the list lacks joins it.
  std::size_t place_of(std::string_view text, std::vector<std::string>& texts) {
    std::unordered_map<std::string, std::size_t>& places = places_[&texts];
    for (std::size_t place = places.size(); place < texts.size(); ++place)
      places[texts[place]] = place;
    const auto [found, is_new] = places.try_emplace(std::string(text), texts.size());
    if (is_new) texts.emplace_back(text);
    return found->second;
  }

  // The buffer then holds at least one whole row.
  void refill() {
    const auto unread = fs::file_size(path_) - static_cast<std::size_t>(stream_.tellg());
    const std::size_t more = std::min<std::size_t>(unread, 2 * files::max_row_bytes);
    buffer_.erase(0, buffer_.size() - rest_.size()).resize(rest_.size() + more);
    stream_.read(buffer_.data() + rest_.size(), static_cast<std::streamsize>(more));
    if (!stream_) refuse("the file cannot be read");
    if (more == unread) stream_.close();
    rest_ = buffer_;
  }

  fs::path path_;
  std::ifstream stream_;
  std::string buffer_;
  std::string_view rest_;
  files::RowSplitter rows_{','};
  std::size_t line_ = 0;
  std::map<const void*, std::unordered_map<std::string, std::size_t>> places_;
};

// An editor, or git on Windows, may add a byte-order mark and carriage returns, and change no
// value.
bool is_as_written(const fs::path& path, std::uint64_t hash) {
  if (hash_of_file(path) == hash) return true;
  std::string bytes = read_bytes(path);
  if (bytes.starts_with(byte_order_mark)) bytes.erase(0, byte_order_mark.size());
  std::erase(bytes, '\r');
  std::istringstream plain(std::move(bytes));
  return hash_of_stream(plain) == hash;
}

}  // namespace

std::vector<std::string> read_csv(const fs::path& path, const Form& form,
                                  std::optional<std::uint64_t> hash, const Monitor& monitor) {
  ResultFile file(path);
  const bool intact = hash && is_as_written(path, *hash);
  std::vector<std::pair<std::size_t, const Field*>> places;
  std::vector<std::pair<std::size_t, const Field*>> values;
  // New columns come last, so a file may lack those that follow its first bound.
  bool needed = true;
  for (const Field& field : form.fields) {
    if (!field.shown || (!needed && std::ranges::count(file.header, field.name) == 0)) continue;
    const std::size_t column = file.column(field.name);
    if (field.set) values.emplace_back(column, &field);
    if (values.empty()) places.emplace_back(column, &field);
    needed = needed && field.name != "transnn";
  }
  if (intact || values.empty()) places.clear();
  std::size_t row = 0;
  for (; file.next_row(); ++row) {
    if (!form.grows && row == form.rows) file.refuse("there are more rows than summary.json says");
    if (row % 4096 == 0) monitor.poll();
    for (const auto& [column, field] : places) file.require_place(column, *field, row);
    for (const auto& [column, field] : values) field->set(row, file.value(column, *field));
  }
  if (!form.grows && row < form.rows) file.refuse("the file ends too soon");
  if (hash && !intact) refuse_table(path, 0, "the file has been changed since it was written");
  return std::move(file.header);
}

std::vector<std::string> read_nodes(const fs::path& path) {
  ResultFile file(path);
  const std::size_t node = file.column("node");
  std::vector<std::string> labels;
  while (file.next_row()) labels.emplace_back(file.cell(node));
  return labels;
}

void require_as_written(const RowFile& file) {
  if (file.text) return;
  if (!fs::is_regular_file(file.path)) refuse_table(file.path, 0, "the file is missing");
  if (!file.hash || is_as_written(file.path, *file.hash)) return;
  refuse_table(file.path, 0, "the file has been changed since it was written");
}

void read_rows(const RowFile& stored, const Form& form, const std::function<bool()>& is_enough) {
  ResultFile file(stored.path, stored.text.get());
  std::vector<std::size_t> columns;
  columns.reserve(form.fields.size());
  for (const Field& field : form.fields) columns.push_back(file.column(field.name));
  for (std::size_t row = 0; row < form.rows; ++row) {
    if (!file.next_row()) file.refuse("the file ends too soon");
    for (std::size_t place = 0; place < columns.size(); ++place) {
      form.fields[place].set(row, file.value(columns[place], form.fields[place]));
    }
    if (is_enough && is_enough()) return;
  }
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
