#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "transnn/checks.hpp"
#include "transnn/control.hpp"
#include "transnn/intervals.hpp"
#include "transnn/samples.hpp"
#include "transnn/value.hpp"

// What a run or a sweep found: the content of summary.json, whose keys the manual
// explains under the same names.
namespace transnn {

/// A number that was not computed. Test for it with `std::isnan`.
inline constexpr double not_computed = std::numeric_limits<double>::quiet_NaN();

inline constexpr Interval no_interval{not_computed, not_computed};
inline constexpr Estimate no_estimate{not_computed, no_interval};

/// One node at one step, beside the value that it is checked against.
struct CellEvidence {
  std::size_t step = 0;
  std::string node{};
  double probability = 0;  ///< Exact where the exact chain decided, else sampled.
  Interval interval{};
  double claimed = 0;
};

/// Two costs, of which the first should be the smaller.
struct CostEvidence {
  std::string policy{};
  double claimed_smaller = 0;
  double claimed_larger = 0;
};

/// It has one of the two.
struct Evidence {
  std::optional<CellEvidence> cell{};
  std::optional<CostEvidence> costs{};
};

/// How far a bound lies above the probabilities of one run.
struct Gaps {
  std::string decided_by{};  ///< "exact" or "samples".
  std::uint64_t confirmed = 0;
  std::uint64_t undecided = 0;
  std::uint64_t violated = 0;
  double mean_gap = 0;
  double max_gap = 0;
  CellEvidence loosest{};
  /// The share of TransNN's mean gap that this bound closes, where that gap is not mere noise.
  double gap_closed = not_computed;
};

/// One check over all points of a sweep. Points are numbered from 1.
struct AcrossPoints {
  std::size_t points = 0;
  std::size_t violated_points = 0;  ///< Before the adjustment for their number, as is the next.
  double least_p_value = 1;
  std::size_t worst_point = 0;
  std::optional<double> max_gap{};  ///< Of a bound.
  std::optional<std::size_t> loosest_point{};
};

/// The outcome of one check.
struct Finding {
  Verdict verdict = Verdict::consistent;
  bool guaranteed = true;
  std::string reason{};  ///< Why it is not guaranteed.
  double p_value = 1;
  Evidence worst{};
  std::optional<Gaps> gaps{};                ///< Of a bound in a run.
  std::optional<std::size_t> comparisons{};  ///< Of costs in a run.
  std::optional<AcrossPoints> across{};      ///< In a sweep.
};

/// By the check's name, such as "transnn_bound".
using Findings = std::vector<Named<Finding>>;

/// A value for each bound that was computed, by its name, such as "pair".
using ByBound = std::vector<Named<double>>;

struct NodeRisk {
  std::string node{};
  Estimate chance{};
};

/// What became of the outbreaks, as in `OutbreakSummary`.
struct OutbreakFigures {
  Estimate take_off = no_estimate;
  std::uint32_t take_off_size = 0;
  std::optional<Estimate> attack{};  ///< At step T. It needs immunity.
  std::optional<Estimate> peak_height{};
  std::optional<Estimate> peak_step{};
  std::uint32_t take_off_cases = 0;
  double still_running = not_computed;
  /// The attack rate among the trajectories whose final size is at least `take_off_size`.
  std::optional<Estimate> take_off_attack{};
  /// With output.transmissions, as in `TransmissionSummary`.
  std::optional<Estimate> reproduction_number{};
  std::optional<Estimate> generation_time{};
  /// Without control: the nodes that are likeliest to catch it after step 0 or, for SIS, to be
  /// infected at step T. The intervals of all nodes hold at once.
  std::vector<NodeRisk> most_at_risk{};
};

/// How TransNN control was searched for.
struct Search {
  bool converged = false;
  bool cycled = false;
  std::size_t iterations = 0;
  bool refined = false;
  double cost_before = 0;
  double cost_after = 0;
};

/// A row of policies.csv.
struct PolicyCost {
  double cost = not_computed;
  Interval interval = no_interval;
  double exact = not_computed;
  /// The cost under each bound, for a fixed schedule.
  ByBound bounds{};
  double infections = not_computed;
  double vaccinations = not_computed;
  double excess_at_most = not_computed;
  /// These two can miss costs that are too rare to have been drawn.
  Interval approximate = no_interval;
  double approximate_excess = not_computed;
  /// Of a trajectory's cost: its median, its 95% quantile and the mean of its worst 5%.
  double q50 = not_computed;
  double q95 = not_computed;
  double tail_mean = not_computed;
  Estimate over_capacity = no_estimate;
  Estimate attack = no_estimate;
};

struct PolicyResult : PolicyCost {
  std::string policy{};
  bool fixed = false;
  Estimate difference{};                ///< Minus the best on the same draws; approximate.
  double gap = not_computed;            ///< (cost - V_0) / V_0
  double solve_seconds = not_computed;  ///< Not computed for one that solves while it is sampled.
  Findings checks{};
  std::optional<Search> search{};
  std::optional<OutbreakFigures> outbreak{};
};

/// The TransNN schedule beside the MDP's vaccinations.
struct Conservatism {
  double mdp_vaccinations = 0;
  std::uint64_t schedule_vaccinations = 0;
  double covered = not_computed;
  double added = 0;
};

/// The floor under every policy's expected cost, as in `Floor`.
struct FloorFigures {
  Estimate sampled{};
  double exact = not_computed;
  std::uint64_t trajectories = 0;
  Interval approximate = no_interval;
  bool tightened = false;
};

/// Why an example shows the trajectory that it does.
enum class ExampleChoice {
  first,
  lasts,    ///< It is the first in which somebody is infected at step T without control.
  longest,  ///< None of the first few thousand does, and it lasts longest among them.
  asked,    ///< By output.example.
};

struct Comparison {
  /// A value that differs by node is not computed here, and `Control::design` is null.
  Control control{};
  /// V_0, which is risk-aware under `Control::risk`. There is none under a design or a delay.
  double optimum = not_computed;
  std::string best{};
  std::string best_by{};  ///< "exact" or "samples".
  std::optional<Conservatism> conservatism{};
  std::optional<FloorFigures> floor{};
  std::string no_floor_reason{};
  /// In the order of control.policies.
  std::vector<PolicyResult> policies{};
  bool has_design = false;
  /// The number of the trajectory that the examples show.
  std::uint64_t example = 0;
  ExampleChoice example_choice = ExampleChoice::first;

