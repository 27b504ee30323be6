#include "base/characters.hpp"

#include <unicode/unistr.h>
#include <unicode/utf8.h>

#include <cstdint>
#include <cstring>

namespace transnn::files {

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string with_plain_spaces(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; (at = text.find("\xC2\xA0")) != npos; text.remove_prefix(at + 2)) {
    result.append(text.substr(0, at)) += ' ';
  }
  return result.append(text);
}

std::string look_of(std::string_view label, bool hide_accents) {
  const std::string plain = lower(with_plain_spaces(label));
  std::string look;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const auto byte = static_cast<unsigned char>(plain[i]);
    if (hide_accents && ((byte >= 0xC3 && byte <= 0xC5) || byte == 0xCC)) {
      if (byte == 0xCC && !look.empty()) look.pop_back();
      look += '?';
      ++i;
    } else if (byte != ' ' || !look.ends_with(' ')) {
      look += plain[i];
    }
  }
  return look;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::string_view take_word(std::string_view& text) {
  std::size_t first = 0;
  while (first < text.size() && is_space(text[first])) ++first;
  std::size_t end = first;
  while (end < text.size() && !is_space(text[end])) ++end;
  const std::string_view word = text.substr(first, end - first);
  text.remove_prefix(end);
  return word;
}

std::size_t utf8_length(std::string_view text) {
  const auto* const bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  std::size_t length = 0;
  UChar32 code = 0;
  U8_NEXT(bytes, length, text.size(), code);
  return code < 0 ? 0 : length;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    // Eight bytes of ASCII pass at once, since whole files come this way.
    std::uint64_t word = 0x80;
    if (text.size() >= sizeof word) std::memcpy(&word, text.data(), sizeof word);
    const std::size_t length = (word & 0x8080808080808080) == 0 ? sizeof word : utf8_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

void append_utf8(std::string& text, char32_t code) {
  icu::UnicodeString(static_cast<UChar32>(code)).toUTF8String(text);
}

}  // namespace transnn::files
