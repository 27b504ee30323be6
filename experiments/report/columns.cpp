#include "report/columns.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

#include "report/csv_file.hpp"

namespace transnn::report {
namespace {

std::string column_text(const std::vector<double>& values) {
  std::string text;
  if (std::all_of(values.begin(), values.end(), [](double value) { return std::isnan(value); })) {
    return text;
  }
  std::array<char, 32> digits{};
  char* const first = digits.data();
  char* const last = first + digits.size();
  for (const double value : values) {
    if (std::isinf(value)) {
      text += value > 0 ? "Infinity" : "-Infinity";
    } else if (std::abs(value) < 1e15 && value == std::trunc(value)) {
      text.append(first, std::to_chars(first, last, static_cast<std::int64_t>(value)).ptr);
    } else if (!std::isnan(value)) {
      text.append(first, std::to_chars(first, last, value, std::chars_format::general, 6).ptr);
    }
    text += ',';
  }
  text.pop_back();
  return text;
}

}  // namespace

Indices evenly_spaced(std::size_t size, std::size_t most) {
  if (size == 0) return {};
  const std::size_t gaps = std::max<std::size_t>(most, 2) - 1;
  const std::size_t stride = std::max<std::size_t>((size - 1 + gaps - 1) / gaps, 1);
  Indices indices;
  for (std::size_t index = 0; index < size - 1; index += stride) indices.push_back(index);
  indices.push_back(size - 1);
  return indices;
}

void sort_unique(Indices& indices) {
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
}

Columns read_columns(const std::filesystem::path& path, std::size_t total_rows, const Indices& rows,
                     const std::vector<std::string>& names) {
  CsvFile file(path);
  Columns columns;
  std::vector<std::pair<std::size_t, std::vector<double>*>> targets;
  std::size_t label_column = 0;
  for (const std::string& name : names) {
    if (name == "node") {
      label_column = file.column(name);
      columns.labels.resize(rows.size());
    } else {
      targets.emplace_back(file.column(name), &columns.numbers[name]);
      targets.back().second->resize(rows.size());
    }
  }
  Indices slots(rows.size());
  std::iota(slots.begin(), slots.end(), std::size_t{0});
  std::stable_sort(slots.begin(), slots.end(),
                   [&](std::size_t left, std::size_t right) { return rows[left] < rows[right]; });
  std::size_t passed = 0;
  for (const std::size_t slot : slots) {
    while (passed <= rows[slot] && file.next()) ++passed;
    if (passed <= rows[slot]) break;
    for (const auto& [column, values] : targets) (*values)[slot] = file.number(column);
    if (!columns.labels.empty()) columns.labels[slot] = file.text(label_column);
  }
  file.require_rows(total_rows);
  return columns;
}

Json columns_json(const Columns& columns) {
  Json object = Json::object();
  for (const auto& [name, values] : columns.numbers) object[name] = column_text(values);
  return object;
}

GridRows grid_rows(const GridLayout& layout, const Indices& nodes, std::size_t most_steps) {
  GridRows grid;
  for (const std::size_t written : evenly_spaced(layout.written_steps(), most_steps)) {
    grid.steps.push_back(std::min(written * layout.every, layout.last_step));
    for (const std::size_t node : nodes) grid.rows.push_back(written * layout.nodes + node);
  }
  return grid;
}

}  // namespace transnn::report
