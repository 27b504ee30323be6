#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "transnn/job.hpp"
#include "transnn/monitor.hpp"
#include "transnn/result.hpp"
#include "transnn/settings.hpp"

// Whole experiments, as the program runs them. Link `transnn::experiments`.
//
//   Result result = run(load_experiment("paper"));
//   save(result, "results/paper");
//
// Everything runs on the threads of the calling oneTBB arena. Nothing prints, exits or installs a
// signal handler. Bad input throws `InputError`, and a monitor's request to stop `Cancelled`.
namespace transnn {

/// Samples the experiment, solves it, and checks one against the other, all in memory.
Result run(const Experiment& experiment, const Monitor& monitor = {});

/// Runs every point of the experiment's sweep, in memory. `run_job` can write each as it ends.
SweepResult sweep(const Experiment& experiment, const Monitor& monitor = {});

enum class Overwrite { no, yes };

/// Writes the folder that the program would, report included. It replaces no file that an earlier
/// job did not write. Throws `std::system_error` where a file cannot be written.
void save(const Result& result, const std::filesystem::path& folder,
          Overwrite overwrite = Overwrite::no, const Monitor& monitor = {});
void save(const SweepResult& sweep, const std::filesystem::path& folder,
          Overwrite overwrite = Overwrite::no, const Monitor& monitor = {});

/// Reads the folder of any release since 1.0. It needs none of the experiment's input files.
std::variant<Result, SweepResult> load(const std::filesystem::path& folder,
                                       const Monitor& monitor = {});

/// The same with all that `save` needs, so that the folder may then go: its checkpoint, its points
/// and its copy of a network that was in memory.
std::variant<Result, SweepResult> load_whole(const std::filesystem::path& folder,
                                             const Monitor& monitor = {});

/// The result of one row of a sweep, from memory or from its folder. It needs output.points.
Result point_result(const SweepResult& sweep, std::size_t row);

/// The whole result of one scenario, which may be "baseline".
Result scenario_result(const Result& result, std::string_view name);

/// Writes a folder's report.html anew, and returns its path.
std::filesystem::path write_report(const std::filesystem::path& folder);

/// The experiment's model, for the engine's own functions. What was assumed is appended to
/// `notices`.
Model experiment_model(const Experiment& experiment, std::vector<std::string>* notices = nullptr,
                       const Monitor& monitor = {});

/// The same, with the tests and counts of [given].
std::pair<Model, Observations> experiment_observations(const Experiment& experiment,
                                                       std::vector<std::string>* notices = nullptr,
                                                       const Monitor& monitor = {});

/// The same, with what [control] says of costs and doses. Solve on `Control::design` if that is
/// set.
std::pair<Model, Control> experiment_problem(const Experiment& experiment,
                                             std::vector<std::string>* notices = nullptr,
                                             const Monitor& monitor = {});

/// The bounds alone, with no sampling.
struct BoundsResult {
  std::vector<std::string> labels{};  ///< The nodes that output.nodes asks for.
  KeptSteps kept_steps{};
  std::vector<Named<Bound>> bounds{};
  /// What was assumed, and which bounds are not guaranteed.
  std::vector<std::string> notices{};
  /// A sentence for each bound that is left out, since it is not proven for the experiment.
  std::vector<std::string> left_out{};
  /// The steps of each `Bound::mean`.
  KeptSteps step_rows{};
};

BoundsResult compute_bounds(const Experiment& experiment, const Monitor& monitor = {});

/// A row for each step and node or, without nodes, the means at each step.
Sheet sheet(const BoundsResult& result);

}  // namespace transnn
