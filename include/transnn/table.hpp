#pragma once

#include <algorithm>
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

/// The steps that have a row in a thinned table: 0, every, 2 every, ... and the last.
struct KeptSteps {
  std::size_t last = 0;
  std::size_t every = 1;

  std::size_t rows() const { return last / every + (last % every == 0 ? 1 : 2); }
  std::size_t step_of(std::size_t row) const { return std::min(row * every, last); }
  bool keeps(std::size_t step) const { return step % every == 0 || step == last; }
  /// Of a step that is kept.
  std::size_t row_of(std::size_t step) const { return step == last ? rows() - 1 : step / every; }
};

}  // namespace transnn
