// The random numbers of the event-driven mode. They are counter-based: a key names what a stream
// decides, and the stream's words are those of SplitMix64 from that key.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#include "sampling/streams.hpp"

namespace transnn::sampling {

/// The key of the `index`-th stream under `key`. It also serves as a uniform word.
constexpr std::uint64_t subkey(std::uint64_t key, std::uint64_t index) {
  return mix(key + (index + 1) * 0xd1b54a32d192ed03);
}

constexpr std::uint64_t subkey(std::uint64_t key, std::uint32_t high, std::uint32_t low) {
  return subkey(key, std::uint64_t{high} << 32 | low);
}

/// A uniform number above 0 and below 1, which leaves the word's low 12 bits for another use.
constexpr double open_fraction(std::uint64_t word) {
  return static_cast<double>(static_cast<std::int64_t>(word >> 11 | 1)) * 0x1p-53;
}

/// What `Draws::failures` takes for this chance: 1 over its hazard.
inline double failure_scale(double chance) {
  if (chance >= 1) return 0;
  return chance > 0 ? -1 / std::log1p(-chance) : std::numeric_limits<double>::infinity();
}

/// Marsaglia and Tsang's ziggurat: 256 layers of equal area that cover exp(-x). Layer i spans the
/// heights i to i + 1, and reaches to the width i. The lowest also stands for the tail.
struct Ziggurat {
  static constexpr std::size_t layers = 256;
  static constexpr double tail = 7.69711747013104972;
  static constexpr double area = 0.0039496598225815571993;

  std::array<double, layers + 1> widths = {tail + 1, tail};
  std::array<double, layers + 1> heights = {0, area / (tail + 1)};

  constexpr Ziggurat() {
    for (std::size_t layer = 1; layer + 1 < layers; ++layer) {
      const double rise = area / widths[layer];
      heights[layer + 1] = heights[layer] + rise;
      // The logarithm of the heights' ratio, as twice the series of atanh.
      const double ratio = rise / (2 * heights[layer] + rise);
      double sum = 0;
      for (int power = 39; power > 0; power -= 2) sum = sum * ratio * ratio + 1.0 / power;
      widths[layer + 1] = widths[layer] - 2 * ratio * sum;
    }
    heights[layers] = 1;
  }
};

inline constexpr Ziggurat ziggurat;

class Draws {
 public:
  explicit Draws(std::uint64_t key) : counter_(key) {}

  std::uint64_t word() { return mix(counter_ += golden); }
  double uniform() { return open_fraction(word()); }

  /// Above 0, with the mean 1. It takes one word of the stream, whatever it gives.
  [[gnu::always_inline]] double exponential() {
    const std::uint64_t drawn = word();
    const std::size_t layer = drawn % Ziggurat::layers;
    const double value = open_fraction(drawn) * ziggurat.widths[layer];
    if (value < ziggurat.widths[layer + 1]) [[likely]]
      return value;
    return outside_core(layer, value, Draws(drawn));
  }

  /// The failures before the first success, by inversion, and at most 2^58.
  [[gnu::always_inline]] std::uint64_t failures(double scale) {
    const double count = std::min(exponential() * scale, 0x1p58);
    return static_cast<std::uint64_t>(static_cast<std::int64_t>(count));
  }

 private:
  [[gnu::noinline, gnu::cold]] static double outside_core(std::size_t layer, double value,
                                                          Draws more) {
    if (layer == 0) return Ziggurat::tail + more.exponential();
    const double low = ziggurat.heights[layer];
    const double height = low + more.uniform() * (ziggurat.heights[layer + 1] - low);
    return height < std::exp(-value) ? value : more.exponential();
  }

  std::uint64_t counter_;
};

}  // namespace transnn::sampling
