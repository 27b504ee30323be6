#include "base/messages.hpp"
#include "network/builder.hpp"
#include "transnn/error.hpp"

namespace transnn::files {
namespace {

void require_choice(std::string_view key, std::string_view value,
                    std::span<const std::string_view> choices) {
  if (value.empty() || std::find(choices.begin(), choices.end(), value) != choices.end()) return;
  const std::vector<std::string> known(choices.begin(), choices.end());
  throw InputError(fmt::format("network.{} is {}; it must be one of {}{}", key, excerpt(value),
                               excerpts(known, known.size()), suggestion(value, known)));
}

}  // namespace

void require_valid_options(const ReadOptions& options) {
  constexpr std::array<std::string_view, 5> duplicates{"same", "sum", "max", "min", "mean"};
  require_choice("duplicates", options.duplicates, duplicates);
  require_choice("format", options.format, network_formats);
  require_choice("dates", options.dates, date_styles);
  require_choice("duration_unit", options.duration_unit, duration_units);
  require_choice("decimal", options.decimal, decimal_marks);
  require_choice("separator", options.separator, separators);
  if (options.rules != 1 && options.rules != 2) {
    throw InputError(fmt::format(
        "network.rules is {}; it must be 2, or 1 for the rules of release 1.0", options.rules));
  }
  if (options.rules == 1 && (!options.dates.empty() || !options.timezone.empty() ||
                             !options.duration_unit.empty() || options.sentinels)) {
    throw InputError(
        "network.rules = 1 reads a file as release 1.0 did, which had no network.dates, timezone, "
        "duration_unit or sentinels; remove those, or set network.rules = 2");
  }
}

}  // namespace transnn::files
