#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cstddef>

namespace transnn {

/// Calls `work(first, last)` on ranges that cover [0, size), in parallel once there are more than
/// `grain` items. It either finishes or throws: a plain `parallel_for` returns early, in silence,
/// when an enclosing loop is cancelled. While it waits, the caller takes on no unrelated task.
template <typename Work>
void for_ranges(std::size_t size, std::size_t grain, const Work& work) {
  if (size <= grain || tbb::this_task_arena::max_concurrency() == 1) {
    work(std::size_t{0}, size);
    return;
  }
  tbb::this_task_arena::isolate([&] {
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(
        tbb::blocked_range<std::size_t>(0, size, grain),
        [&](const tbb::blocked_range<std::size_t>& range) { work(range.begin(), range.end()); },
        context);
  });
}

}  // namespace transnn
