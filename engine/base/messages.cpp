#include "base/messages.hpp"

#include <algorithm>

#include "base/characters.hpp"
#include "transnn/error.hpp"
#include "transnn/text.hpp"

namespace transnn::files {

void refuse(std::string_view file, std::size_t line, std::string_view problem,
            std::vector<Remedy> remedies) {
  throw InputError(
      Refusal{.place = line == 0 ? std::string(file) : fmt::format("{}:{}", file, line),
              .problem = std::string(problem),
              .remedies = std::move(remedies)});
}

std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') result += '\\';
    const auto byte = static_cast<unsigned char>(letter);
    result += byte < 0x20 || byte == 0x7F ? fmt::format("\\u{:04X}", byte) : std::string(1, letter);
  }
  return result + '"';
}

std::string toml_list(std::span<const std::string> texts) {
  std::string result;
  for (const std::string& text : texts) result += (result.empty() ? "" : ", ") + toml_string(text);
  return "[" + result + "]";
}

std::string excerpt(std::string_view text) {
  std::size_t length = 60;
  if (text.size() <= length) return fmt::format("\"{}\"", terminal_safe(text));
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;
  return fmt::format("\"{}...\"", terminal_safe(text.substr(0, length)));
}

std::string excerpts(std::span<const std::string> texts, std::size_t most) {
  std::string result;
  for (const std::string& text : texts.first(std::min(texts.size(), most))) {
    result += (result.empty() ? "" : ", ") + excerpt(text);
  }
  return texts.size() > most ? result + ", ..." : result;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string suggestion(std::string_view name, std::span<const std::string> known) {
  const std::optional<std::string> nearest = nearest_name(name, known);
  return nearest ? fmt::format("; did you mean {}?", excerpt(*nearest)) : "";
}

std::string label_suggestion(std::string_view label, std::span<const std::string> labels) {
  labels = labels.first(std::min<std::size_t>(labels.size(), 100'000));
  const std::string look = look_of(label, true);
  for (const std::string& twin : labels) {
    if (look_of(twin, true) != look) continue;
    return fmt::format(
        "; did you mean {}? It differs only in letter case, spaces, or accents and how they are "
        "stored",
        excerpt(twin));
  }
  return suggestion(label, labels);
}

std::size_t line_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

}  // namespace transnn::files
