#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "control/trajectory.hpp"
#include "transnn/model.hpp"
#include "transnn/policy.hpp"
#include "transnn/table.hpp"

namespace transnn::index_fit {

/// What the rounds of one fit have in common. `model` and `monitor` must outlive it.
struct IndexProblem {
  IndexProblem(const Model& model, const Control& control, const Monitor& monitor);

  const Model* model;
  Control control;
  std::size_t dosing_steps;
  bool is_scarce;  ///< Whether the budget can bind.
  const Monitor* monitor;
  Starts starts;
  LinksByNode into;
  LinksByNode out_of;
};

/// The states of one trajectory at steps 0..T-1, a bit a node.
class Pilot {
 public:
  explicit Pilot(const Model& model) : bits_(model.steps, (model.nodes() + 63) / 64) {}

  void clear();
  void record(std::size_t step, const std::vector<Node>& infected);
  void list_infected(std::size_t step, std::vector<Node>& infected) const;

 private:
  Table<std::uint64_t> bits_;
};

/// Samples `pilots` anew under the index policy with these prices, as the trajectories numbered
/// from `first` on.
void sample_pilots(const IndexProblem& problem, const Table<double>& prices, std::uint64_t seed,
                   std::uint64_t first, std::vector<Pilot>& pilots);

/// Extends `costs` to `count` trajectories, numbered from 0. Each is an unbiased estimate of the
/// policy's cost, and the nearer `control_variate` is to the true prices, the less noisy it is.
void extend_pilot_costs(const IndexProblem& problem, const Table<double>& prices,
                        const Table<double>& control_variate, std::uint64_t seed, std::size_t count,
                        std::vector<double>& costs);

/// The prices v, fitted backward to the pilots' states. With no pilots, to x = nobody.
Table<double> fit_prices(const IndexProblem& problem, const std::vector<Pilot>& pilots);

/// One round of the fit. It samples the pilots anew, and returns the prices fitted to them.
/// `prices` become the geometric mean of those and themselves.
Table<double> refit_prices(const IndexProblem& problem, std::uint64_t seed, std::size_t round,
                           std::vector<Pilot>& pilots, Table<double>& prices);

/// Improves the prices by the exact chain. The budget must not be 0.
void search_exactly(const IndexProblem& problem, Table<double>& prices);
double exact_search_seconds(const Model& model);

/// The nodes and links that a pilot visits if everybody is infected.
double pilot_work(const Model& model);

/// `fit_prices` cuts the pilots into this many groups, each with room of its own.
inline constexpr std::size_t pilot_groups = 8;

/// The size of an epidemic under good feedback, on which a feedback solver's time depends.
struct Forecast {
  double visits = 0;  ///< The infected nodes and their links, summed over a trajectory's steps.
  /// How many different states with somebody infected the trajectories meet, at steps 0..T-1.
  std::vector<double> states{};
};

/// A forecast for this many trajectories. There is none where the solver takes too few
/// `seconds_at_most` to matter, or where the model is so large that a forecast would be slow.
std::optional<Forecast> forecast(const Model& model, const Control& control, double trajectories,
                                 double seconds_at_most);

}  // namespace transnn::index_fit
