#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

#include "text/unpack.hpp"

namespace transnn::files {

/// Watches a file's bytes as they arrive, so that what is not text, or is one endless line, is
/// refused before all of it is in memory. Packed files pass, and so do XML, GML and JSON, which
/// need no line breaks.
class TextGuard {
 public:
  TextGuard(std::string_view name, const Wanted& wanted) : name_(name), wanted_(wanted) {}

  void watch(std::string_view chunk);
  std::size_t seen() const { return seen_; }

 private:
  std::string_view name_;
  const Wanted& wanted_;
  std::size_t seen_ = 0;
  std::size_t unbroken_ = 0;
  bool needs_lines_ = true;
};

/// The size up to which a packed file is unpacked at once.
inline std::size_t usual_expansion(std::size_t packed_bytes) {
  return (std::size_t{1} << 20) + 16 * packed_bytes;
}

using ChunkHandler = std::function<void(std::string_view)>;

/// Collects what `unpack` hands on. Past the usual expansion the size is only counted at first, and
/// `unpack` runs again, so that a refusal costs little memory. `expected` is a hint of the size.
std::string expand(const std::function<void(const ChunkHandler&)>& unpack, std::size_t packed_bytes,
                   std::size_t expected, std::string_view name, const Wanted& wanted);

}  // namespace transnn::files
