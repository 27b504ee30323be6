// Any bytes as a span and as a chance for some time.
#include "transnn/spans.hpp"

#include <cmath>
#include <cstdint>
#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace transnn;
  const std::string text(data, data + size);
  const StepLength step{20};
  try {
    const double chance = chance_in_step(text, step, "model.recovery");
    if (!(chance >= 0 && chance <= 1)) std::abort();
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the expected refusal.
  }
  try {
    const auto steps = static_cast<double>(whole_steps(text, step, "model.steps"));
    const double again = parse_span(span_text(20 * steps)).value_or(-1);
    if (std::abs(again - 20 * steps) > 1e-9 * steps) std::abort();
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
