#include "report/data.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

namespace transnn::report {

Indices all_indices(std::size_t size) {
  Indices indices(size);
  std::iota(indices.begin(), indices.end(), std::size_t{0});
  return indices;
}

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

Value packed(const Indices& at, const std::function<double(std::size_t)>& number) {
  std::string text;
  std::array<char, 32> digits{};
  for (const std::size_t index : at) {
    const double value = number(index);
    char* const first = digits.data();
    char* const last = first + digits.size();
    if (std::isinf(value)) {
      text += value > 0 ? "Infinity" : "-Infinity";
    } else if (std::abs(value) < 1e15 && value == std::trunc(value)) {
      text.append(first, std::to_chars(first, last, static_cast<std::int64_t>(value)).ptr);
    } else if (!std::isnan(value)) {
      text.append(first, std::to_chars(first, last, value, std::chars_format::general, 6).ptr);
    }
    text += ',';
  }
  text.resize(text.size() == at.size() ? 0 : text.size() - 1);
  return Value::Entries{{"packed", std::move(text)}};
}

Value columns_data(const Sheet& sheet, const Indices& rows) {
  Value::Entries columns;
  for (const SheetColumn& column : sheet.columns) {
    columns.push_back({column.name, packed(rows, column.get)});
  }
  return columns;
}

std::vector<BoundRow> shown_bounds(const Summary& summary) {
  std::vector<BoundRow> bounds;
  for (const BoundRow& bound : program::bound_rows()) {
    if (shows_bound(summary, bound.name)) bounds.push_back(bound);
  }
  return bounds;
}

Value::Entries page_data(const Summary& summary, std::string_view kind) {
  Value::List bounds;
  for (const BoundRow& bound : program::bound_rows()) {
    const Finding* check = find_named(summary.checks, bound.check());
    bounds.emplace_back(Value::Entries{{"name", bound.name},
                                       {"title", bound.title},
                                       {"ever", bound.subject == Subject::ever},
                                       {"shown", shows_bound(summary, bound.name)},
                                       {"guaranteed", check != nullptr && check->guaranteed}});
  }
  return {{"kind", kind}, {"confidence", summary.confidence}, {"bounds", std::move(bounds)}};
}

}  // namespace transnn::report
