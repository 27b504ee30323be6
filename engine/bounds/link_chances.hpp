// The chances of links and of importation with their factors in, as the bounds need them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "transnn/model.hpp"

namespace transnn::bounds {

/// Each chance is at least the true one, for a target in any state. It is that of S, and exact,
/// where no other state can be infected and `is_certain`. Measures that react are left out.
class LinkChances {
 public:
  explicit LinkChances(const Model& model);

  /// Whether every node complies with every measure. Otherwise a factor below 1 counts as 1.
  bool is_certain() const;
  /// Whether this step's factors may differ from those of the step before.
  bool factors_change_at(std::size_t step) const;
  bool factors_ever_change() const;

  /// The links of the step, one for each pair, if every source has this infectivity. It is the
  /// model's own snapshot where no factor applies, and lasts until the next call. It may be null.
  const Snapshot* at(std::size_t step, double infectivity);
  double importation(Node node, std::size_t step) const;

 private:
  struct Cover {
    const Measure* measure;
    std::vector<std::size_t> first;  // By node. It is past the run for one that is never covered.

    bool holds(Node node, std::size_t step) const {
      return step >= first[node] && step - first[node] < measure->lasts.value_or(step + 1);
    }
    double factor(double Measure::*member) const {
      return measure->coverage == 1 ? measure->*member : std::max(measure->*member, 1.0);
    }
  };

  double step_factor(std::size_t step) const;
  double measures_factor(const Link& link, std::size_t layer, std::size_t step) const;

  const Model* model_;
  double susceptibility_ = 1;
  std::vector<Cover> covers_;
  std::vector<std::size_t> cover_changes_;  // Ascending.

  // What `adjusted_` was made from.
  struct Made {
    const Snapshot* snapshot = nullptr;
    double factor = 0;
    std::ptrdiff_t cover_changes = 0;
    bool operator==(const Made&) const = default;
  };
  Made made_;
  Snapshot adjusted_;
};

}  // namespace transnn::bounds
