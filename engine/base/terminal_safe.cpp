#include <fmt/format.h>

#include "base/characters.hpp"
#include "transnn/text.hpp"

namespace transnn {
namespace {

char32_t code_of(std::string_view character) {
  char32_t code = static_cast<unsigned char>(character[0]);
  if (character.size() > 1) code &= 0x7FU >> character.size();
  for (const char byte : character.substr(1)) code = code << 6 | static_cast<char32_t>(byte & 0x3F);
  return code;
}

// Unicode's line separators and the controls of its bidirectional algorithm.
bool moves_text(char32_t code) {
  return code == 0x61C || code == 0x200E || code == 0x200F || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

std::string terminal_safe(std::string_view text, bool keep_lines) {
  std::string safe;
  while (!text.empty()) {
    const std::size_t length = files::utf8_length(text);
    const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
    const std::uint32_t code = code_of(character);
    if (code == '\n') {
      safe += keep_lines ? "\n" : "\\n";
    } else if (length == 0 || code < 0x20 || (code >= 0x7F && code < 0xA0)) {
      safe += fmt::format("\\x{:02x}", code);
    } else if (moves_text(code)) {
      safe += fmt::format("\\u{:04x}", code);
    } else {
      safe += character;
    }
    text.remove_prefix(character.size());
  }
  return safe;
}

}  // namespace transnn
