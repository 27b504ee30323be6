#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/study.hpp"
#include "methods/checks.hpp"

namespace transnn::program {

bool needs_retest(const Study& study, std::string_view name, const Finding& check, bool by_exact) {
  return check.verdict == Verdict::violated && !by_exact &&
         is_heeded(name, check.guaranteed, study.plan.experiment.validate.unproven);
}

Retest draw_retest(const Study& study, double p_value, std::size_t first, std::size_t end) {
  // The evidence, -log p, grows in proportion to the trajectories. A true fault then gives about
  // this much of it, which is decisive even among all the checks of a large sweep.
  constexpr double wanted_evidence = 50;
  const double share = std::min(2.0, wanted_evidence / -std::log(std::max(p_value, 1e-300)));
  const auto trajectories =
      static_cast<std::uint64_t>(share * static_cast<double>(study.plan.trajectories));
  SamplerSettings settings = study.sampled;
  // No experiment can have a seed with the top bit.
  settings.seed ^= std::uint64_t{1} << 63;
  settings.policies.resize(end);
  settings.policies.erase(settings.policies.begin(),
                          settings.policies.begin() + static_cast<std::ptrdiff_t>(first));
  const Monitor monitor = study.stages("testing a violation again");
  const Sampler sampler(study.plan.model, settings, silent(monitor));
  Retest retest{settings.seed, sampler.start()};
  sampler.extend(retest.samples, std::clamp(trajectories, block_trajectories, max_trajectories),
                 monitor);
  return retest;
}

void settle(Finding& check, double p_value, double confidence) {
  check.p_value = std::max(check.p_value, p_value);
  if (check.p_value < 1 - confidence) return;
  check.verdict = Verdict::consistent;
  if (check.gaps) check.gaps->undecided += std::exchange(check.gaps->violated, 0);
}

}  // namespace transnn::program
