#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>

namespace transnn::files {

inline constexpr std::size_t npos = std::string_view::npos;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool is_visible(char c) { return c > ' ' && c <= '~'; }
inline bool is_blank(char c) { return c == ' ' || c == '\t'; }
inline bool is_space(char c) { return is_blank(c) || c == '\n' || c == '\r'; }

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != npos;
}

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Without outer white space, no-break spaces included.
inline std::string_view trim(std::string_view text) {
  constexpr std::string_view no_break = "\xC2\xA0";
  while (!text.empty() && (is_space(text.front()) || text.starts_with(no_break))) {
    text.remove_prefix(is_space(text.front()) ? 1 : 2);
  }
  while (!text.empty() && (is_space(text.back()) || text.ends_with(no_break))) {
    text.remove_suffix(is_space(text.back()) ? 1 : 2);
  }
  return text;
}

/// With ASCII letters in lower case.
std::string lower(std::string_view text);

/// With each no-break space as an ordinary one.
std::string with_plain_spaces(std::string_view text);

/// One form for labels that a reader would take for the same. A Latin letter with an accent is one
/// character, or on macOS a letter and a combining mark; `hide_accents` makes both a question mark.
std::string look_of(std::string_view label, bool hide_accents);

/// Removes the first line of `text` and returns it without its line break.
std::string_view take_line(std::string_view& text);

/// Removes the first run of anything but white space and returns it; empty at the end.
std::string_view take_word(std::string_view& text);

/// Removes the digits that `text` begins with, and returns them.
inline std::string_view take_digits(std::string_view& text) {
  std::size_t end = 0;
  while (end < text.size() && is_digit(text[end])) ++end;
  const std::string_view digits = text.substr(0, end);
  text.remove_prefix(end);
  return digits;
}

/// Removes the first character of `text` if it is one of `characters`.
inline bool take_one_of(std::string_view& text, std::string_view characters) {
  if (text.empty() || std::ranges::count(characters, text[0]) == 0) return false;
  text.remove_prefix(1);
  return true;
}

/// The length of the UTF-8 character that `text` begins with, or 0 if it is malformed.
std::size_t utf8_length(std::string_view text);

bool is_utf8(std::string_view text);

void append_utf8(std::string& text, char32_t code);

}  // namespace transnn::files
