#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "transnn/experiment.hpp"

// The posterior of the keys of [fit], given the observations of [given].
namespace transnn {

inline constexpr std::size_t max_fitted_keys = 4;
inline constexpr std::uint64_t default_draws = 1000;

struct FittedKey {
  std::string key{};
  /// Of all its numbers, where the prior's ends are text: "days" or "per day", say.
  std::string unit{};
  double from = 0;
  double to = 0;
  std::string scale = "linear";  ///< Or "log".
  double q05 = 0;
  double q50 = 0;
  double q95 = 0;
  /// Its column of posterior.csv.
  std::vector<double> draws{};
};

/// `Summary::trajectories` counts the particles of all its filters.
struct FitResult : Summary, Provenance {
  std::vector<FittedKey> keys{};
  Sightings sightings{};
  double effective_draws = 0;
  /// How many times the likelihood was estimated.
  std::uint64_t likelihoods = 0;
  /// The logarithm of the likelihood's mean over the prior.
  double log_evidence = 0;
  std::size_t steps = 0;
  std::optional<double> step_seconds{};
};

/// Fits the experiment in memory. Throws `InputError` and `Cancelled`.
FitResult fit(const Experiment& experiment, const Monitor& monitor = {});

/// The same with a folder, resuming and ranks, as `run_job` has them. It takes no shard.
std::variant<std::monostate, FitResult, Forecast> fit_job(const Experiment& experiment,
                                                          const JobOptions& options,
                                                          const Monitor& monitor = {});

// These do for a fit what their namesakes do for a run.
void save(const FitResult& result, const std::filesystem::path& folder,
          Overwrite overwrite = Overwrite::no, const Monitor& monitor = {});
FitResult load_fit(const std::filesystem::path& folder, const Monitor& monitor = {});
std::vector<Sheet> sheets(const FitResult& result);
std::string summary_json(const FitResult& result);
std::string summary_text(const FitResult& result);
std::string report_html(const FitResult& result);

}  // namespace transnn
