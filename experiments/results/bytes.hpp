#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "results/names.hpp"
#include "support/json.hpp"

// The encoding of checkpoints and of messages between ranks, the same on every machine.
namespace transnn::program {

struct ByteWriter {
  std::string bytes{};
  /// If set, it takes the bytes whenever there are many, so that they need not all be held.
  std::function<void(std::string_view)> drain{};

  /// LEB128: seven bits a byte, lowest first, so that small counts take little room.
  void whole(std::uint64_t value) {
    for (; value >= 0x80; value >>= 7) bytes.push_back(static_cast<char>(value | 0x80));
    bytes.push_back(static_cast<char>(value));
    if (bytes.size() < std::size_t{1} << 20 || !drain) return;
    drain(bytes);
    bytes.clear();
  }
  /// Eight bytes, lowest first.
  void word(std::uint64_t value) {
    for (int shift = 0; shift < 64; shift += 8) bytes.push_back(static_cast<char>(value >> shift));
  }
  void number(double value) { word(std::bit_cast<std::uint64_t>(value)); }
  void text(std::string_view value) {
    whole(value.size());
    bytes += value;
  }
};

/// Throws `Damaged` rather than read past the end.
struct ByteReader {
  std::string_view rest{};

  std::string_view take(std::size_t size) {
    if (size > rest.size()) throw Damaged("it ends too soon");
    const std::string_view taken = rest.substr(0, size);
    rest.remove_prefix(size);
    return taken;
  }
  std::uint64_t whole() {
    std::uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const auto byte = static_cast<std::uint8_t>(take(1).front());
      value |= std::uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80) return value;
    }
    throw Damaged("a number is too long");
  }
  /// A number of items that follow, each of at least one byte.
  std::size_t count() {
    const std::uint64_t items = whole();
    if (items > rest.size()) throw Damaged("it ends too soon");
    return items;
  }
  std::uint64_t word() {
    std::uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 8) {
      value |= std::uint64_t{static_cast<std::uint8_t>(take(1).front())} << shift;
    }
    return value;
  }
  double number() { return std::bit_cast<double>(word()); }
  std::string_view text() { return take(count()); }
};

}  // namespace transnn::program
