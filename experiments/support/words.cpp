#include "support/words.hpp"

#include <fmt/format.h>

#include "transnn/text.hpp"

namespace transnn::program {

std::string grouped(std::uint64_t number) {
  if (number < 1000) return std::to_string(number);
  return fmt::format("{},{:03}", grouped(number / 1000), number % 1000);
}

std::string counted(std::uint64_t number, std::string_view noun) {
  if (number == 1) return fmt::format("1 {}", noun);
  const bool ies = noun.ends_with('y') && !noun.ends_with("ey");
  if (ies) noun.remove_suffix(1);
  return fmt::format("{} {}{}", grouped(number), noun, ies ? "ies" : "s");
}

std::string bytes_text(double bytes) {
  for (const char* unit : {"bytes", "kB", "MB", "GB", "TB"}) {
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.3g} PB", bytes);
}

std::string seconds_text(double seconds) {
  if (seconds < 0.00995) return fmt::format("{:.2g} ms", seconds * 1000);
  if (seconds < 0.9995) return fmt::format("{:.0f} ms", seconds * 1000);
  if (seconds < 99.5) return fmt::format("{:.2g} s", seconds);
  if (seconds < 90 * 60) return fmt::format("{:.2g} min", seconds / 60);
  if (seconds < 72 * 3600) return fmt::format("{:.2g} h", seconds / 3600);
  const double days = seconds / 86400;
  return days < 730 ? fmt::format("{:.0f} days", days) : fmt::format("{:.2g} years", days / 365);
}

std::string listed(const std::vector<std::string>& items, std::string_view last) {
  std::string text;
  for (std::size_t index = 0; index < items.size(); ++index) {
    if (index > 0) text += index + 1 < items.size() ? ", " : fmt::format(" {} ", last);
    text += items[index];
  }
  return text;
}

std::string shell_word(std::string_view word) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
  if (!word.empty() && word.find_first_not_of(plain) == word.npos) return std::string(word);
  std::string quoted = "'";
  for (const char character : word) {
    quoted += character == '\'' ? std::string("'\\''") : std::string(1, character);
  }
  return quoted + "'";
}

std::string suggestion(std::string_view name, const std::vector<std::string>& known) {
  // Of names that are equally near, the one that begins alike is the likelier.
  const auto shared_start = [&](const std::string& other) {
    return std::ranges::mismatch(name, other).in1 - name.begin();
  };
  std::vector<std::string> ranked = known;
  std::ranges::stable_sort(ranked, std::greater(), shared_start);
  if (const auto nearest = nearest_name(name, ranked)) return "did you mean " + *nearest + "?";
  return "use " + listed(known, "or");
}

}  // namespace transnn::program
