// Solves A x = rho x by restarted Arnoldi iteration, for the rightmost real eigenvalue. Only the
// Perron root has an eigenvector of one sign, so that test keeps any other eigenvalue from being
// taken for it.
//
// Spectra is not used: it was no faster on directed networks, slower on undirected ones, and takes
// ten times as long to compile.

#include <cmath>
#include <utility>
#include <vector>

#include "radius/perron.hpp"
#include "transnn/table.hpp"

namespace transnn::radius {
namespace {

struct RitzPair {
  double value = 1;
  std::vector<double> coefficients{};  // A unit vector, or empty without a real eigenvalue.
};

/// Newton's method from the right on the characteristic polynomial of the leading block of a
/// Hessenberg matrix. Hyman's recurrence gives the polynomial, its slope and the eigenvector.
RitzPair rightmost_pair(const Table<double>& hessenberg, std::size_t size) {
  std::vector<double> vector(size);
  std::vector<double> slope(size);
  double value = 1;
  for (int attempt = 0; attempt < 600 && std::isfinite(value); ++attempt) {
    vector.back() = 1;
    slope.back() = 0;
    double change = 0;
    for (std::size_t row = size; row-- > 0;) {
      const auto entries = hessenberg.row(row).subspan(row, size - row);
      const double rest = value * vector[row] - dot(entries, std::span(vector).subspan(row));
      const double rest_slope =
          vector[row] + value * slope[row] - dot(entries, std::span(slope).subspan(row));
      if (row == 0) {
        change = rest / rest_slope;
        break;
      }
      vector[row - 1] = rest / hessenberg(row, row - 1);
      slope[row - 1] = rest_slope / hessenberg(row, row - 1);
      if (std::abs(vector[row - 1]) > 1e100) {
        rescale(vector, 1e-100);
        rescale(slope, 1e-100);
      }
    }
    value -= change;
    if (std::abs(change) <= 1e-13 * std::abs(value)) {
      rescale(vector, 1 / std::sqrt(dot(vector, vector)));
      return {value, vector};
    }
  }
  return {};
}

class Arnoldi {
 public:
  using Multiply = decltype(&multiply);

  Arnoldi(const Circuit& matrix, Multiply product, double tolerance)
      : matrix_(&matrix),
        product_(product),
        tolerance_(tolerance),
        depth_(std::min<std::size_t>(matrix.ports, matrix.ports <= 2000 ? 60 : 24)),
        hessenberg_(depth_ + 1, depth_),
        basis_(depth_ + 1),
        vector_(matrix.ports, 1) {}

  Eigenpair run(Pacer& pacer) && {
    const std::size_t limit =
        iteration_limit(matrix_->work() + depth_ * matrix_->ports / 2 + 20'000);
    SpectralRadius radius{0, false};
    for (std::size_t done = 0; done < limit && !radius.converged; done += depth_) {
      radius = cycle(pacer);
    }
    radius.value = std::min(radius.value, 1.0);
    return {radius, std::move(vector_)};
  }

 private:
  /// Extends the basis from the best vector so far, and stops early at a small residual.
  SpectralRadius cycle(Pacer& pacer) {
    basis_[0] = vector_;
    rescale(basis_[0], 1 / std::sqrt(dot(vector_, vector_)));
    for (std::size_t size = 1;; ++size) {
      pacer.poll(matrix_->work() + size * matrix_->ports);
      const double norm = extend(size);
      const bool last = size == depth_ || norm <= 1e-14 * std::abs(hessenberg_(0, 0));
      if (!last && size % 6 != 0 && norm > 1e-8) continue;
      const RitzPair pair = rightmost_pair(hessenberg_, size);
      const bool found = !pair.coefficients.empty() && pair.value > 0;
      const bool settled =
          found && norm * std::abs(pair.coefficients.back()) <= tolerance_ * pair.value;
      if (!settled && !last) continue;
      const double agreement = found ? restart_from(pair) : 0;
      if (agreement > 0.9) return {pair.value, settled && agreement > 1 - 1e-6};
      return {restart_from_powers(size, pacer), false};
    }
  }

  /// Adds one vector to the `size` there are, and returns its length before scaling.
  double extend(std::size_t size) {
    std::vector<double>& next = basis_[size];
    next.resize(matrix_->ports);
    product_(*matrix_, basis_[size - 1], next, values_);
    for (std::size_t row = 0; row < size; ++row) hessenberg_(row, size - 1) = 0;
    double norm = std::sqrt(dot(next, next));
    // Gram-Schmidt, repeated if it cancelled so much that its rounding matters.
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t row = 0; row < size; ++row) {
        const double overlap = dot(next, basis_[row]);
        hessenberg_(row, size - 1) += overlap;
        add_multiple(next, -overlap, basis_[row]);
      }
      const double before = norm;
      norm = std::sqrt(dot(next, next));
      if (norm > 0.01 * before) break;
    }
    if (norm > 0) rescale(next, 1 / norm);
    return hessenberg_(size, size - 1) = norm;
  }

  /// Takes the Ritz vector's magnitudes, and returns how far its signs agree, from 0 to 1.
  double restart_from(const RitzPair& pair) {
    std::fill(vector_.begin(), vector_.end(), 0);
    for (std::size_t row = 0; row < pair.coefficients.size(); ++row) {
      add_multiple(vector_, pair.coefficients[row], basis_[row]);
    }
    double sum = 0;
    double magnitude = 0;
    for (double& value : vector_) {
      sum += value;
      value = std::abs(value);
      magnitude += value;
    }
    return std::abs(sum) / magnitude;
  }

  /// Takes powers of the matrix plus a multiple of I, which is slow but safe. Returns their growth.
  double restart_from_powers(std::size_t count, Pacer& pacer) {
    vector_ = basis_[0];
    double growth = 0;
    for (std::size_t power = 0; power < count; ++power) {
      pacer.poll(matrix_->work());
      product_(*matrix_, vector_, basis_[1], values_);
      growth = std::sqrt(dot(basis_[1], basis_[1]));
      if (growth == 0) break;
      add_multiple(vector_, 1 / growth, basis_[1]);
      rescale(vector_, 1 / std::sqrt(dot(vector_, vector_)));
    }
    return growth;
  }

  const Circuit* matrix_;
  Multiply product_;
  double tolerance_;
  std::size_t depth_;
  Table<double> hessenberg_;
  std::vector<std::vector<double>> basis_;
  std::vector<double> vector_;
  std::vector<double> values_;
};

}  // namespace

Eigenpair arnoldi_pair(const Circuit& matrix, Pacer& pacer) {
  return Arnoldi(matrix, multiply, 1e-11).run(pacer);
}

SpectralRadius cross_checked(const Circuit& matrix, const Eigenpair& right, Pacer& pacer) {
  // The error is the residual over the overlap of the right and left vectors. Where links are much
  // stronger one way than the other, that can be so small that a small residual proves nothing.
  const double value = right.root.value;
  double overlap = 0;
  if (right.root.converged) {
    const Eigenpair left = Arnoldi(matrix, multiply_transposed, 1e-7).run(pacer);
    if (std::abs(left.root.value - value) <= 1e-3 * value) overlap = dot(left.vector, right.vector);
  }
  if (overlap < 1e-2) {
    if (const auto sure = dense_elimination_radius(matrix, pacer)) return {*sure, true};
  }
  return {value, overlap >= 1e-4};
}

}  // namespace transnn::radius
