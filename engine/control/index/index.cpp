// The fit of the index policy: a fixed point of
//
//   prices -> pilot trajectories under them -> prices fitted to those trajectories,
//
// sought by taking the geometric mean of old and new prices, since the first guess can be too high
// by orders of magnitude. Any prices give a valid policy, so the cheapest that were met are kept.
// Where an epidemic is worth fighting only while it is small, no price is right for every state and
// the fixed point is not the best. A direct search then scales the prices of runs of steps.
// Under a budget the order of the nodes matters more than the level, so it scales single nodes too.
// On a small network an exact search follows.

#include "transnn/index.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "base/vectors.hpp"
#include "control/budget.hpp"
#include "control/index/pilots.hpp"
#include "exact/limits.hpp"
#include "transnn/control.hpp"
#include "validation/mean.hpp"

namespace transnn {
namespace index_fit {
namespace {

/// The rounds' share of the progress, which the direct search completes.
constexpr double rounds_share = 0.6;
constexpr std::size_t least_pilots = 16;
constexpr std::size_t brief_rounds = 8;
constexpr std::size_t swamped_rounds = 4;

/// The work by which the fit is cut to size. Under a budget an epidemic is seldom put out, so its
/// pilots take several times as long.
double fitting_work(const Model& model, bool is_scarce) {
  return (1 + pilot_work(model)) * (is_scarce ? 16 : 1);
}

std::size_t count_pilots(double work, const IndexSettings& settings) {
  if (settings.pilots == 0U) throw InputError("the index fit has 0 pilots; it needs at least 1");
  const double affordable = 5e7 / work;
  return settings.pilots.value_or(
      static_cast<std::size_t>(std::clamp<double>(affordable, least_pilots, 1024)));
}

bool has_exact_search(const Model& model, const Control& control, const IndexSettings& settings) {
  constexpr double most_seconds = 1;
  return settings.exact_search && settings.rounds > 0 && control.budget != 0U && model.steps > 0 &&
         exact_search_seconds(model) <= most_seconds;
}

/// The trajectories after which the direct search stops.
double search_budget(double work, std::size_t pilots) {
  const auto count = static_cast<double>(pilots);
  return std::clamp(4e8 / work, 32 * count, 512 * count);
}

/// Keeps the cheapest prices that it has been shown. Two sets are compared on common random
/// numbers, and the trajectories are doubled until the mean difference in cost stands clear of its
/// standard error. Most challenges end at the first look.
class PriceRace {
 public:
  /// A challenge takes from a quarter of `pilots` to eight times as many trajectories.
  PriceRace(const IndexProblem& problem, std::uint64_t seed, std::size_t pilots,
            Table<double> prices)
      : problem_(&problem), seed_(seed), pilots_(pilots), best_(std::move(prices)) {}

  /// Sets the control variate's coefficients. Call it before the first challenge.
  void set_control_variate(Table<double> coefficients) {
    control_variate_ = std::move(coefficients);
    best_costs_.clear();
  }

  /// Whether these prices prove cheaper. They then become the best.
  bool challenge(const Table<double>& prices) {
    constexpr double least_gain = 2e-4;  // A smaller share of the cost is not worth more sampling.
    std::vector<double> costs;
    for (std::size_t count = std::max<std::size_t>(8, pilots_ / 4);; count *= 2) {
      extend(best_, count, best_costs_);
      extend(prices, count, costs);
      validation::Moments gain;
      for (std::size_t at = 0; at < count; ++at)
        validation::observe(gain, best_costs_[at] - costs[at]);
      const double error = std::sqrt(gain.variance / gain.count);
      const double worth_having = least_gain * std::abs(sum_of(costs)) / gain.count;
      const bool is_last = 2 * count > 8 * pilots_;
      if (gain.mean > (is_last ? 1 : 3) * error) break;
      if (is_last || gain.mean + error <= worth_having) return false;
    }
    best_ = prices;
    best_costs_ = std::move(costs);
    return true;
  }

  const Table<double>& best() const { return best_; }
  /// How many trajectories have been sampled.
  std::size_t spent() const { return spent_; }

 private:
  void extend(const Table<double>& prices, std::size_t count, std::vector<double>& costs) {
    spent_ += count - std::min(count, costs.size());
    extend_pilot_costs(*problem_, prices, control_variate_, seed_, count, costs);
  }

