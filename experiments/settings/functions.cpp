#include "settings/functions.hpp"

#include <fmt/format.h>

#include "model/probability.hpp"
#include "support/convert.hpp"

namespace transnn {
namespace {

constexpr std::string_view function_prefix = "a function for ";

}  // namespace

// The key is in the text, so that a stored experiment cannot take up another key's function.
std::string add_function(Experiment& experiment, std::string_view key, OwnFunction function) {
  std::string text = fmt::format("{}{}", function_prefix, key);
  for (int number = 2; find_named(experiment.functions, text) != nullptr; ++number) {
    text = fmt::format("{}{} ({})", function_prefix, key, number);
  }
  experiment.functions.push_back({text, std::move(function)});
  return text;
}

std::string add_function(Experiment& experiment, std::string_view key, BatchFunction function) {
  return add_function(
      experiment, key,
      OwnFunction([function = std::move(function)](auto /*labels*/) { return function; }));
}

bool program::names_function(const Value& value) {
  const auto* text = value.as<std::string>();
  return text != nullptr && text->starts_with(function_prefix);
}

BatchFunction program::function_of(const Experiment& experiment, std::string_view key,
                                   const Value& value, std::span<const std::string> labels) {
  if (const OwnFunction* own = find_named(experiment.functions, expect<std::string>(value))) {
    return (*own)(labels);
  }
  refuse_key(key,
             "was a function, which no file can hold, so this job cannot be repeated or resumed",
             {advice("run the program that gave the function again")});
}

}  // namespace transnn
