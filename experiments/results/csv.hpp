#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "support/files.hpp"
#include "transnn/monitor.hpp"

namespace transnn::program {

/// Gathers CSV rows. Each cell is followed by a comma, of which `end_row` turns the last.
class Rows {
 public:
  /// `cell` must be escaped already, by `csv_cell`.
  Rows& text(std::string_view cell);
  Rows& whole(std::uint64_t value);
  /// The shortest text that reads back as the same double, or an empty cell.
  Rows& number(std::optional<double> value);
  void end_row() { bytes_.back() = '\n'; }

  std::string& bytes() { return bytes_; }

 private:
  std::string bytes_;
};

/// Writes the header and then `add_row(rows, index)` for each index, which several threads call at
/// once. A name that ends in .gz is compressed. The bytes do not depend on the threads.
void write_csv(const fs::path& path, std::string_view header, std::size_t row_count,
               const std::function<void(Rows&, std::size_t)>& add_row, const Monitor& monitor);

}  // namespace transnn::program
