#include <fmt/format.h>
#include <fmt/ranges.h>

#include "console/text.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

std::string length_text(const Value& length) {
  if (const auto* text = length.as<std::string>()) return *text;
  return fmt::format("{} step{}", toml_text(length), length == 1 ? "" : "s");
}

std::string period_text(const Value& period) {
  if (period.as<Value::List>() != nullptr) return "as listed";
  const auto* distribution = period["distribution"].as<std::string>();
  if (distribution == nullptr) {
    // A long list is only counted.
    const std::string text = length_text(period);
    return text.ends_with(" entries") ? "as listed" : text;
  }
  return fmt::format("{} with mean {}{}", *distribution, length_text(period["mean"]),
                     period["sd"].is_null() ? "" : " and sd " + length_text(period["sd"]));
}

}  // namespace

std::string periods_text(const Value& model) {
  std::string text;
  for (const std::string_view kind : {"latent", "infectious", "immune"}) {
    const Value& period = model[fmt::format("{}_period", kind)];
    if (!period.is_null()) text += fmt::format("; {} period {}", kind, period_text(period));
  }
  const auto* states = model["states"].as<Value::Entries>();
  if (states == nullptr) return text;
  std::vector<std::string> names;
  for (const Named<Value>& state : *states) names.push_back(state.name);
  return "; the states " + listed(names, "and");
}

std::string final_states_text(const Result& result) {
  std::vector<std::string> shares;
  for (const std::vector<double>& in_state : result.epidemic().in_states) {
    if (in_state.empty()) return "";
    shares.push_back(
        fmt::format("{} {}", result.states.at(shares.size()).name, figure(in_state.back())));
  }
  if (shares.empty()) return "";
  return labelled("States",
                  fmt::format("{}: the mean shares at the last step", fmt::join(shares, ", ")));
}

std::string offspring_text(const std::optional<Offspring>& offspring) {
  if (!offspring) return "";
  return labelled(
      "A case infects",
      fmt::format("{} if it is a random node, and {} if it was reached along a link, on "
                  "average, with all others susceptible and no measures",
                  figure(offspring->random_case), figure(offspring->reached_case)));
}

}  // namespace transnn::program
