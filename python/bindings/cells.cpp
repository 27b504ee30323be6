#include <fmt/compile.h>
#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <limits>

#include "base/parallel.hpp"
#include "bindings.hpp"

namespace transnn::python {
namespace {

template <typename Format, typename... Values>
void append(std::string& text, const Format& format, Values... values) {
  std::array<char, 64> buffer{};
  text.append(buffer.data(), fmt::format_to(buffer.data(), format, values...));
}

template <typename Number>
Cells of_numbers(const Vector<Number>& array, bool in_seconds) {
  return {[cells = copy_of(array), in_seconds](std::size_t row, std::string& text) {
    if (std::isnan(cells.at(row))) return;
    if (in_seconds) return append(text, FMT_COMPILE("{:f} s"), static_cast<double>(cells[row]));
    append(text, FMT_COMPILE("{}"), cells[row]);
  }};
}

// Of microseconds since 1970 on the local clock and, if there is a zone, in UTC. As in pandas' own
// files, a column with no zone and nothing but midnights holds days.
Cells of_dates(const Vector<std::int64_t>& local, const Vector<std::int64_t>& in_utc) {
  namespace chrono = std::chrono;
  constexpr std::int64_t missing = std::numeric_limits<std::int64_t>::min();
  constexpr std::int64_t minute = 60'000'000;
  const bool days = in_utc.size() == 0 && std::ranges::all_of(copy_of(local), [](auto time) {
                      return time == missing || time % (1440 * minute) == 0;
                    });
  return {
      [cells = copy_of(local), utc = copy_of(in_utc), days](std::size_t row, std::string& text) {
        if (cells.at(row) == missing) return;
        const chrono::sys_time<chrono::microseconds> moment{chrono::microseconds(cells[row])};
        const chrono::sys_days day = chrono::floor<chrono::days>(moment);
        const chrono::year_month_day date(day);
        append(text, FMT_COMPILE("{:04}-{:02}-{:02}"), int{date.year()}, unsigned{date.month()},
               unsigned{date.day()});
        if (days) return;
        const chrono::hh_mm_ss clock(moment - day);
        append(text, FMT_COMPILE("T{:02}:{:02}:{:02}"), clock.hours().count(),
               clock.minutes().count(), clock.seconds().count());
        if (const auto rest = clock.subseconds().count()) append(text, FMT_COMPILE(".{:06}"), rest);
        if (utc.empty()) return;
        const std::int64_t offset = (cells[row] - utc.at(row)) / minute;
        append(text, FMT_COMPILE("{}{:02}:{:02}"), offset < 0 ? '-' : '+', std::abs(offset) / 60,
               std::abs(offset) % 60);
      }};
}

// A negative index is an empty cell.
Cells of_indices(const Vector<std::int64_t>& array, std::vector<std::string> texts) {
  return {[cells = copy_of(array), texts = std::move(texts)](std::size_t row, std::string& text) {
            if (cells.at(row) >= 0) text += texts.at(static_cast<std::size_t>(cells[row]));
          },
          true};
}

// Nothing, unless every cell is a `str` that UTF-8 can hold.
std::optional<Cells> of_texts(const nb::list& cells) {
  std::string joined;
  std::vector<std::size_t> starts{0};
  starts.reserve(cells.size() + 1);
  for (const nb::handle cell : cells) {
    std::string_view text;
    if (!PyUnicode_CheckExact(cell.ptr()) || !nb::try_cast(cell, text)) return std::nullopt;
    starts.push_back(joined.append(text).size());
  }
  return Cells{
      [joined = std::move(joined), starts = std::move(starts)](std::size_t row, std::string& text) {
        text.append(joined, starts.at(row), starts.at(row + 1) - starts[row]);
      },
      true};
}

// Quotes the cell that begins at `start` as pandas would, or if it could pass for a comment.
// `csv_cell` would also put an apostrophe before a value such as "+".
void quote_from(std::size_t start, std::string& csv) {
  const auto is_special = [](char c) {
    return c == ',' || c == '"' || c == '\n' || c == '\r' || c == '#' || c == '%' || c == '/';
  };
  if (std::ranges::none_of(std::string_view(csv).substr(start), is_special)) return;
  const std::string cell = csv.substr(start);
  csv.replace(start, cell.size(), 1, '"');
  for (const char c : cell) csv.append(c == '"' ? 2 : 1, c);
  csv += '"';
}

}  // namespace

std::string csv_of(std::span<const std::string> names, std::span<const Cells> columns,
                   std::size_t rows, const Monitor& monitor) {
  const std::size_t block_rows = 1 + 65'536 / std::max<std::size_t>(columns.size(), 1);
  std::vector<std::string> blocks((rows + block_rows - 1) / block_rows);
  for_ranges(blocks.size(), 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t row = first * block_rows; row < std::min(last * block_rows, rows); ++row) {
      if (row % block_rows == 0) monitor.poll();
      std::string& block = blocks[row / block_rows];
      for (const Cells& column : columns) {
        const std::size_t start = block.size();
        column.append(row, block);
        if (column.may_need_quotes) quote_from(start, block);
        block += &column == &columns.back() ? '\n' : ',';
      }
    }
  });
  std::string csv;
  for (const std::string& name : names) {
    csv += name;
    quote_from(csv.size() - name.size(), csv);
    csv += &name == &names.back() ? '\n' : ',';
  }
  std::size_t size = csv.size();
  for (const std::string& block : blocks) size += block.size();
  csv.reserve(size);
  for (const std::string& block : blocks) csv += block;
  return csv;
}

void bind_cells(nb::module_& module) {
  nb::class_<Cells>(module, "Cells")
      .def_static("of_numbers", of_numbers<double>)
      .def_static("of_numbers", of_numbers<float>)
      .def_static("of_numbers", of_numbers<std::int64_t>)
      .def_static("of_dates", of_dates)
      .def_static("of_indices", of_indices)
      .def_static("of_texts", of_texts);
}

}  // namespace transnn::python
