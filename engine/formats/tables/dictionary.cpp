#include "formats/tables/rows.hpp"

#include "base/characters.hpp"

namespace transnn::files {
namespace {

// Removes the text up to the first `mark` or closing bracket that is in no quotes or brackets.
std::string_view take_until(std::string_view& text, char mark) {
  std::size_t at = 0;
  char quote = 0;
  for (std::size_t depth = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (quote != 0) {
      if (c == '\\') ++at;
      if (c == quote) quote = 0;
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else if (c == '(' || c == '[' || c == '{') {
      ++depth;
    } else if (c == ')' || c == ']' || c == '}' ? depth-- == 0 : c == mark && depth == 0) {
      break;
    }
  }
  const std::string_view taken = trim(text.substr(0, at));
  text.remove_prefix(std::min(text.size(), at + 1));
  return taken;
}

std::string_view bare_value(std::string_view value) {
  if (value.starts_with("np.") && value.ends_with('_')) return value.substr(3, value.size() - 4);
  if (value.ends_with(')') && is_letter(value[0]) && !value.starts_with("datetime.")) {
    value.remove_prefix(value.find('(') + 1);
    value = take_until(value, ',');
  }
  const bool quoted = value.size() > 1 && contains("'\"", value.substr(0, 1));
  return quoted ? value.substr(1, value.size() - 2) : value;
}

}  // namespace

std::optional<std::pair<std::string_view, std::string_view>> take_entry(
    std::string_view& dictionary) {
  take_one_of(dictionary, "{");
  const std::string_view key = take_until(dictionary, ':');
  if (key.empty()) return std::nullopt;
  return std::pair(bare_value(key), bare_value(take_until(dictionary, ',')));
}

std::optional<std::string_view> find_entry(std::string_view dictionary, std::string_view key) {
  while (const auto entry = take_entry(dictionary)) {
    if (entry->first == key) return entry->second;
  }
  return std::nullopt;
}

}  // namespace transnn::files
