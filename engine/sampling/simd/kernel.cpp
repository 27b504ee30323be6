// Compiles the vector code once for each SIMD target, and lists those that the machine can run.

// Without a 64-bit multiply or shift, SSE is slower than scalar code. Scalable vectors cannot stand
// in arrays.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#define HWY_WANT_AVX3_DL
#define HWY_COMPILE_ALL_ATTAINABLE
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sampling/simd/kernel.cpp"

#include "sampling/kernel.hpp"

#include <fmt/core.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "sampling/simd/step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

inline void generate(StreamKey key, std::span<BitRow> rows) {
  RandomRows random(key);
  for (BitRow& row : rows) random.fill(row.words.data());
}

inline constexpr Kernel kernel = {"", advance, add_counter, histogram, generate};

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace transnn::sampling {

// Highway's own dispatch keeps the choice in a global, which two samplers could not set apart.
std::vector<Kernel> kernels() {
  struct Candidate {
    std::int64_t target;
    const char* name;
    const Kernel* kernel;
  };
  const Candidate candidates[] = {
      {HWY_AVX3_DL, "avx512-vpopcnt", HWY_CHOOSE_AVX3_DL(kernel)},
      {HWY_AVX3, "avx512", HWY_CHOOSE_AVX3(kernel)},
      {HWY_AVX2, "avx2", HWY_CHOOSE_AVX2(kernel)},
      {HWY_NEON, "neon", HWY_CHOOSE_NEON(kernel)},
      {HWY_SCALAR | HWY_EMU128, "scalar", HWY_CHOOSE_FALLBACK(kernel)},
  };
  const std::int64_t supported = hwy::SupportedTargets() | HWY_SCALAR;
  std::vector<Kernel> found;
  for (const Candidate& candidate : candidates) {
    if (candidate.kernel == nullptr || (candidate.target & supported) == 0) continue;
    found.push_back(*candidate.kernel);
    found.back().name = candidate.name;
  }
  return found;
}

Kernel kernel_named(std::string_view name) {
  // Asking the processor is slow under a hypervisor, and a sweep asks once for each point.
  static const std::vector<Kernel> available = kernels();
  if (name == "best") return available.front();
  if (name == "baseline") return available.back();
  std::string names = "best, baseline";
  for (const Kernel& kernel : available) {
    if (name == kernel.name) return kernel;
    names += fmt::format(", {}", kernel.name);
  }
  throw InputError(fmt::format("the SIMD target is \"{}\"; this machine has {}", name, names));
}

}  // namespace transnn::sampling
#endif
