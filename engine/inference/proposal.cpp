#include "inference/proposal.hpp"

#include <cmath>
#include <numbers>

namespace transnn::inference {
namespace {

/// The degrees of freedom. They are even, so that a chi-square is a sum of exponentials.
constexpr int freedom = 8;

}  // namespace

std::vector<std::size_t> evenly_picked(std::span<const WeightedPoint> points, std::size_t count,
                                       double shift) {
  double total = 0;
  for (const WeightedPoint& one : points) total += one.weight;
  std::vector<std::size_t> places;
  double sum = 0;
  for (std::size_t place = 0; place < points.size(); ++place) {
    sum += points[place].weight;
    while (static_cast<double>(places.size()) + shift < sum / total * static_cast<double>(count)) {
      places.push_back(place);
    }
  }
  return places;
}

Proposal::Proposal(std::size_t dimensions, std::span<const WeightedPoint> points)
    : dimensions_(dimensions) {
  constexpr std::size_t small_bumps = 16;
  if (points.empty()) return;
  prior_share_ = 0.04;
  Matrix least{};
  for (std::size_t row = 0; row < dimensions; ++row) least[row][row] = 1e-12;
  const Bump whole = bump_of(points, 0.48, least);
  bumps_ = {whole};
  for (std::size_t row = 0; row < dimensions; ++row) {
    for (std::size_t column = 0; column <= row; ++column) {
      least[row][column] = 0.03 * whole.scatter[row][column];
    }
  }
  const std::vector<std::size_t> centres = evenly_picked(points, small_bumps, 0.5);
  for (const std::size_t centre : centres) {
    std::vector<WeightedPoint> near(points.begin(), points.end());
    for (WeightedPoint& one : near) {
      const double apart = distance(whole, points[centre].point, one.point);
      one.weight *= std::exp(-apart / static_cast<double>(dimensions));
    }
    bumps_.push_back(bump_of(near, 0.48 / static_cast<double>(centres.size()), least));
  }
}

Proposal::Bump Proposal::bump_of(std::span<const WeightedPoint> points, double share,
                                 const Matrix& least) const {
  Bump bump = {.share = share, .scatter = least};
  double total = 0;
  for (const WeightedPoint& one : points) total += one.weight;
  for (const auto& [point, weight] : points) {
    for (std::size_t row = 0; row < dimensions_; ++row) {
      bump.centre[row] += weight / total * point[row];
    }
  }
  const auto size = static_cast<double>(dimensions_);
  bump.height = share * std::tgamma((freedom + size) / 2) / std::tgamma(freedom / 2.0) /
                std::pow(freedom * std::numbers::pi, size / 2);
  for (std::size_t row = 0; row < dimensions_; ++row) {
    for (std::size_t column = 0; column <= row; ++column) {
      double& scatter = bump.scatter[row][column];
      for (const auto& [point, weight] : points) {
        scatter += weight / total * (point[row] - bump.centre[row]) *
                   (point[column] - bump.centre[column]);
      }
      double rest = scatter;
      for (std::size_t k = 0; k < column; ++k) rest -= bump.root[row][k] * bump.root[column][k];
      bump.root[row][column] =
          row == column ? std::sqrt(std::max(rest, 1e-14)) : rest / bump.root[column][column];
    }
    bump.height /= bump.root[row][row];
  }
  return bump;
}

double Proposal::distance(const Bump& bump, const Point& from, const Point& to) const {
  Point whitened{};
  double sum = 0;
  for (std::size_t row = 0; row < dimensions_; ++row) {
    double rest = to[row] - from[row];
    for (std::size_t k = 0; k < row; ++k) rest -= bump.root[row][k] * whitened[k];
    whitened[row] = rest / bump.root[row][row];
    sum += whitened[row] * whitened[row];
  }
  return sum;
}

Point Proposal::draw(sampling::Draws& draws) const {
  double left = draws.uniform();
  for (const Bump& bump : bumps_) {
    left -= bump.share;
    if (left >= 0) continue;
    double chi_square = 0;
    for (int pair = 0; pair < freedom / 2; ++pair) chi_square += 2 * draws.exponential();
    Point point = bump.centre;
    for (std::size_t column = 0; column < dimensions_; ++column) {
      // Box and Muller's normal.
      const double radius = std::sqrt(2 * draws.exponential() * freedom / chi_square);
      const double step = radius * std::cos(2 * std::numbers::pi * draws.uniform());
      for (std::size_t row = column; row < dimensions_; ++row) {
        point[row] += bump.root[row][column] * step;
      }
    }
    return point;
  }
  Point point{};
  for (std::size_t row = 0; row < dimensions_; ++row) point[row] = draws.uniform();
  return point;
}

double Proposal::density(const Point& point) const {
  const double power = -(freedom + static_cast<double>(dimensions_)) / 2;
  double sum = prior_share_;
  for (const Bump& bump : bumps_) {
    sum += bump.height * std::pow(1 + distance(bump, bump.centre, point) / freedom, power);
  }
  return sum;
}

}  // namespace transnn::inference
