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
/// The source is `nobody` for an infection from outside.
struct Suspect {
  Node source;
  double probability;
};

/// The random numbers of one trajectory's infectors. No other draw shares them.
class InfectorStream {
 public:
  InfectorStream(std::uint64_t seed, std::uint64_t trajectory)
      : key_(step_key(seed, Purpose::infector, trajectory, 0).state) {}

  /// For the node that is infected on the way into `step`.
  std::uint64_t word(std::uint32_t step, Node node) const {
    return mix(key_ + (std::uint64_t{step} << 32 | node) * golden);
  }

 private:
  std::uint64_t key_;
};

/// The place among `size` that a uniform word picks.
inline std::size_t place_among(std::size_t size, std::uint64_t word) {
  return static_cast<std::size_t>(WideInt{word} * static_cast<WideInt>(size) >> 64);
}

/// Draws among at least one suspect, whose list it overwrites. Certain links share the infection
/// equally.
inline Node draw_infector(std::span<Suspect> suspects, std::uint64_t word) {
  double least = 1;
  double most = 0;
  for (const Suspect& suspect : suspects) {
    least = std::min(least, suspect.probability);
    most = std::max(most, suspect.probability);
  }
  if (least == most) return suspects[place_among(suspects.size(), word)].source;
  double sum = 0;
  for (Suspect& suspect : suspects) {
    sum += most < 1 ? -std::log1p(-suspect.probability) : suspect.probability < 1 ? 0 : 1;
    suspect.probability = sum;
  }
  const double drawn = sum * (static_cast<double>(word >> 11) * 0x1p-53);
  std::size_t passed = 0;
  for (const Suspect& suspect : suspects) passed += suspect.probability <= drawn ? 1U : 0U;
  return suspects[std::min(passed, suspects.size() - 1)].source;
}

}  // namespace transnn::sampling
