#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "control/floor/envelope.hpp"
#include "control/floor/residual.hpp"

namespace transnn {

/// Bounds the least of R_k over an envelope by branch and bound. It serves one thread.
class Branching {
 public:
  /// An envelope is split at most `splits` times. `control` must outlive it.
  Branching(const Model& model, const Control& control, std::size_t splits);

  struct Terms {
    double cost_at_y = 0;  ///< As in `Residual`.
    double shortfall = 0;  ///< At least R_k(Y) - R_k(x), for every x in the envelope.
  };
  /// `v` is v(k), and `next_v` is v(k+1).
  Terms bound(const StepLinks& out_of, const Envelope& envelope, std::span<const double> v,
              std::span<const double> next_v);

  /// The state at which the last bound was lowest, and the price that it put on every dose. They
  /// are kept only where splits are allowed.
  std::span<const Node> worst_state() const {
    return std::span(parts_.front().nodes).first(parts_.front().worst);
  }
  double dose_price() const { return parts_.front().dose_price; }

 private:
  /// The states in which the first `infected` of `nodes` are infected, and no node but these.
  struct Part {
    std::vector<Node> nodes{};
    std::size_t infected = 0;
    std::size_t worst = 0;  // So many of `nodes` are the state that comes nearest to `least`.
    double least = 0;       // No state's R_k is lower.
    double shortfall = 0;
    double dose_price = 0;
  };

  /// Bounds the part that `residual_` has been posed, and sorts its open nodes.
  void add(Part part, std::span<const double> v);

  Residual residual_;
  std::size_t splits_;
  std::vector<Part> parts_;  // A heap, with the lowest bound at its front.
};

}  // namespace transnn
