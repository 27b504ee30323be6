// Which SIMD targets are compiled. It must come before Highway's headers.
#pragma once

// SSE has no shift by a vector. Scalable vectors cannot stand in arrays.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#define HWY_WANT_AVX3_DL
#define HWY_COMPILE_ALL_ATTAINABLE

// The address of `name` in each target's namespace, or null, in the order of `SimdTarget::index`.
// Highway's own dispatch keeps the choice in a global, which two samplers could not set apart.
#define TRANSNN_OF_EACH_TARGET(name)                                                               \
  {                                                                                                \
    HWY_CHOOSE_AVX3_DL(name), HWY_CHOOSE_AVX3(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_NEON(name), \
        HWY_CHOOSE_FALLBACK(name)                                                                  \
  }
