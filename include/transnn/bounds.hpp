#pragma once

#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"
#include "transnn/table.hpp"

// Each table has rows for steps 0..T. All functions run on the threads of the calling oneTBB arena,
// give the same bits for any number of them, and throw `InputError` and `Cancelled`.

namespace transnn {

/// The TransNN bound (Prop. 2): p_i(k+1) = 1 - prod_j (1 - w_ij p_j(k)). It is at least
/// P(X_i(k) = 1) if `model.initial.independent()`, with or without reinfection.
Table<double> transnn_bound(const Model& model, const Monitor& monitor = {});
/// The same under a fixed vaccination schedule.
Table<double> transnn_bound(const Model& model, const Control& control, const Schedule& schedule,
                            const Monitor& monitor = {});

/// The TlogSigmoid activation Psi(w, x) = -log(1 - w + w e^-x), for x up to infinity.
double tlog_sigmoid(double weight, double information);

/// The TransNN bound as information, s = -log(1 - p): s_i(k+1) = sum_j Psi(w_ij, s_j(k)). It is
/// infinite where infection is certain, and tells apart values of p that round to 1.
Table<double> transnn_information(const Model& model, const Monitor& monitor = {});
/// The same under a fixed vaccination schedule.
Table<double> transnn_information(const Model& model, const Control& control,
                                  const Schedule& schedule, const Monitor& monitor = {});

/// The linear bound (Prop. 3), which holds for any start: l(k+1) = W(k) l(k). The table holds
/// min(l, 1); the recursion runs on l itself.
Table<double> linear_bound(const Model& model, const Monitor& monitor = {});
/// The same under a fixed vaccination schedule.
Table<double> linear_bound(const Model& model, const Control& control, const Schedule& schedule,
                           const Monitor& monitor = {});

struct SpectralRadius {
  double value = 0;
  /// True: `value` has at least 7 correct digits, and as a rule 10. False: it is only an estimate,
  /// as on a directed ring or a lopsided path of thousands of nodes.
  bool converged = true;
};

/// The growth per step of the linear bound: the spectral radius of W(P-1)...W(0), to the power
/// 1 / P, where P is `model.period`. Below 1 the epidemic dies out exponentially fast. Contacts
/// that do not repeat get the value that they would have if their T steps did.
SpectralRadius spectral_radius(const Model& model, const Monitor& monitor = {});

}  // namespace transnn
