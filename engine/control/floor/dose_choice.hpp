#pragma once

#include <algorithm>
#include <vector>

#include "control/budget.hpp"

namespace transnn {

/// The least, over the actions within the budget, of the doses that are given plus the savings that
/// are forgone. Without a budget that is sum_i min(dose_i, saving_i).
class DoseChoice {
 public:
  /// `control` must outlive it.
  explicit DoseChoice(const Control& control) : control_(&control) {}

  void clear() {
    sum_ = 0;
    gains_.clear();
  }
  void add(Node node, double saving) {
    const double cost = control_->dose_cost_of(node);
    sum_ += std::min(cost, saving);
    if (control_->budget && saving > cost) gains_.push_back({saving - cost, node});
  }
  double least() {
    double sum = sum_;
    for (const DoseGain& dose : beyond_budget(gains_, budget())) sum += dose.gain;
    return sum;
  }

  /// The highest price on every dose at which the budget's doses still pay, and 0 if it is not
  /// spent.
  double shadow_price() {
    if (gains_.empty() || gains_.size() < budget()) return 0;
    return beyond_budget(gains_, std::max<std::size_t>(budget(), 1) - 1).front().gain;
  }
  /// The least without a budget but with this price on every dose, less the budget at that price.
  /// It is never above `least`, and equal at the shadow price.
  double least_at(double price) const {
    double sum = sum_ - price * static_cast<double>(budget());
    for (const DoseGain& dose : gains_) sum += std::min(price, dose.gain);
    return sum;
  }

 private:
  std::size_t budget() const { return control_->budget.value_or(0); }

  const Control* control_;
  double sum_ = 0;
  std::vector<DoseGain> gains_;
};

}  // namespace transnn
