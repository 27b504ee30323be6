#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "transnn/effort.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"
#include "transnn/table.hpp"

// Each table has rows for steps 0..T, and each bound has a form under a fixed vaccination schedule.
// All functions run on the threads of the calling oneTBB arena,
// give the same bits for any number of them, and throw `InputError` and `Cancelled`. A
// recursion that has no place for a model's periods or factors refuses it.

namespace transnn {

/// The TransNN bound (Prop. 2): p_i(k+1) = 1 - prod_j (1 - w_ij p_j(k)). It is at least
/// P(X_i(k) = 1) if `model.initial.independent()`, with or without reinfection.
Table<double> transnn_bound(const Model& model, const Monitor& monitor = {});
Table<double> transnn_bound(const Model& model, const Control& control, const Schedule& schedule,
                            const Monitor& monitor = {});

/// The TlogSigmoid activation Psi(w, x) = -log(1 - w + w e^-x), for x up to infinity.
double tlog_sigmoid(double weight, double information);

/// The TransNN bound as information, s = -log(1 - p): s_i(k+1) = sum_j Psi(w_ij, s_j(k)). It is
/// infinite where infection is certain, and tells apart values of p that round to 1.
Table<double> transnn_information(const Model& model, const Monitor& monitor = {});
Table<double> transnn_information(const Model& model, const Control& control,
                                  const Schedule& schedule, const Monitor& monitor = {});

/// The linear bound (Prop. 3), which holds for any start: l(k+1) = W(k) l(k). The table holds
/// min(l, 1); the recursion runs on l itself.
Table<double> linear_bound(const Model& model, const Monitor& monitor = {});
Table<double> linear_bound(const Model& model, const Control& control, const Schedule& schedule,
                           const Monitor& monitor = {});

/// The pair bound on P(X_i(k) = 1), which follows each linked pair of nodes and the chance of
/// extinction. It holds for any start, and from an independent one it is never above TransNN.
Table<double> pair_bound(const Model& model, const Monitor& monitor = {});
Table<double> pair_bound(const Model& model, const Control& control, const Schedule& schedule,
                         const Monitor& monitor = {});

/// The message-passing bound on P(i was infected or exposed at or before step k), for SIR and SEIR.
/// That includes periods, and the tables that `why_message_is_unproven` admits. It is exact on a
/// tree. For the other processes it is computed as if immunity lasted.
Table<double> message_bound(const Model& model, const Monitor& monitor = {});
/// A schedule makes the links vary in time, so this result is in general no bound.
Table<double> message_bound(const Model& model, const Control& control, const Schedule& schedule,
                            const Monitor& monitor = {});

/// The renewal bound on P(X_i(k) = 1): TransNN for an infectious period of any distribution, on any
/// network and from an independent start. It refuses a disease with an exposed state.
Table<double> renewal_bound(const Model& model, const Monitor& monitor = {});

struct BoundSettings {
  Control control{};
  /// A fixed vaccination schedule, or null for none.
  const Schedule* schedule = nullptr;
  /// `Bound::nodes` keeps steps 0, every, 2 every, ... and T. No value depends on it.
  std::size_t every = 1;
  /// Likewise for `Bound::mean`. `every` must be a multiple of it, or at least T.
  std::size_t resolution = 1;
};

struct Bound {
  /// A row for each step of `KeptSteps{T, every}`, and a column a node.
  Table<double> nodes{};
  /// The mean over the nodes, for each step of `KeptSteps{T, resolution}`.
  std::vector<double> mean{};
  /// With costs by node or a terminal cost: that of the infections at those steps.
  double weighted_cost = 0;
};

/// The five bounds above, in the memory of the kept rows.
Bound bound_by_transnn(const Model& model, const BoundSettings& settings,
                       const Monitor& monitor = {});
Bound bound_by_linear(const Model& model, const BoundSettings& settings,
                      const Monitor& monitor = {});
Bound bound_by_pairs(const Model& model, const BoundSettings& settings,
                     const Monitor& monitor = {});
Bound bound_by_messages(const Model& model, const BoundSettings& settings,
                        const Monitor& monitor = {});
/// It takes no schedule.
Bound bound_by_renewal(const Model& model, const BoundSettings& settings,
                       const Monitor& monitor = {});

/// Each is empty where its bound is proven for the model, and otherwise gives the reason as a
/// clause, such as "the start is dependent". The first three hold under any fixed schedule too; the
/// others speak of the model without one.
std::string why_transnn_is_unproven(const Model& model);
std::string why_linear_is_unproven(const Model& model);
std::string why_pair_is_unproven(const Model& model);
std::string why_message_is_unproven(const Model& model);
std::string why_renewal_is_unproven(const Model& model);

/// The effort of the TransNN or linear bound, of the pair bound and of the message bound. Each
/// leaves out the kept rows. Without a schedule, steps and nodes without contacts take next to no
/// time.
Effort paper_bound_effort(const Model& model, bool scheduled);
Effort pair_effort(const Model& model, bool scheduled);
Effort message_effort(const Model& model);
Effort renewal_effort(const Model& model, std::size_t resolution = 1);

struct SpectralRadius {
  double value = 0;
  /// True: `value` has at least 7 correct digits, and as a rule 10. False: it is only an estimate,
  /// as on a lattice of a million nodes.
  bool converged = true;
  /// The true radius and `value` both lie between these, whether or not `converged`. A verdict
  /// needs `upper` < 1 or `lower` > 1.
  double lower = 0;
  double upper = std::numeric_limits<double>::infinity();
};

/// The growth per step of the linear bound: the spectral radius of W(P-1)...W(0), to the power
/// 1 / P, where P is `model.period`. Below 1 the epidemic dies out exponentially fast. Contacts
/// that do not repeat get the value that they would have if their T steps did.
SpectralRadius spectral_radius(const Model& model, const Monitor& monitor = {});

/// The pair recursion's own threshold: a certified upper bound on its growth per step where
/// infection is rare. Below 1 the epidemic dies out exponentially fast, from any start and wherever
/// the pair bound is proven. `linear` is the model's spectral radius, whose `upper` the result
/// never exceeds. Absent for a time-varying network, and past 2 million nodes and arcs unless the
/// spectral radius lies between 1 and 1.2.
std::optional<double> pair_radius(const Model& model, const SpectralRadius& linear,
                                  const Monitor& monitor = {});

}  // namespace transnn
