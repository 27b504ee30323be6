#include "transnn/error.hpp"

#include <utility>

namespace transnn {

std::string spelled(const Setting& setting) {
  if (setting.key.find('.') != std::string::npos) {
    return setting.value.empty() ? setting.key : setting.key + " = " + setting.value;
  }
  const bool bare = setting.value.empty() || setting.value == "true";
  return "--" + setting.key + (bare ? "" : " " + setting.value);
}

std::string message_of(const Refusal& refusal,
                       const std::function<std::string(const Setting&)>& spell) {
  std::string message = refusal.place.empty() ? "" : refusal.place + ": ";
  message += refusal.problem;
  // After quoted rows, each choice gets a line of its own.
  const bool in_lines = refusal.problem.find('\n') != std::string::npos;
  for (const Remedy& remedy : refusal.remedies) {
    const bool first = &remedy == refusal.remedies.data();
    if (in_lines) {
      message += first ? "\n  " : "\n  or ";
    } else {
      message += first ? "; " : ", or ";
    }
    message += remedy.action;
    for (const Setting& setting : remedy.settings) {
      message += (&setting == remedy.settings.data() ? " " : " and ") + spell(setting);
    }
    if (!remedy.purpose.empty()) message += " " + remedy.purpose;
  }
  return message;
}

InputError::InputError(Refusal refusal)
    : std::invalid_argument(message_of(refusal)),
      refusal_(std::make_shared<const Refusal>(std::move(refusal))) {}

}  // namespace transnn
