#include <fmt/format.h>

#include "sampling/dense/kernel.hpp"
#include "sampling/dense/simd/targets.hpp"
#include "transnn/sampler.hpp"
// After the choice of targets.
#include <hwy/targets.h>

namespace transnn {
namespace {

using sampling::SimdTarget;

/// Best first.
std::vector<SimdTarget> find_targets() {
  const std::pair<std::int64_t, const char*> known[] = {{HWY_AVX3_DL, "avx512-vpopcnt"},
                                                        {HWY_AVX3, "avx512"},
                                                        {HWY_AVX2, "avx2"},
                                                        {HWY_NEON, "neon"},
                                                        {HWY_SCALAR, "scalar"}};
  const std::int64_t usable = (hwy::SupportedTargets() & HWY_TARGETS) | HWY_SCALAR;
  std::vector<SimdTarget> found;
  for (std::size_t index = 0; index < std::size(known); ++index) {
    if ((known[index].first & usable) != 0) found.push_back({index, known[index].second});
  }
  return found;
}

const std::vector<SimdTarget>& available_targets() {
  // Asking the processor is slow under a hypervisor, and a sweep asks once for each point.
  static const std::vector<SimdTarget> targets = find_targets();
  return targets;
}

}  // namespace

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  for (const SimdTarget& target : available_targets()) names.emplace_back(target.name);
  return names;
}

SimdTarget sampling::simd_target_named(std::string_view name) {
  if (name == "best") return available_targets().front();
  if (name == "baseline") return available_targets().back();
  std::string names = "best, baseline";
  for (const SimdTarget& target : available_targets()) {
    if (name == target.name) return target;
    names += fmt::format(", {}", target.name);
  }
  throw InputError(fmt::format("the SIMD target is \"{}\"; this machine has {}", name, names));
}

}  // namespace transnn
