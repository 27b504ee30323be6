#include "text/csv_rows.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

#include "transnn/records.hpp"

namespace transnn::files {

std::string csv_rows(std::span<const std::uint64_t> cells, std::span<const CellStyle> styles) {
  constexpr std::size_t number_room = 32;
  std::string bytes(4 * cells.size(), '\0');
  std::size_t size = 0;
  for (std::size_t first = 0; first < cells.size(); first += styles.size()) {
    for (std::size_t column = 0; column < styles.size(); ++column) {
      const std::uint64_t cell = cells[first + column];
      const CellStyle& style = styles[column];
      const bool is_empty = cell == no_cell;
      const std::string* text =
          style.texts != nullptr && !is_empty ? &(*style.texts)[cell] : nullptr;
      const std::size_t room = size + number_room + (text != nullptr ? text->size() : 0);
      if (room > bytes.size()) bytes.resize(2 * room);
      char* end = bytes.data() + size;
      if (text != nullptr) {
        end = std::copy(text->begin(), text->end(), end);
      } else if (style.is_real) {
        // Written in place, it makes g++ 15 warn of an overflow that cannot happen.
        std::array<char, number_room> digits;
        end = std::copy(
            digits.data(),
            fmt::format_to(digits.data(), FMT_COMPILE("{}"), std::bit_cast<double>(cell)), end);
      } else if (!is_empty) {
        end = std::to_chars(end, end + number_room, cell).ptr;
      }
      *end++ = column + 1 < styles.size() ? ',' : '\n';
      size = static_cast<std::size_t>(end - bytes.data());
    }
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace transnn::files
