#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/table.hpp"

// What was seen of an epidemic. A sampler or the exact chain that is given it finds the law of the
// trajectories conditional on it, and its likelihood.
namespace transnn {

struct TestResult {
  std::size_t step = 0;
  Node node = 0;
  bool positive = true;
  std::string place{};  ///< Such as "tests.csv:7", for messages.
};

struct CaseCount {
  std::size_t step = 0;
  /// Absent: it is not known, but the next row's new cases are still counted from this step.
  std::optional<std::uint32_t> count{};
  std::string place{};
};

/// The law of a count whose mean is m. The negative binomial's variance is m + m^2 / dispersion.
enum class Noise { poisson, binomial, negative_binomial };

struct Observations {
  /// Both ascend by step, and no two counts share one.
  std::vector<TestResult> tests{};
  std::vector<CaseCount> counts{};
  double sensitivity = 1;
  double specificity = 1;
  /// The states in which a test should be positive. Empty: those that transmit.
  std::vector<State> detects{};
  /// The state whose nodes are counted. Absent: the infections since the row before, or for the
  /// first row since step 0. The first cases are not among them.
  std::optional<State> counted{};
  /// A count has this mean, times the true number.
  double reporting = 1;
  Noise noise = Noise::poisson;
  double dispersion = 1;

  bool empty() const { return tests.empty() && counts.empty(); }
  std::size_t last_step() const {
    return std::max(tests.empty() ? 0 : tests.back().step, counts.empty() ? 0 : counts.back().step);
  }
};

/// Throws `InputError` unless they fit the model, and no trigger of its measures is a function.
void require_valid(const Observations& observations, const Model& model);

/// How a sampler draws given observations. Its trajectories form independent particle filters, and
/// each filter keeps some of its own, in proportion to its estimate of the likelihood. So those
/// that are kept all weigh the same. Any choice gives the right law; `tune_filter` finds a good
/// one.
struct Filter {
  /// With 1, each trajectory is accepted or rejected on its own, so those kept are independent.
  std::uint32_t particles = 1;
  /// With more, a filter whose log-likelihood is this keeps as many as it has particles.
  double log_scale = 0;

  // What the pilot found, for each trajectory that is drawn: how many are kept, how many
  // independent ones those are worth, and the time on one core.
  double kept = 1;
  double effective = 1;
  double seconds = 0;
  /// Of one filter.
  double bytes = 0;
  /// The place of the observation that the fewest particles agreed with.
  std::string weakest{};
  /// If none did: how many there were.
  std::uint32_t collapsed = 0;
};

inline constexpr std::uint32_t max_particles = 1 << 20;

/// Runs pilot filters, with draws of their own, for at most a few seconds. It chooses the number of
/// particles unless that is given. Throws `InputError` and `Cancelled`.
Filter tune_filter(const Model& model, const Observations& observations, std::uint64_t seed,
                   std::optional<std::uint32_t> particles = {}, const Monitor& monitor = {});

/// The steps at which a count is forecast. For new cases they are those of the counts, and then go
/// on at their usual gap. Otherwise they are those of the counts and of `rows`.
std::vector<std::size_t> forecast_steps(const Observations& observations, KeptSteps rows);

}  // namespace transnn
