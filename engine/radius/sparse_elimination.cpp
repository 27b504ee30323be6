// r is above the spectral radius of A just when Gaussian elimination of r I - A meets only positive
// pivots, in whatever order. Off the diagonal it only adds positive terms, so it is accurate
// however lopsided A is, and a bisection on r needs no spectral gap. Paths, rings, trees and small
// lattices, on which iterations are slowest, are the networks that elimination fills in least.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <iterator>
#include <numbers>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "radius/perron.hpp"

namespace transnn::radius {
namespace {

/// The number `digits` 2^(256 `scale`). A product of weights along a path of a million nodes fits.
struct Wide {
  static constexpr std::int64_t scale_of_zero = -(std::int64_t{1} << 60);
  double digits = 0;  ///< 0, or between 2^-128 and 2^128 in size.
  std::int64_t scale = scale_of_zero;
};

Wide make_wide(double digits, std::int64_t scale) {
  if (std::abs(digits) > 0x1p128) return {digits * 0x1p-256, scale + 1};
  if (std::abs(digits) >= 0x1p-128) return {digits, scale};
  return digits == 0 ? Wide{} : Wide{digits * 0x1p256, scale - 1};
}

Wide wide_exp(double logarithm) {
  constexpr double unit = 256 * std::numbers::ln2;
  if (!std::isfinite(logarithm)) return {};
  const double scale = std::round(logarithm / unit);
  return make_wide(std::exp(logarithm - scale * unit), static_cast<std::int64_t>(scale));
}

Wide operator*(Wide one, Wide other) {
  return make_wide(one.digits * other.digits, one.scale + other.scale);
}

Wide operator/(Wide one, Wide other) {
  return make_wide(one.digits / other.digits, one.scale - other.scale);
}

Wide operator+(Wide one, Wide other) {
  if (one.scale == other.scale) return make_wide(one.digits + other.digits, one.scale);
  if (one.scale < other.scale) std::swap(one, other);
  if (one.scale > other.scale + 1) return one;
  return make_wide(one.digits + other.digits * 0x1p-256, one.scale);
}

Wide operator-(Wide one, Wide other) { return one + Wide{-other.digits, other.scale}; }

using RowList = std::vector<std::uint32_t>;

constexpr std::size_t most_sparse_terms = 6'000'000;
constexpr std::size_t most_ordering_work = 150'000'000;
constexpr std::size_t most_fill = 12'000'000;
constexpr std::size_t most_bisection_work = 800'000'000;

/// Lists, one after the other.
struct Lists {
  std::vector<std::size_t> starts = {0};
  RowList items{};

  std::span<const std::uint32_t> of(std::size_t list) const {
    return std::span(items).subspan(starts[list], starts[list + 1] - starts[list]);
  }
};

/// Where the factors have entries, by the turn at which each row is eliminated.
struct Fill {
  RowList order{};  // The row of each turn.
  RowList turn{};   // The turn of each row.
  Lists later{};
  Lists earlier{};
  std::size_t work = 0;  // The work of one elimination.
};

std::vector<RowList> joined_rows(const Circuit& circuit) {
  std::vector<RowList> neighbours(circuit.rows());
  for (std::uint32_t row = 0; row < circuit.rows(); ++row) {
    for (std::size_t term = circuit.starts[row]; term < circuit.starts[row + 1]; ++term) {
      const std::uint32_t other = circuit.row_of(circuit.sources[term]);
      if (other == row) continue;
      neighbours[row].push_back(other);
      neighbours[other].push_back(row);
    }
  }
  for (RowList& list : neighbours) {
    std::sort(list.begin(), list.end());
    list.erase(std::unique(list.begin(), list.end()), list.end());
  }
  return neighbours;
}

/// Always takes a row with the fewest neighbours, and joins those to each other.
std::optional<Fill> order_by_least_degree(const Circuit& circuit, Pacer& pacer) {
  std::vector<RowList> neighbours = joined_rows(circuit);
  using DegreeAndRow = std::pair<std::uint32_t, std::uint32_t>;  // A degree and a row.
  std::priority_queue<DegreeAndRow, std::vector<DegreeAndRow>, std::greater<>> queue;
  RowList degree(circuit.rows());
  for (std::uint32_t row = 0; row < circuit.rows(); ++row) {
    queue.emplace(degree[row] = static_cast<std::uint32_t>(neighbours[row].size()), row);
  }
  std::vector<bool> gone(circuit.rows());
  Fill fill;
  RowList merged;
  for (std::size_t work = 0; !queue.empty();) {
    const auto [queued_degree, row] = queue.top();
    queue.pop();
    if (gone[row] || queued_degree != degree[row]) continue;
    gone[row] = true;
    RowList clique = std::move(neighbours[row]);
    std::erase_if(clique, [&](std::uint32_t other) { return gone[other]; });
    for (const std::uint32_t other : clique) {
      const std::size_t cost =
          30 + (clique.size() == 1 ? 0 : clique.size() + neighbours[other].size());
      pacer.poll(cost);
      work += cost;
      if (clique.size() == 1) {  // A leaf joins nothing, so a hub need not be read for it.
        queue.emplace(--degree[other], other);
        continue;
      }
      merged.clear();
      std::ranges::set_union(neighbours[other], clique, std::back_inserter(merged));
      std::erase_if(merged, [&](std::uint32_t next) { return gone[next] || next == other; });
      neighbours[other] = merged;
      queue.emplace(degree[other] = static_cast<std::uint32_t>(merged.size()), other);
    }
    if (work > most_ordering_work || fill.later.items.size() > most_fill) return std::nullopt;
    fill.order.push_back(row);
    fill.later.items.insert(fill.later.items.end(), clique.begin(), clique.end());
    fill.later.starts.push_back(fill.later.items.size());
    fill.work += (clique.size() + 2) * (clique.size() + 2);
  }
  return fill;
}

/// Renames the rows by their turns, and lists for each the earlier ones that reach it, in order.
void number_by_turns(Fill& fill) {
  const std::size_t rows = fill.order.size();
  fill.turn.resize(rows);
  for (std::uint32_t turn = 0; turn < rows; ++turn) fill.turn[fill.order[turn]] = turn;
  fill.earlier.starts.assign(rows + 1, 0);
  for (std::uint32_t& row : fill.later.items) ++fill.earlier.starts[row = fill.turn[row]];
  for (std::size_t turn = 0; turn < rows; ++turn) {
    fill.earlier.starts[turn + 1] += fill.earlier.starts[turn];
  }
  fill.earlier.items.resize(fill.later.items.size());
  for (auto turn = static_cast<std::uint32_t>(rows); turn-- > 0;) {
    for (const std::uint32_t later : fill.later.of(turn)) {
      fill.earlier.items[--fill.earlier.starts[later]] = turn;
    }
  }
}

class Eliminator {
 public:
  Eliminator(const Circuit& logarithms, Fill fill)
      : circuit_(&logarithms), fill_(std::move(fill)), factor_(fill_.later.items.size()) {
    number_by_turns(fill_);
    for (const double logarithm : logarithms.weights) weights_.push_back(wide_exp(logarithm));
  }

