#pragma once

#include <cstddef>
#include <string_view>

#include "base/characters.hpp"
#include "base/messages.hpp"
#include "text/row_splitter.hpp"

namespace transnn::files {

/// Watches a file's bytes as they arrive, so that an endless line is refused before all of it is in
/// memory. XML, GML and JSON, which need no line breaks, pass.
class LineGuard {
 public:
  explicit LineGuard(std::string_view name) : name_(name) {}

  void watch(std::string_view chunk) {
    if (seen_ < 4096) nested_ = nested_ || chunk.substr(0, 4096).find_first_of("<[{") != npos;
    seen_ += chunk.size();
    if (nested_) return;
    unbroken_ = chunk.find('\n') == npos && chunk.find('\r') == npos ? unbroken_ + chunk.size() : 0;
    // A character may take four bytes before it is decoded.
    if (unbroken_ <= 4 * max_row_bytes) return;
    refuse(
        name_, 0,
        fmt::format(
            "the line at byte {} is longer than the limit of {} bytes; check the file's line ends",
            seen_ - unbroken_, max_row_bytes));
  }

 private:
  std::string_view name_;
  std::size_t seen_ = 0;
  std::size_t unbroken_ = 0;
  bool nested_ = false;
};

}  // namespace transnn::files
