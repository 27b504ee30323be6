// A data frame is read as its CSV file would be, so there is one set of rules for names, dates and
// repeats. pandas would take seconds to write that file.
#include <fmt/compile.h>
#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <limits>

#include "base/parallel.hpp"
#include "bindings.hpp"
#include "transnn/settings.hpp"
#include "transnn/text.hpp"

namespace transnn::python {
namespace {

// It owns a copy of its cells, so that any thread may write them.
struct FrameColumn {
  std::function<void(std::size_t row, std::string& csv)> append_cell{};
};

template <typename Format, typename... Values>
void append(std::string& csv, const Format& format, Values... values) {
  std::array<char, 64> text{};
  csv.append(text.data(), fmt::format_to(text.data(), format, values...));
}

FrameColumn of_reals(const Vector<double>& array) {
  return {[cells = copy_of(array)](std::size_t row, std::string& csv) {
    if (!std::isnan(cells.at(row))) append(csv, FMT_COMPILE("{}"), cells[row]);
  }};
}

FrameColumn of_wholes(const Vector<std::int64_t>& array) {
  return {[cells = copy_of(array)](std::size_t row, std::string& csv) {
    append(csv, FMT_COMPILE("{}"), cells.at(row));
  }};
}

// Of microseconds since 1970, where the least integer is NumPy's missing date.
FrameColumn of_dates(const Vector<std::int64_t>& array, bool in_utc) {
  return {[cells = copy_of(array), in_utc](std::size_t row, std::string& csv) {
    namespace chrono = std::chrono;
    if (cells.at(row) == std::numeric_limits<std::int64_t>::min()) return;
    const chrono::sys_time<chrono::microseconds> moment{chrono::microseconds(cells[row])};
    const chrono::sys_days day = chrono::floor<chrono::days>(moment);
    const chrono::year_month_day date(day);
    const chrono::hh_mm_ss clock(moment - day);
    append(csv, FMT_COMPILE("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}"), int{date.year()},
           unsigned{date.month()}, unsigned{date.day()}, clock.hours().count(),
           clock.minutes().count(), clock.seconds().count());
    if (const auto rest = clock.subseconds().count()) append(csv, FMT_COMPILE(".{:06}"), rest);
    if (in_utc) csv += 'Z';
  }};
}

// A negative index is an empty cell.
FrameColumn of_indices(const Vector<std::int64_t>& array, std::vector<std::string> texts) {
  for (std::string& text : texts) text = csv_cell(text);
  return {[cells = copy_of(array), texts = std::move(texts)](std::size_t row, std::string& csv) {
    if (cells.at(row) >= 0) csv += texts.at(static_cast<std::size_t>(cells[row]));
  }};
}

// Nothing, unless every cell is a `str` that UTF-8 can hold.
std::optional<FrameColumn> of_texts(const nb::list& cells) {
  std::string joined;
  std::vector<std::size_t> starts{0};
  starts.reserve(cells.size() + 1);
  for (const nb::handle cell : cells) {
    std::string_view text;
    if (!PyUnicode_CheckExact(cell.ptr()) || !nb::try_cast(cell, text)) return std::nullopt;
    starts.push_back(joined.append(text).size());
  }
  return FrameColumn{
      [joined = std::move(joined), starts = std::move(starts)](std::size_t row, std::string& csv) {
        const std::size_t end = starts.at(row + 1);
        csv += csv_cell(std::string_view(joined).substr(starts[row], end - starts[row]));
      }};
}

std::string csv_of(const std::vector<std::string>& names, const std::vector<FrameColumn>& columns,
                   std::size_t rows, const Monitor& monitor) {
  if (names.empty()) return {};
  constexpr std::size_t block_rows = 16'384;
  std::vector<std::string> blocks((rows + block_rows - 1) / block_rows);
  for_ranges(blocks.size(), 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t row = first * block_rows; row < std::min(last * block_rows, rows); ++row) {
      if (row % block_rows == 0) monitor.poll();
      std::string& block = blocks[row / block_rows];
      for (const FrameColumn& column : columns) {
        column.append_cell(row, block);
        block += ',';
      }
      block.back() = '\n';
    }
  });
  std::string csv;
  for (const std::string& name : names) csv.append(csv_cell(name)).push_back(',');
  csv.back() = '\n';
  std::size_t size = csv.size();
  for (const std::string& block : blocks) size += block.size();
  csv.reserve(size);
  for (const std::string& block : blocks) csv += block;
  return csv;
}

// The columns are consumed.
std::unique_ptr<Task> network_of_frame(const Experiment& keys, std::string origin,
                                       std::vector<std::string> names,
                                       const std::vector<FrameColumn*>& given, std::size_t rows) {
  std::vector<FrameColumn> columns;
  columns.reserve(given.size());
  for (FrameColumn* column : given) columns.push_back(std::move(*column));
  return make_task([options = ReadOptions(keys.network), origin = std::move(origin),
                    names = std::move(names), columns = std::move(columns),
                    rows](Task& task) mutable {
    const Monitor monitor = task.monitor();
    std::string csv = csv_of(names, std::exchange(columns, {}), rows, monitor);
    return parse_network(std::move(csv), origin, options, monitor);
  });
}

}  // namespace

void bind_frames(nb::module_& module) {
  nb::class_<FrameColumn>(module, "FrameColumn")
      .def_static("of_reals", of_reals)
      .def_static("of_wholes", of_wholes)
      .def_static("of_dates", of_dates)
      .def_static("of_indices", of_indices)
      .def_static("of_texts", of_texts);
  module.def("network_of_frame", network_of_frame);
  module.def("csv_cell", [](const std::string& text) { return csv_cell(text); });
}

}  // namespace transnn::python