  const IndexProblem* problem_;
  std::uint64_t seed_;
  std::size_t pilots_;
  std::size_t spent_ = 0;
  Table<double> best_;
  Table<double> control_variate_;
  std::vector<double> best_costs_;
};

/// Steps [first, last), of all nodes or of one.
struct StepRun {
  std::size_t first = 0;
  std::size_t last = 0;
  std::optional<Node> node{};
};

/// The steps in between, whole and cut ever finer. No decision reads v(0), and the last prices that
/// one reads are exact.
std::vector<StepRun> runs_of_steps(const IndexProblem& problem) {
  constexpr std::size_t few_nodes = 32;
  const std::size_t steps = std::max<std::size_t>(problem.dosing_steps, 1) - 1;
  const std::size_t nodes = problem.model->nodes();
  std::vector<StepRun> runs;
  for (Node node = 0; problem.is_scarce && steps > 0 && nodes <= few_nodes && node < nodes;
       ++node) {
    runs.push_back({1, 1 + steps, node});
  }
  for (const std::size_t parts : {1U, 2U, 4U, 8U}) {
    for (std::size_t part = 0; part < parts && parts <= steps; ++part) {
      runs.push_back({1 + part * steps / parts, 1 + (part + 1) * steps / parts});
    }
  }
  return runs;
}

Table<double> rescaled(Table<double> prices, const StepRun& run, double factor) {
  for (std::size_t step = run.first; step < run.last; ++step) {
    rescale(run.node ? prices.row(step).subspan(*run.node, 1) : prices.row(step), factor);
  }
  return prices;
}

/// Tries the prices of each run higher and lower, for about `budget` trajectories. Returns how many
/// changes it kept.
std::size_t search_directly(PriceRace& race, const std::vector<StepRun>& runs, double budget,
                            const Monitor& monitor) {
  const std::size_t before = race.spent();
  std::size_t kept = 0;
  const auto push = [&](const StepRun& run, double factor) {
    std::size_t gains = 0;
    for (; gains < 3; ++gains) {
      const double share_spent = static_cast<double>(race.spent() - before) / budget;
      if (share_spent >= 1) break;
      monitor.report(rounds_share + (1 - rounds_share) * share_spent);
      if (!race.challenge(rescaled(race.best(), run, factor))) break;
    }
    kept += gains;
    return gains > 0;
  };
  const auto push_all = [&](double factor) {
    const std::size_t kept_before = kept;
    for (const StepRun& run : runs) {
      if (!push(run, factor)) push(run, 1 / factor);
    }
    return kept > kept_before;
  };
  for (const double factor : {1.6, 1.25, 1.4, 1.12}) {
    if (!push_all(factor)) break;
  }
  // Fighting an epidemic and giving up on it can both be local optima, with worse prices between.
  for (const double factor : {4.0, 2.5}) push_all(factor);
  return kept;
}

/// The effort if a trajectory visits this many nodes and links. The constants are fitted to
/// timings.
Effort fit_effort(const Model& model, const IndexSettings& settings, double visits,
                  bool is_scarce) {
  const auto pilots = static_cast<double>(count_pilots(fitting_work(model, is_scarce), settings));
  const auto rounds = static_cast<double>(settings.rounds + 1);
  const auto nodes = static_cast<double>(model.nodes());
  const auto rows = static_cast<double>(model.steps + 1);
  const double group_bytes = (2 * ThreatenedNodes::bytes_per_node + 16) * nodes;
  const double walks = 6 * rounds * pilots + 16 * pilots;
  return {1.5e-8 * rounds * pilot_work(model) * (is_scarce ? pilots : 1) +
              5e-9 * walks * (nodes / 2 + visits),
          2 * links_by_node_bytes(model) + 40 * rows * nodes + pilots * rows * (nodes / 8 + 8) +
              (pilot_groups + 1) * group_bytes};
}

/// Whether every pilot ends with ten times as many infected as the budget has doses.
bool all_outgrow(const std::vector<Pilot>& pilots, const IndexProblem& problem) {
  std::vector<Node> infected;
  return std::ranges::all_of(pilots, [&](const Pilot& pilot) {
    pilot.list_infected(std::max<std::size_t>(problem.model->steps, 1) - 1, infected);
    return infected.size() > 10 * problem.control.budget.value_or(0);
  });
}

IndexSolution fit(const Model& model, const Control& control, const IndexSettings& settings,
                  const Monitor& monitor) {
  const IndexProblem problem(model, control, monitor);
  const double work = fitting_work(model, problem.is_scarce);
  const std::size_t count = count_pilots(work, settings);
  Table<double> prices = fit_prices(problem, {});
  PriceRace race(problem, settings.seed, count, prices);
  IndexSolution solution{.pilots = count};
  std::vector<Pilot> pilots(count, Pilot(model));
  // On a large network under a budget, later rounds and the direct search gain next to nothing.
  const bool is_brief = problem.is_scarce && !settings.pilots && count == least_pilots;
  const std::size_t rounds = is_brief ? std::min(brief_rounds, settings.rounds) : settings.rounds;
  for (std::size_t round = 0; round < rounds; ++round) {
    monitor.report(rounds_share * static_cast<double>(round) / static_cast<double>(rounds));
    race.set_control_variate(refit_prices(problem, settings.seed, round, pilots, prices));
    // An epidemic that the budget cannot stop is dear to sample, and its cost hardly moves.
    const bool is_swamped = is_brief && all_outgrow(pilots, problem);
    if (is_swamped && round + 1 < std::min(swamped_rounds, rounds)) continue;
    if (race.challenge(prices)) solution.best_round = round + 1;
    if (is_swamped) break;
  }
  if (rounds > 0 && !is_brief) {
    solution.rescalings =
        search_directly(race, runs_of_steps(problem), search_budget(work, count), monitor);
  }
  solution.prices = race.best();
  if (has_exact_search(model, control, settings)) search_exactly(problem, solution.prices);
  monitor.report(1);
  return solution;
}

}  // namespace
}  // namespace index_fit

Effort index_effort(const Model& model, const IndexSettings& settings) {
  require_valid(model);
  return index_fit::fit_effort(model, settings, index_fit::pilot_work(model), false);
}

Effort index_effort(const Model& model, const Control& control, const IndexSettings& settings) {
  require_valid_problem(model, control);
  const auto forecast =
      index_fit::forecast(model, control, 1, index_effort(model, settings).seconds);
  // Under good feedback, seldom more than an eighth of the nodes are infected.
  Effort effort = index_fit::fit_effort(
      model, settings, forecast ? forecast->visits : index_fit::pilot_work(model) / 8,
      is_rationed(control, model.nodes()));
  if (index_fit::has_exact_search(model, control, settings))
    effort.seconds += index_fit::exact_search_seconds(model);
  return effort;
}

IndexSolution fit_index(const Model& model, const Control& control, const IndexSettings& settings,
                        const Monitor& monitor) {
  require_valid_problem(model, control);
  require_supported(model, Method::index_policy);
  return index_fit::fit(model, control, settings, monitor);
}

}  // namespace transnn
