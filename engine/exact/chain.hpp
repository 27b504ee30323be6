#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "exact/order.hpp"
#include "transnn/exact.hpp"

// The two chains behind `exact_law`, which has checked their arguments and limits.

namespace transnn::exact {

/// Is shown P(X(step) = x) for every state x, at steps 0..T.
using LawObserver = std::function<void(std::size_t step, std::span<const double> law)>;

ExactLaw sis_chain_law(const Model& model, const Policy& policy, const ExactSettings& settings,
                       const Monitor& monitor, const LawObserver& observe = {});

ExactLaw immune_chain_law(const Model& model, const Policy& policy, const ExactSettings& settings,
                          const Monitor& monitor);

Effort immune_chain_effort(const Model& model, const ExactSettings& settings);

inline Bits to_bits(std::span<const std::uint8_t> flags) {
  Bits bits = 0;
  for (std::size_t node = 0; node < flags.size(); ++node) bits |= Bits{flags[node] != 0} << node;
  return bits;
}

}  // namespace transnn::exact

namespace transnn {
using exact::sis_chain_law;
}  // namespace transnn
