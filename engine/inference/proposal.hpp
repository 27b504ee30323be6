// The law from which a fit draws its next points. A point has a coordinate in [0, 1] for each key,
// on which its prior is uniform.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "sampling/events/draws.hpp"

namespace transnn::inference {

inline constexpr std::size_t most_dimensions = 4;
using Point = std::array<double, most_dimensions>;

struct WeightedPoint {
  Point point{};
  double weight = 0;
};

/// The places of so many evenly spaced quantiles of the weights, the first `shift` of a gap in.
std::vector<std::size_t> evenly_picked(std::span<const WeightedPoint> points, std::size_t count,
                                       double shift);

/// A mixture of the prior, which bounds the weights, of one Student's t law over all the points,
/// and of some smaller ones, which follow a curved ridge or several peaks.
class Proposal {
 public:
  /// Without points it is the prior.
  Proposal(std::size_t dimensions, std::span<const WeightedPoint> points);

  /// It may fall outside the prior.
  Point draw(sampling::Draws& draws) const;
  /// Within the prior.
  double density(const Point& point) const;

 private:
  using Matrix = std::array<Point, most_dimensions>;

  struct Bump {
    double share = 0;
    Point centre{};
    Matrix scatter{};
    /// The lower Cholesky factor of `scatter`.
    Matrix root{};
    /// Its density at the centre, times its share.
    double height = 0;
  };

  /// With the mean and the covariance of the points, to which `least` is added.
  Bump bump_of(std::span<const WeightedPoint> points, double share, const Matrix& least) const;
  /// Mahalanobis's, squared.
  double distance(const Bump& bump, const Point& from, const Point& to) const;

  std::size_t dimensions_;
  double prior_share_ = 1;
  std::vector<Bump> bumps_;
};

}  // namespace transnn::inference
