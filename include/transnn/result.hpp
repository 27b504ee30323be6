#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/bounds.hpp"
#include "transnn/conditional.hpp"
#include "transnn/findings.hpp"
#include "transnn/offspring.hpp"
#include "transnn/recordings.hpp"
#include "transnn/scenario_findings.hpp"
#include "transnn/settings.hpp"

// A result is what its folder holds, typed. A table that was not computed is empty.
namespace transnn {

/// How often something was so of each node. Like the bounds' tables, these have a row for each of
/// `Result::kept_steps` and a column for each of `Result::labels`.
struct NodeCounts {
  Table<std::uint64_t> count{};
  /// Of a count in the table. All cells' intervals hold at once.
  std::function<Interval(std::uint64_t)> interval{};
  Table<double> exact{};  ///< The probability, by the exact chain.
};

/// What a policy does. Each table has a column for each of `Result::action_labels`, and a row for
/// each of steps 0..T-1, or 0..T for the last three.
struct Actions {
  Schedule schedule{};
  Adjoint adjoint{};           ///< Along the schedule of "transnn".
  Table<double> vaccinated{};  ///< The chance of a dose, by the exact chain.
  Table<double> prices{};      ///< Of "index".
  /// `Comparison::example`, of SIS on a small network: who is infected, and each dose.
  Table<std::uint8_t> example_state{};
  Table<std::uint8_t> example_action{};
  /// Of "mdp", with a column a state.
  ActionTable mdp_actions{};
  std::vector<double> mdp_values{};
};

struct CostFrequency {
  double cost = 0;  ///< To five significant digits.
  std::uint64_t trajectories = 0;
};

/// The epidemic under one policy. Its lists have an entry for each of `Result::step_rows`.
struct Epidemic {
  std::string policy{};
  bool solved_exactly = false;
  NodeCounts infected{};
  std::vector<StepSummary> steps{};
  /// By name, such as "transnn".
  std::vector<Named<Bound>> bounds{};
  Actions actions{};

  /// These two and `final_size` are empty for SIS.
  NodeCounts ever{};
  std::vector<OutbreakStep> outbreak_steps{};
  std::vector<double> peaked{};  ///< The share of trajectories that have their peak at this step.
  /// These two are by a number of nodes, not by step.
  std::vector<Frequency> final_size{};
  std::vector<Frequency> peak_height{};
  /// Only for a table of states: for each of `Result::states`, the mean share of the nodes in it.
  std::vector<std::vector<double>> in_states{};
  RecordedTables recorded{};
  /// Where policies are compared: the histogram of a trajectory's cost, ascending.
  std::vector<CostFrequency> costs{};
};

/// What the bracket round the spectral radius settles.
enum class Outlook { undecided, dies_out, may_last };
Outlook outlook_of(double radius_lower, double radius_upper);

/// Only a network of at most this many nodes has its links in its result.
inline constexpr std::size_t max_drawn_nodes = 200;

/// A link as the model has it, between nodes of `Result::labels`.
struct StepLink {
  std::size_t step = 0;
  Link link{};
};

struct ShownState {
  std::string name{};
  Compartment counts_as = Compartment::susceptible;
};

/// What a result needs to be saved, beside its tables.
struct Provenance {
  /// With the defaults that depend on the network filled in.
  Experiment experiment{};
  /// The folder that it was written to or loaded from, if any.
  std::filesystem::path folder{};
  /// The bytes of checkpoint.bin. Empty: they are in `folder`.
  std::string checkpoint{};
  /// Of a loaded result: its CSV files, each with its columns. `sheets` then gives only those.
  std::map<std::string, std::vector<std::string>> stored_columns{};
};

struct Result : Summary, Provenance {
  Process process = Process::sis;
  std::size_t steps = 0;
  std::size_t period = 1;
  std::uint64_t seed = 0;
  std::size_t every = 1;
  /// The checks cover each this-many-th step. It is 1 unless the tables would be huge.
  std::size_t checked_every = 1;
  bool independent_start = true;
  /// Of W. A process with immunity has none.
  std::optional<SpectralRadius> radius{};
  /// Where the pair bound is computed on a static network: see `transnn::pair_radius`.
  double pair_radius = not_computed;
  /// For each of `step_rows`, by the exact chain.
  std::vector<double> exact_prevalence{};
  std::optional<OutbreakFigures> outbreak{};
  std::optional<Comparison> comparison{};

  /// The nodes that output.nodes asks for.
  std::vector<std::string> labels{};
  /// Every node, where policies are compared.
  std::vector<std::string> action_labels{};
  /// The uncontrolled one, whose policy is "none", and then the others of control.policies.
  std::vector<Epidemic> epidemics{};
  /// Of a small network only.
  std::optional<std::vector<StepLink>> links{};

  std::vector<Named<MeasureFigures>> measures{};
  /// The labels that each measure with a budget chose, in its order.
  std::vector<Named<std::vector<std::string>>> orders{};
  /// With measures or scenarios: the rows of scenarios.csv. All else is of the baseline.
  Scenarios scenarios{};
  /// One for each of `scenarios` after the baseline. `scenario_result` gives them whole.
  std::vector<std::shared_ptr<const Result>> scenario_runs{};
  /// In the order of their table.
  std::vector<ShownState> states{};
  /// On a static network.
  std::optional<Offspring> offspring{};

