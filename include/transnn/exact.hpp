#pragma once

#include <cstddef>
#include <vector>

#include "transnn/effort.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/observations.hpp"
#include "transnn/policy.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// `exact_law` refuses more nodes than this, and any `exact_effort` past `max_exact_effort`. With
/// immunity a node has three to six states, so the effort is the limit, at about 10 to 16 nodes.
/// Each step of a period or a measure is a state too, which leaves 4 to 8 nodes.
inline constexpr std::size_t max_exact_nodes = 26;
inline constexpr Effort max_exact_effort{.seconds = 3600, .bytes = 8e9};

struct ExactSettings {
  Control control{};
  /// Keeps the joint law of every step, which takes 8 (T + 1) 2^n bytes.
  bool joint = false;
  /// Unless it is empty, the law is conditional on it. It takes no policy.
  Observations given{};
};

/// The law of the 2^n-state chain (Prop. 1), or of the larger chain of a process with immunity. X_i
/// is then 1 where node i is infected, and 0 where it is susceptible, exposed or immune.
struct ExactLaw {
  /// P(X_i(k) = 1), for steps 0..T.
  Table<double> probability{};
  /// The expected fraction of nodes infected, for steps 0..T.
  std::vector<double> prevalence{};
  /// P(nobody is infected), for steps 0..T.
  std::vector<double> extinct{};
  /// P(X(k) = x), for steps 0..T, where bit i of the column x is node i. Empty unless asked for.
  Table<double> joint{};
  /// P(u_i(k) = 1), for steps 0..T-1.
  Table<double> vaccinated{};
  double infections = 0;    ///< The expected infected node-steps in 0..T-1.
  double vaccinations = 0;  ///< Their expected number.
  double cost = 0;          ///< J1: the expected cost of those, and of step T.

  // The rest is empty for SIS. Each has the meaning of its namesake in `Outbreaks`.

  /// P(node i was exposed or infected at or before step k), for steps 0..T.
  Table<double> ever{};
  /// Expected fractions of the nodes, for steps 0..T.
  std::vector<double> exposed{};
  std::vector<double> immune{};
  std::vector<double> incidence{};
  /// P(m nodes were ever infected by step T), for m = 0..n.
  std::vector<double> final_size{};
  /// Only for a model with periods, importation, factors or measures: the expected share of the
  /// nodes in each of `states_of(model)`, for steps 0..T.
  Table<double> in_states{};
  /// Of `ExactSettings::given`.
  double log_likelihood = 0;
};

/// The effort of `exact_law`, apart from the time spent inside a `Feedback`. Sparse networks take
/// far less than dense ones. Only the kind of policy counts, so an empty one will do. It serves a
/// model of any size, and is infinite for a measure that the chain cannot follow.
Effort exact_effort(const Model& model, const Policy& policy, const ExactSettings& settings);
/// The effort without control, or under `VaccinateInfected` or a `Schedule`.
Effort exact_effort(const Model& model, const ExactSettings& settings = {});

/// Throws the `InputError`, with the cost, by which `exact_law` would refuse this model.
void require_exact_feasible(const Model& model, const Policy& policy,
                            const ExactSettings& settings);
void require_exact_feasible(const Model& model, const ExactSettings& settings = {});

/// Steps the joint law forward under a policy, on the threads of the calling oneTBB arena, with the
/// same bits for any number of them. A `Feedback` is called once for each step and each state that
/// can occur then (where immunity wanes or some start immune, once for each set of nodes that were
/// ever infected, too). Throws `InputError`, also for feedback with a delay, and `Cancelled`.
ExactLaw exact_law(const Model& model, const Policy& policy, const ExactSettings& settings,
                   const Monitor& monitor = {});

/// The law without control.
ExactLaw exact_law(const Model& model, const Monitor& monitor = {});

}  // namespace transnn
