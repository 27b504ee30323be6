#pragma once

#include <cstddef>
#include <string_view>

namespace transnn::sampling {

/// A set of vector instructions that this machine can run.
struct SimdTarget {
  std::size_t index = 0;
  const char* name = "";
};

/// Takes a name as `SamplerSettings::simd` does. Throws `InputError`.
SimdTarget simd_target_named(std::string_view name);

}  // namespace transnn::sampling
