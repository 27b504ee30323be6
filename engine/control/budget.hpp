// What a budget does to the choice of doses: of those that pay, the ones that gain most are kept.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "transnn/policy.hpp"

namespace transnn {

/// The model by whose links the rules decide.
inline const Model& design_of(const Model& model, const Control& control) {
  return control.design ? *control.design : model;
}

/// Whether the budget can keep a dose from any of so many nodes.
inline bool is_rationed(const Control& control, std::size_t nodes) {
  return control.budget.value_or(nodes) < nodes;
}

/// Throws `InputError` if `what`, such as "the schedule", gives more doses at this step.
void require_within_budget(std::string_view what, std::size_t step, std::size_t doses,
                           const Control& control);
void require_within_budget(const Feedback& feedback, std::size_t step, std::size_t doses,
                           const Control& control);

/// What a dose for this node saves, less its cost.
struct DoseGain {
  double gain = 0;
  Node node = 0;

  /// Of equal gains, the first node's.
  bool is_before(const DoseGain& other) const {
    return gain > other.gain || (gain == other.gain && node < other.node);
  }
};

/// Moves the `budget` highest gains to the front, in no order, and returns the others.
inline std::span<DoseGain> beyond_budget(std::span<DoseGain> gains, std::size_t budget) {
  if (gains.size() <= budget) return {};
  std::nth_element(gains.begin(), gains.begin() + static_cast<std::ptrdiff_t>(budget), gains.end(),
                   [](const DoseGain& one, const DoseGain& other) { return one.is_before(other); });
  return gains.subspan(budget);
}

// A rule ranks its doses in single precision, which the sampler has for many lanes at once. The
// risk averted is kept as the product of two factors, which holds its digits for tiny weights too:
//
//   rho(x, 0) - rho(x, 1) = prod_j (1 - beta w_j) x (1 - prod_j (1 - w_j) / (1 - beta w_j)).
//
// The links are taken in the model's order, and the self-loop last, so all get the same bits.

/// What one infected source does to those two factors.
struct SourceEffect {
  float dosed = 1;    ///< It multiplies the first.
  float spared = 1;   ///< It multiplies the second,
  float averted = 0;  ///< to which this is then added.
};

inline SourceEffect effect_of(double weight, double beta) {
  const double dosed = 1 - beta * weight;
  const double averted = dosed > 0 ? weight * (1 - beta) / dosed : 0;
  return {static_cast<float>(dosed), static_cast<float>(1 - averted), static_cast<float>(averted)};
}

/// A dose gains `price` times the risk averted, less `cost`.
struct DoseTerms {
  float price = 1;
  float cost = 0;
};

/// The terms of a rule at one step. Only the index rule has other than the default.
class Ranking {
 public:
  /// `policy` must outlive it.
  Ranking(const Policy& policy, std::size_t step);

  /// Of a node that the rule would vaccinate.
  DoseTerms terms_of(std::size_t node) const {
    if (index_ == nullptr) return {};
    return {static_cast<float>(prices_[node] / scale_),
            static_cast<float>(index_->control.dose_cost_of(node) / scale_)};
  }

 private:
  const IndexRule* index_ = nullptr;
  std::span<const double> prices_;
  double scale_ = 1;  // The highest price, so that all fit a float.
};

/// The bits of a gain that are dropped, so that a rank is two numbers of at most 15 bits.
inline constexpr int unranked_bits = 2;

inline std::uint32_t rank_of(float gain) {
  return std::bit_cast<std::uint32_t>(gain > 0 ? gain : 0.0F) >> unranked_bits;
}

/// The two factors of one node.
struct AvertedRisk {
  float dosed = 1;
  float averted = 0;

  AvertedRisk with(const SourceEffect& effect) const {
    return {dosed * effect.dosed, averted * effect.spared + effect.averted};
  }
  std::uint32_t rank(const DoseTerms& terms) const {
    return rank_of(terms.price * (dosed * averted) - terms.cost);
  }
};

}  // namespace transnn
