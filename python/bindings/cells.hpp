#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>

#include "transnn/monitor.hpp"

namespace transnn::python {

/// A typed column, which gives each cell as the text that a file would have. It owns a copy of its
/// values, so that any thread may read it.
struct Cells {
  std::function<void(std::size_t row, std::string& text)> append{};
  bool may_need_quotes = false;
};

/// The CSV file of a table, which pandas would take seconds to write. Without `names` it has no
/// header.
std::string csv_of(std::span<const std::string> names, std::span<const Cells> columns,
                   std::size_t rows, const Monitor& monitor);

}  // namespace transnn::python
