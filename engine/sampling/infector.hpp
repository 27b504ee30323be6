// Who caused an infection. The model says only that some link succeeded, so the infector is drawn
// afterwards: as if each link of probability w fired at the rate -log(1 - w) through the step, and
// the first to fire were the cause.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

#include "sampling/history.hpp"
#include "sampling/streams.hpp"

namespace transnn::sampling {

/// A link that could have caused an infection, with its whole probability in that step, above 0.
struct Suspect {
  Node source;
  double probability;
};

/// The place among `size` that a uniform word picks.
inline std::size_t place_among(std::size_t size, std::uint64_t word) {
  return static_cast<std::size_t>(WideInt{word} * static_cast<WideInt>(size) >> 64);
}

/// The random numbers of one infection. No other draw shares them.
class InfectorDraws {
 public:
  static std::uint64_t key_of(std::uint64_t seed, std::uint64_t trajectory) {
    return step_key(seed, Purpose::infector, trajectory, 0).state;
  }

  /// For the node that is infected on the way into `step`, in the trajectory with this key.
  InfectorDraws(std::uint64_t key, std::uint32_t step, Node node)
      : word_(key + (std::uint64_t{step} << 32 | node) * golden) {}

  std::uint64_t next() { return word_ = mix(word_ + golden); }
  double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }

 private:
  std::uint64_t word_;
};

/// Says yes with the chance of the hazard per unit of probability at `chance`, over that at `most`.
/// That is at least 1 - most, so the logarithms are seldom needed.
inline bool keeps_by_hazard(double chance, double most, InfectorDraws& draws) {
  const double drawn = draws.fraction();
  return drawn < 1 - most || drawn * std::log1p(-most) * chance > std::log1p(-chance) * most;
}

/// Draws among at least one suspect. Certain links share the infection equally. Otherwise it
/// proposes one in proportion to its probability, and keeps that as its hazard says.
inline Node draw_infector(std::span<const Suspect> suspects, InfectorDraws& draws) {
  double sum = 0;
  double most = 0;
  for (const Suspect& suspect : suspects) {
    sum += suspect.probability;
    most = std::max(most, suspect.probability);
  }
  for (;;) {
    double left = sum * draws.fraction();
    std::size_t passed = 0;
    for (const Suspect& suspect : suspects) passed += (left -= suspect.probability) >= 0 ? 1U : 0U;
    const auto [source, chance] = suspects[std::min(passed, suspects.size() - 1)];
    if (most < 1 ? keeps_by_hazard(chance, most, draws) : chance == 1) return source;
  }
}

}  // namespace transnn::sampling
