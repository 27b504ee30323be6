// Compiles the vector code of release 1.0's draws once for each SIMD target.
#include "sampling/dense/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sampling/draws1/simd/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "sampling/draws1/simd/step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::draws1::HWY_NAMESPACE {

inline constexpr Kernel kernel = {advance, add_counter, histogram};

}  // namespace transnn::sampling::draws1::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace transnn::sampling::draws1 {

const Kernel& kernel_for(SimdTarget target) {
  const Kernel* const kernels[] = TRANSNN_OF_EACH_TARGET(kernel);
  return *kernels[target.index];
}

}  // namespace transnn::sampling::draws1
#endif