  /// output.resolution, in steps.
  std::size_t resolution = 1;
  std::optional<double> step_seconds{};
  Recordings recordings{};
  std::optional<Given> given{};
  std::optional<Sightings> sightings{};

  /// The trajectories that the tables count, of all `trajectories` that were drawn.
  std::uint64_t counted() const { return given ? given->trajectories : trajectories; }
  /// The steps that have a row in the tables by node.
  KeptSteps kept_steps() const { return {steps, every}; }
  /// The steps that have an entry in the lists by step, and a row in steps.csv.
  KeptSteps step_rows() const { return {steps, resolution}; }
  TimeAxis time_axis() const { return transnn::time_axis(step_seconds, steps); }
  /// Throws `InputError` for a policy that was not compared.
  const Epidemic& epidemic(std::string_view policy = "none") const;
  /// By the spectral radius and the pair radius together.
  Outlook outlook() const;
  /// Whether each policy's actions hold an example trajectory.
  bool has_examples() const;
  /// Whether a node can have caught the disease and not transmit yet.
  bool has_latency() const;
};

/// A run's checks, with those under a policy or in a scenario as "<check>.<policy>".
Findings all_checks(const Result& result);

/// Whether the terminal, the report and the verdict heed a check. One that theory does not promise
/// for this experiment is left out, unless validate.unproven asks for it or it is the user's own.
bool is_shown(const Summary& summary, std::string_view name, const Finding& check);
/// Those of `checks` that are shown.
Findings shown_checks(const Summary& summary, Findings checks);
/// The same for a bound by its name, such as "pair". It is false for one that was not computed.
bool shows_bound(const Summary& summary, std::string_view bound);

/// A row of sweep.csv: one point at its last step.
struct SweepRow {
  double prevalence = not_computed;
  Interval interval = no_interval;
  double exact = not_computed;
  double extinct = not_computed;
  ByBound bounds{};
  double spectral_radius = not_computed;
  Interval radius_bracket = no_interval;
  double pair_radius = not_computed;
  /// These three are of the TransNN bound's check.
  double max_gap = not_computed;
  double mean_gap = not_computed;
  bool guaranteed = true;
  double gap_closed = not_computed;  ///< By the pair bound.
  Verdict verdict = Verdict::consistent;
  double p_value = 1;  ///< The least of its checks'.
  std::size_t nodes = 0;
  std::uint64_t trajectories = 0;
  std::vector<Named<PolicyCost>> costs{};  ///< By policy.
  Estimate floor = no_estimate;
  Estimate take_off = no_estimate;
  Estimate attack = no_estimate;
  Estimate peak_height = no_estimate;
  Estimate peak_step = no_estimate;
  Interval approximate_floor = no_interval;
  double still_running = not_computed;
  Scenarios scenarios{};
  Offspring offspring = {not_computed, not_computed};
  Estimate take_off_attack = no_estimate;
  Estimate reproduction_number = no_estimate;
  Estimate generation_time = no_estimate;
  /// The chance of meeting given.final_size. Where it is 0, the point has no result.
  Estimate given = no_estimate;
  std::uint64_t given_trajectories = 0;
  /// These two are given tests or counts.
  Estimate log_likelihood = no_estimate;
  double effective_trajectories = not_computed;
};

struct SweepResult : Summary, Provenance {
  /// The swept keys. Each has `shown` values, and the first changes slowest.
  std::vector<Axis> axes{};
  /// Those of any point.
  std::vector<std::string> policies{};
  /// The groups of columns that sweep.csv has: "bounds", and "immunity" if any point has that.
  std::vector<std::string> column_groups{};
  std::vector<SweepRow> table{};
  /// With output.points, of a sweep that ran in memory. See `point_result`.
  std::vector<Result> points{};
  /// Those of any point, each with the names of its measures.
  std::vector<Named<std::vector<std::string>>> scenarios{};
};

/// The value of each swept key at a row of the table.
Value::List point_values(const SweepResult& sweep, std::size_t row);

/// One column of a `Sheet`. Every cell is read as a double, which is `not_computed` where it is
/// empty. A flag is 0 or 1, and a text is an index into `texts`.
struct SheetColumn {
  enum class Kind { whole, number, flag, text };

  std::string name{};
  std::string_view meaning{};
  Kind kind = Kind::number;
  std::function<double(std::size_t row)> get{};
  /// Those of a `RowFile` are there once a cell has been read.
  std::shared_ptr<const std::vector<std::string>> texts{};
};

/// A view of a result as one of its CSV files. The result must outlive it, and stay where it is.
struct Sheet {
  std::filesystem::path file{};  ///< Within the folder, such as "policies/mdp/nodes.csv".
  std::size_t rows = 0;
  std::vector<SheetColumn> columns{};
};

/// Every CSV file of the result. Any thread may read the cells.
std::vector<Sheet> sheets(const Result& result);
/// sweep.csv.
Sheet sheet(const SweepResult& sweep);

/// summary.json.
std::string summary_json(const Result& result);
std::string summary_json(const SweepResult& sweep);

/// What the program prints: whole lines that are safe for a terminal.
std::string summary_text(const Result& result);
std::string summary_text(const SweepResult& sweep);

/// report.html.
std::string report_html(const Result& result);
std::string report_html(const SweepResult& sweep);

}  // namespace transnn
