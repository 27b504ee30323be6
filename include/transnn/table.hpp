#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace transnn {

/// A dense table with a row a step and, unless said otherwise, a column a node.
template <typename Value>
struct Table {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<Value> values;  ///< Row after row.

  Table() = default;
  Table(std::size_t row_count, std::size_t column_count, Value fill = {})
      : rows(row_count), columns(column_count), values(row_count * column_count, fill) {}

  Value& operator()(std::size_t step, std::size_t column) {
    return values[step * columns + column];
  }
  const Value& operator()(std::size_t step, std::size_t column) const {
    return values[step * columns + column];
  }
  std::span<Value> row(std::size_t step) { return {values.data() + step * columns, columns}; }
  std::span<const Value> row(std::size_t step) const {
    return {values.data() + step * columns, columns};
  }
  bool operator==(const Table&) const = default;
};

}  // namespace transnn
