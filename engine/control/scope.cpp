// Which models the solvers serve, and why not the others.

#include <fmt/format.h>

#include "transnn/control.hpp"
#include "transnn/error.hpp"

namespace transnn {

std::string why_control_needs_sis(const Model& model) {
  const ProcessRow& process = row_of(model.process);
  if (!process.immunity) return {};
  return fmt::format(
      "it is derived for nodes that are either susceptible or infected, and in the process {} they "
      "can be immune",
      process.name);
}

void require_sis(const Model& model, std::string_view what) {
  const std::string reason = why_control_needs_sis(model);
  if (reason.empty()) return;
  throw InputError(fmt::format(
      "{} serves the process sis only: {}; use a schedule or the policies none, infected and ring, "
      "or set model.process to sis",
      what, reason));
}

}  // namespace transnn
