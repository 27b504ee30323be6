// Bonferroni's inequality: if each of m p-values is below t with probability at most t, the least
// of them is below a / m with probability at most a, however they depend on each other.

#include <algorithm>

#include "model/probability.hpp"
#include "transnn/checks.hpp"
#include "validation/beta.hpp"

namespace transnn {

RunVerdict judge_run(std::span<const CheckOutcome> checks, double confidence) {
  validation::require_confidence(confidence);
  RunVerdict run;
  double least = 1;
  for (const CheckOutcome& check : checks) {
    require_probability(check.p_value, "a check's p-value");
    if (!check.decided_by_exact) ++run.sampled_checks;
    least = std::min(least, check.p_value);
  }
  run.p_value = std::min(1.0, least * std::max(1.0, static_cast<double>(run.sampled_checks)));
  if (run.p_value < 1 - confidence) run.verdict = Verdict::violated;
  return run;
}

}  // namespace transnn
