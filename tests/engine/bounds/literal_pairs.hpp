#pragma once

// The pair bound as docs/appendix/proofs.md writes it: dense, in q and m, and with no pair ever
// dropped.

#include <algorithm>
#include <vector>

#include "engine/bounds/helpers.hpp"

namespace transnn::testing {

enum class Closure {
  proven,
  /// The usual pair approximation: a node's neighbours are independent given its state, whether
  /// that is healthy or infected.
  usual,
  /// The proven one with w in place of h(w, q), as if a link that did no harm were as likely open.
  unconditioned,
};

class LiteralPairs {
 public:
  explicit LiteralPairs(const std::vector<double>& mu, Closure closure = Closure::proven)
      : closure_(closure), n_(mu.size()), q_(n_), m_(n_, n_) {
    for (std::size_t j = 0; j < n_; ++j) {
      q_[j] = 1 - mu[j];
      for (std::size_t i = 0; i < n_; ++i) m_(i, j) = q_[j];
    }
  }

  double infected(std::size_t i) const { return 1 - q_[i]; }

  void advance(const Table<double>& w) {
    if (closure_ == Closure::usual) return advance_usual(w);
    const auto a = [&](std::size_t j, std::size_t without) {
      return spared(w, j, without, [&](std::size_t l) { return m_(j, l); });
    };
    const auto b = [&](std::size_t j, std::size_t without) {
      return spared(w, j, without, [&](std::size_t l) { return q_[l]; });
    };
    std::vector<double> q(n_);
    Table<double> m(n_, n_);
    for (std::size_t j = 0; j < n_; ++j) {
      const double s = w(j, j);
      q[j] = s * q_[j] * a(j, j) + (1 - s) * b(j, j);
      for (std::size_t i = 0; i < n_; ++i) {
        const double stays = h(w(i, i), q_[i]);
        const double by_m = h(w(i, j), m_(i, j));
        const double by_q = h(w(i, j), q_[j]);
        m(i, j) =
            stays * (by_m * a(j, i) + (1 - by_m) * (s * m_(i, j) * a(j, i) + (1 - s) * b(j, i))) +
            (1 - stays) * (by_q * a(j, j) + (1 - by_q) * q[j]);
      }
    }
    q_ = q;
    m_ = m;
  }

 private:
  double h(double w, double q) const {
    if (closure_ == Closure::unconditioned) return w;
    return w * q > 0 ? w * q / (w * q + (1 - w)) : 0;
  }

  template <typename Healthy>
  double spared(const Table<double>& w, std::size_t j, std::size_t without,
                const Healthy& healthy) const {
    double product = 1;
    for (std::size_t l = 0; l < n_; ++l) {
      if (l != j && l != without) product *= 1 - w(j, l) * (1 - healthy(l));
    }
    return product;
  }

  /// P(X_i = x, X_j = y).
  double joint(std::size_t i, int x, std::size_t j, int y) const {
    const double neither = q_[i] * m_(i, j);
    if (x == 0) return y == 0 ? neither : q_[i] - neither;
    return y == 0 ? q_[j] - neither : 1 - q_[i] - q_[j] + neither;
  }

  /// P(j is healthy next | X_j = x), leaving out one source.
  double usual_spared(const Table<double>& w, std::size_t j, int x, std::size_t without) const {
    const double chance = x == 0 ? q_[j] : 1 - q_[j];
    if (chance <= 1e-12) return 0;
    return (1 - x * w(j, j)) *
           spared(w, j, without, [&](std::size_t l) { return joint(j, x, l, 0) / chance; });
  }

  void advance_usual(const Table<double>& w) {
    std::vector<double> q(n_);
    Table<double> m(n_, n_);
    for (std::size_t i = 0; i < n_; ++i) {
      q[i] = q_[i] * usual_spared(w, i, 0, i) + (1 - q_[i]) * usual_spared(w, i, 1, i);
      for (std::size_t j = 0; j < n_; ++j) {
        for (const int x : {0, 1}) {
          for (const int y : {0, 1}) {
            m(i, j) += joint(i, x, j, y) * (1 - y * w(i, j)) * (1 - x * w(j, i)) *
                       usual_spared(w, i, x, j) * usual_spared(w, j, y, i) / q[i];
          }
        }
      }
    }
    q_ = q;
    m_ = m;
  }

  Closure closure_;
  std::size_t n_;
  std::vector<double> q_;
  Table<double> m_;
};

/// The recursion from `mu` at step `first`. Earlier rows are 1.
inline Table<double> literal_recursion(const Model& model, const std::vector<double>& mu,
                                       std::size_t first = 0, Closure closure = Closure::proven) {
  Table<double> table(model.steps + 1, model.nodes(), 1);
  LiteralPairs pairs(mu, closure);
  for (std::size_t step = first; step <= model.steps; ++step) {
    for (std::size_t i = 0; i < model.nodes(); ++i) table(step, i) = pairs.infected(i);
    pairs.advance(dense_matrix(model, step));
  }
  return table;
}

inline double literal_alive(const Model& model, std::size_t cut) {
  const std::size_t n = model.nodes();
  LiteralPairs pairs(std::vector<double>(n, 1));
  for (std::size_t step = cut; step-- > 0;) {
    Table<double> w = dense_matrix(model, step);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < i; ++j) std::swap(w(i, j), w(j, i));
    }
    pairs.advance(w);
  }
  double none = 1;
  double sum = 0;
  for (std::size_t j = 0; j < n; ++j) {
    none *= 1 - model.initial.probability[j] * pairs.infected(j);
    sum += model.initial.probability[j] * pairs.infected(j);
  }
  return model.initial.independent() ? 1 - none : std::min(sum, 1.0);
}

/// The least of `bound` and every cut.
inline Table<double> with_literal_cuts(const Model& model, Table<double> bound) {
  for (std::size_t cut = 1; cut <= model.steps; cut *= 2) {
    const double alive = literal_alive(model, cut);
    const Table<double> reached =
        literal_recursion(model, std::vector<double>(model.nodes(), 1), cut);
    for (std::size_t cell = cut * model.nodes(); cell < bound.values.size(); ++cell) {
      bound.values[cell] = std::min(bound.values[cell], alive * reached.values[cell]);
    }
  }
  return bound;
}

inline Table<double> literal_pair_bound(const Model& model) {
  return with_literal_cuts(model, literal_recursion(model, model.initial.probability));
}

}  // namespace transnn::testing
