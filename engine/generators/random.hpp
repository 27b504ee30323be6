#pragma once

#include <cstdint>
#include <pcg_random.hpp>

namespace transnn::generation {

/// Logarithms and powers from IEEE arithmetic alone. Those of the C library differ in their last
/// bits from one platform to the next, which would now and then move a link.
double portable_log(double x);
double portable_log1p(double x);
double portable_exp(double x);

/// A stream of random numbers for one seed and purpose.
class Random {
 public:
  enum class Purpose : std::uint8_t { links, weights };

  Random(std::uint64_t seed, Purpose purpose);

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }

  /// Uniform on 0..count-1, with no bias.
  std::uint32_t below(std::uint64_t count) { return static_cast<std::uint32_t>(engine_(count)); }

 private:
  pcg64 engine_;
};

/// Independent trials of one probability, in time proportional to the successes: the failures
/// before each are geometric (Batagelj and Brandes, Phys. Rev. E 71, 036113).
class Trials {
 public:
  Trials(double probability, Random& random);

  /// Makes a trial for each of first..end-1, and calls `on_success` with those that succeed.
  template <typename Call>
  void run(std::uint64_t first, std::uint64_t end, Call on_success) {
    while (failures_ < end - first) {
      first += failures_;
      failures_ = draw_failures();
      on_success(static_cast<std::uint32_t>(first++));
    }
    failures_ -= end - first;
  }

 private:
  std::uint64_t draw_failures();

  Random& random_;
  double probability_;
  double log_failure_;
  std::uint64_t failures_;
};

}  // namespace transnn::generation
