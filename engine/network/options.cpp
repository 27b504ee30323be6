#include "base/messages.hpp"
#include "network/builder.hpp"
#include "transnn/error.hpp"

namespace transnn::files {
namespace {

void require_choice(std::string_view key, std::string_view value,
                    std::span<const std::string_view> choices) {
  if (value.empty() || std::find(choices.begin(), choices.end(), value) != choices.end()) return;
  const std::vector<std::string> known(choices.begin(), choices.end());
  throw InputError(Refusal{
      .key = fmt::format("network.{}", key),
      .problem = fmt::format("network.{} is {}; it must be one of {}{}", key, excerpt(value),
                             excerpts(known, known.size()), suggestion(value, known))});
}

}  // namespace

void require_valid_options(const ReadOptions& options) {
  require_choice("duplicates", options.duplicates, duplicate_rules);
  require_choice("format", options.format, network_formats);
  require_choice("dates", options.dates, date_styles);
  require_choice("duration_unit", options.duration_unit, duration_units);
  require_choice("time_unit", options.time_unit, duration_units);
  require_choice("decimal", options.decimal, decimal_marks);
  require_choice("separator", options.separator, separators);
}

}  // namespace transnn::files
