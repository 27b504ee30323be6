#pragma once

#include <tbb/cache_aligned_allocator.h>

#include <vector>

namespace transnn {

/// 2^r doubles, aligned so that no vector load straddles two cache lines.
using Tensor = std::vector<double, tbb::cache_aligned_allocator<double>>;

}  // namespace transnn