  std::size_t work() const { return fill_.work + circuit_->work(); }

  /// An inner row stands for its own value, and an output row for r times its port's.
  bool is_above(Wide r, Pacer& pacer) {
    row_.assign(fill_.order.size(), Wide{});
    for (std::size_t turn = 0; turn < fill_.order.size(); ++turn) {
      const std::size_t row = fill_.order[turn];
      for (std::size_t term = circuit_->starts[row]; term < circuit_->starts[row + 1]; ++term) {
        Wide& entry = row_[fill_.turn[circuit_->row_of(circuit_->sources[term])]];
        entry = entry + weights_[term];
      }
      for (const std::uint32_t earlier : fill_.earlier.of(turn)) {
        const Wide share = std::exchange(row_[earlier], Wide{});
        if (share.digits == 0) continue;
        const Wide* factor = factor_.data() + fill_.later.starts[earlier];
        for (const std::uint32_t to : fill_.later.of(earlier))
          row_[to] = row_[to] + share * *factor++;
        pacer.poll(fill_.later.of(earlier).size());
      }
      const Wide own = row < circuit_->inner_rows() ? Wide{1, 0} : r;
      const Wide pivot = own - std::exchange(row_[turn], Wide{});
      if (pivot.digits <= 0) return false;
      Wide* factor = factor_.data() + fill_.later.starts[turn];
      for (const std::uint32_t to : fill_.later.of(turn)) {
        *factor++ = std::exchange(row_[to], Wide{}) / pivot;
      }
    }
    return true;
  }

 private:
  const Circuit* circuit_;
  Fill fill_;
  std::vector<Wide> weights_;
  std::vector<Wide> factor_;  // Each eliminated row over its pivot, at the places of `later`.
  std::vector<Wide> row_;     // The row at hand, by turn.
};

}  // namespace

void narrow_by_elimination(const Circuit& logarithms, double period, SpectralRadius& radius,
                           Pacer& pacer) {
  if (logarithms.sources.size() > most_sparse_terms) return;
  std::optional<Fill> fill = order_by_least_degree(logarithms, pacer);
  if (!fill) return;
  Eliminator eliminator(logarithms, std::move(*fill));
  std::size_t work = 0;
  const auto test = [&](double guess) {
    work += eliminator.work();
    if (guess <= radius.lower || guess >= radius.upper) return;
    const bool above = eliminator.is_above(wide_exp(period * std::log(guess)), pacer);
    (above ? radius.upper : radius.lower) = guess;
  };
  if (radius.converged) {
    test((1 + 1e-9) * radius.value);
    test((1 - 1e-9) * radius.value);
    if (radius.upper - radius.lower <= 1e-8 * radius.upper) return;
  }
  for (int halving = 0; halving < 100 && work < most_bisection_work; ++halving) {
    if (radius.upper - radius.lower <= 1e-11 * radius.upper) break;
    test(std::sqrt(std::max(radius.lower, 1e-20 * radius.upper)) * std::sqrt(radius.upper));
  }
}

}  // namespace transnn::radius
