// Tries every remedy that a refusal offers.
#include <iomanip>
#include <map>
#include <sstream>

#include "reading.hpp"
#include "transnn/error.hpp"
#include "transnn/text.hpp"

namespace transnn::testing {
namespace {

void apply_setting(const Setting& setting, ReadOptions& options) {
  using Options = ReadOptions;
  const std::string key = setting.key.substr(setting.key.find('.') + 1);
  const std::string& value = setting.value;
  const std::map<std::string, std::string Options::*> texts{
      {"format", &Options::format},
      {"duplicates", &Options::duplicates},
      {"weight_column", &Options::weight_column},
      {"dates", &Options::dates},
      {"timezone", &Options::timezone},
      {"duration_unit", &Options::duration_unit},
      {"time_unit", &Options::time_unit},
      {"member", &Options::member},
      {"decimal", &Options::decimal},
      {"separator", &Options::separator},
      {"encoding", &Options::encoding}};
  const std::map<std::string, std::optional<bool> Options::*> flags{
      {"directed", &Options::directed},
      {"header", &Options::header},
      {"bipartite", &Options::bipartite},
      {"overnight", &Options::overnight}};
  const auto list = [&value] {
    return value == "[]" ? std::vector<std::string>()
                         : split_csv_row(value.substr(1, value.size() - 2));
  };
  if (texts.contains(key)) {
    std::istringstream(value) >> std::quoted(options.*texts.at(key));
  } else if (flags.contains(key)) {
    options.*flags.at(key) = value == "true";
  } else if (key == "lasting" || key == "incomplete") {
    (key == "lasting" ? options.lasting : options.incomplete) = value == "true";
  } else if (key == "title_rows") {
    options.title_rows = std::stoul(value);
  } else if (key == "sentinels") {
    options.sentinels = list();
  } else {
    REQUIRE(key == "columns");
    options.columns = list();
  }
}

std::optional<Refusal> try_reading(const std::string& bytes, const ReadOptions& options) {
  try {
    parse_network(bytes, "f", options);
    return std::nullopt;
  } catch (const InputError& error) {
    return error.refusal();
  }
}

std::string follow_remedies(const std::string& bytes, const ReadOptions& options,
                            const Refusal& refusal) {
  std::string sketches;
  for (const Remedy& remedy : refusal.remedies) {
    if (remedy.settings.empty() || remedy.settings[0].value.empty()) continue;
    INFO("after ", message_of({.problem = refusal.problem, .remedies = {remedy}}));
    ReadOptions mended = options;
    for (const Setting& setting : remedy.settings) apply_setting(setting, mended);
    const std::optional<Refusal> next = try_reading(bytes, mended);
    if (next) REQUIRE(next->problem != refusal.problem);
    const std::string result =
        next ? follow_remedies(bytes, mended, *next) : sketch(bytes, mended).c_str();
    CHECK_MESSAGE(!result.empty(), message_of(next.value_or(Refusal{})));
    sketches += (sketches.empty() ? "" : " | ") + result;
  }
  return sketches;
}

}  // namespace

doctest::String refusal_of(const std::string& bytes, const ReadOptions& options) {
  const std::optional<Refusal> refusal = try_reading(bytes, options);
  if (!refusal) {
    FAIL_CHECK("it is read as ", sketch(bytes, options));
    return "";
  }
  follow_remedies(bytes, options, *refusal);
  return message_of(*refusal).c_str();
}

doctest::String choices_of(const std::string& bytes, const ReadOptions& options) {
  return follow_remedies(bytes, options, try_reading(bytes, options).value_or(Refusal{})).c_str();
}

}  // namespace transnn::testing
