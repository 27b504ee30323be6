// Estimates rho(A) by bisection on r, with the test of sparse_elimination.cpp: r > rho(A) just when
// r I - A has only positive pivots. It forms A whole, so it also serves a small product of many
// steps, which sparse elimination would fill in too much.

#include <cmath>
#include <vector>

#include "radius/perron.hpp"
#include "transnn/table.hpp"

namespace transnn::radius {
namespace {

constexpr std::size_t most_elimination_work = 2'000'000'000;

/// The first pivot that is not positive, or else the last. It uses up `matrix`.
double deciding_pivot(Table<double>& matrix, double radius, std::size_t& work, Pacer& pacer) {
  for (std::size_t step = 0;; ++step) {
    const double pivot = radius - matrix(step, step);
    if (!(pivot > 0) || step + 1 == matrix.rows) return pivot;
    const std::span<const double> rest = matrix.row(step).subspan(step + 1);
    for (std::size_t row = step + 1; row < matrix.rows; ++row) {
      if (matrix(row, step) == 0) continue;
      add_multiple(matrix.row(row).subspan(step + 1), matrix(row, step) / pivot, rest);
      work += rest.size();
      pacer.poll(rest.size());
    }
  }
}

}  // namespace

std::optional<double> dense_elimination_radius(const Circuit& matrix, Pacer& pacer) {
  std::size_t work = matrix.ports * matrix.work();
  if (matrix.ports > most_dense_ports || work > most_elimination_work) return std::nullopt;
  Table<double> transposed(matrix.ports, matrix.ports);
  std::vector<double> unit(matrix.ports);
  std::vector<double> values;
  for (std::size_t port = 0; port < matrix.ports; ++port) {
    pacer.poll(matrix.work());
    unit[port] = 1;
    multiply(matrix, unit, transposed.row(port), values);
    unit[port] = 0;
  }
  double below = 0;
  double above = 1;
  Table<double> copy;
  for (int halving = 0; halving < 200 && work <= most_elimination_work; ++halving) {
    const double middle = (below + above) / 2;
    if (above - below <= 1e-11 * above) return middle;
    copy = transposed;
    const double pivot = deciding_pivot(copy, middle, work, pacer);
    if (std::isnan(pivot)) break;
    (pivot > 0 ? above : below) = middle;
  }
  return std::nullopt;
}

}  // namespace transnn::radius