  /// The least expected cost, if that is known.
  double mean_optimum() const { return control.risk > 0 ? not_computed : optimum; }
};

struct NetworkFacts {
  std::size_t nodes = 0;
  std::size_t arcs = 0;
  bool directed = false;
  bool temporal = false;
  Value description{};  ///< All that `transnn inspect --json` prints.
  /// False where only a job's counts are left. Nothing that needs the model is then computed.
  bool links_known = true;
};

struct Timing {
  double sampling_seconds = 0;
  double total_seconds = 0;
  double node_steps_per_second = 0;
  /// In a sweep: for each policy with a solver of its own, the time of that at each point.
  std::vector<Named<std::vector<double>>> solve_seconds{};
};

/// What a run and a sweep both report.
struct Summary {
  std::string version{};
  std::uint32_t draws_version = 0;  ///< The newest among `draws`.
  std::vector<DrawRange> draws{};
  std::string name{};
  std::string description{};
  std::string command{};
  std::string input_hash{};
  Value settings{};  ///< To be shown: experiment.toml, with long lists only counted.
  std::vector<std::string> notices{};
  NetworkFacts network{};  ///< In a sweep, of the first point.
  std::uint64_t trajectories = 0;
  double node_steps = 0;
  double confidence = 0;
  /// In a sweep, those under a policy are here too, as "<check>.<policy>".
  Findings checks{};
  /// Whether any check that is shown is violated.
  Verdict verdict = Verdict::consistent;
  /// Whether the checks that must hold, judged together, do not. Chance alone does that to at most
  /// 1 - confidence of all runs or sweeps.
  bool failed = false;
  double p_value = not_computed;  ///< Of that judgement.
  int threads = 1;
  int ranks = 1;
  std::string simd{};
  Timing timing{};
  /// Why bounds were not computed for this kind of model, as one clause for each reason.
  std::string absent_bounds{};
};

}  // namespace transnn
