// Compiles the dense mode's vector code once for each SIMD target.
#include "sampling/dense/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sampling/dense/simd/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "sampling/dense/simd/rules-inl.hpp"
#include "sampling/dense/simd/step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

inline constexpr Kernel kernel = {advance,
                                  draw_bernoullis,
                                  count_by_lane<true>,
                                  count_by_lane<false>,
                                  count_by_row,
                                  count_frequencies,
                                  ring,
                                  index,
                                  generate};

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace transnn::sampling {

const Kernel& kernel_for(SimdTarget target) {
  const Kernel* const kernels[] = TRANSNN_OF_EACH_TARGET(kernel);
  return *kernels[target.index];
}

}  // namespace transnn::sampling
#endif
