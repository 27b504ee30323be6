// The threshold of the pair recursion. Where infection is rare the recursion is a linear map M of
// x = (p, c) without negative entries, and docs/appendix/proofs.md proves from any start that
//
//   P(X_i(k) = 1) <= (M^k 1)_i.
//
// A positive x with M x <= r x is then the certificate that infection falls like r^k, and the
// powers of M give ever better ones. M needs no code of its own: on a state as small as
// `largest_entry`, the recursion's products of two probabilities vanish in the rounding.

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "bounds/pair_recursion.hpp"

namespace transnn {
namespace bounds {
namespace {

constexpr double largest_entry = 1e-40;
/// So far above the smallest double that underflow changes a ratio by less than
/// `underflow_margin`.
constexpr double smallest_entry = 1e-200;
constexpr double underflow_margin = 1e-100;

double greatest_ratio(std::span<const double> image, std::span<const double> x) {
  double ratio = 0;
  for (std::size_t entry = 0; entry < x.size(); ++entry) {
    ratio = std::max(ratio, image[entry] / x[entry]);
  }
  return ratio;
}

/// Takes x on to a multiple of (M + shift I) x, whose powers do not oscillate on a bipartite
/// network.
void take_power(PairState& x, const PairState& image, double shift) {
  add_multiple(x.p, 1 / shift, image.p);
  add_multiple(x.c, 1 / shift, image.c);
  const double factor = largest_entry / std::ranges::max(x.p);  // No c is above its p.
  for (std::vector<double>* part : {&x.p, &x.c}) {
    for (double& entry : *part) entry = std::max(factor * entry, smallest_entry);
  }
}

/// A large network repays the time only if the spectral radius leaves a verdict within reach.
bool is_worth_its_time(const Model& model, const SpectralRadius& linear) {
  return step_work(model, 0) <= 2'000'000 || (linear.upper >= 1 && linear.lower < 1.2);
}

/// The least r with M x <= r x among the powers x of M.
double certified_growth(const Model& model, const Monitor& monitor) {
  Pacer pacer(monitor);
  pacer.poll(0);
  const BoundSettings unvaccinated;
  const PairNetwork network(model, unvaccinated, Direction::forward, pacer);
  const std::size_t work = network.arcs().work();
  const std::size_t powers = std::clamp<std::size_t>(40'000'000 / work, 50, 10'000);
  PairRecursion recursion;
  PairState x = independent_state(network.arcs(), std::vector(model.nodes(), largest_entry));
  PairState image;
  double ratio = std::numeric_limits<double>::max();
  // What happens at one node takes a few steps to show at another, so one idle power proves little.
  for (std::size_t power = 0, idle = 0; power < powers && idle < 20; ++power) {
    image = x;
    recursion.advance(network, std::array{&image}, pacer);
    const double next =
        underflow_margin + std::max(greatest_ratio(image.p, x.p), greatest_ratio(image.c, x.c));
    idle = next < (1 - 1e-10) * ratio ? 0 : idle + 1;
    ratio = std::min(ratio, next);
    take_power(x, image, ratio / 8);
  }
  return ratio;
}

}  // namespace
}  // namespace bounds

std::optional<double> pair_radius(const Model& model, const SpectralRadius& linear,
                                  const Monitor& monitor) {
  require_valid(model);
  if (model.period > 1 || !bounds::is_worth_its_time(model, linear)) return std::nullopt;
  // The margin is far more than the sums round, so that a radius of exactly 1 gets no verdict.
  return std::min(linear.upper, (1 + 1e-10) * bounds::certified_growth(model, monitor));
}

}  // namespace transnn
