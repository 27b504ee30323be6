#include "text/intake.hpp"

#include "base/characters.hpp"
#include "base/large_buffer.hpp"
#include "base/messages.hpp"
#include "text/encodings.hpp"
#include "text/row_splitter.hpp"

namespace transnn::files {

void TextGuard::watch(std::string_view chunk) {
  wanted_.poll();
  const bool packed = seen_ == 0 && is_packed(chunk);
  if (seen_ == 0 && !packed) require_text(chunk, name_, wanted_);
  if (packed || (seen_ < 4096 && chunk.substr(0, 4096).find_first_of("<[{") != npos)) {
    needs_lines_ = false;
  }
  seen_ += chunk.size();
  if (!needs_lines_) return;
  unbroken_ = chunk.find('\n') == npos && chunk.find('\r') == npos ? unbroken_ + chunk.size() : 0;
  // A character may take four bytes before it is decoded.
  if (unbroken_ <= 4 * max_row_bytes) return;
  refuse(name_, 0,
         fmt::format("the line at byte {} is longer than the limit of {} bytes; check the file's "
                     "line ends",
                     seen_ - unbroken_, max_row_bytes));
}

std::string expand(const std::function<void(const ChunkHandler&)>& unpack, std::size_t packed_bytes,
                   std::size_t expected, std::string_view name, const Wanted& wanted) {
  for (std::size_t room = usual_expansion(packed_bytes);;) {
    std::string content;
    reserve_large(content, std::min(room, expected));
    TextGuard guard(name, wanted);
    unpack([&](std::string_view chunk) {
      guard.watch(chunk);
      if (guard.seen() <= room) content += chunk;
      if (guard.seen() <= wanted.max_bytes) return;
      refuse(name, 0,
             fmt::format("it expands to more than {} bytes, the limit for a packed file of its "
                         "size; if that is meant, unpack it first, or save a workbook as CSV",
                         wanted.max_bytes));
    });
    if (guard.seen() <= room) return content;
    room = expected = guard.seen();
  }
}

}  // namespace transnn::files
