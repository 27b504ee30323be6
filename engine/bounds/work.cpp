#include "bounds/work.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace transnn {

void in_parallel(std::size_t count, std::size_t grain,
                 const std::function<void(std::size_t, std::size_t)>& body) {
  if (count <= grain) {
    body(0, count);
    return;
  }
  // Isolated, so that a waiting thread never takes up the caller's other work, and in a context of
  // its own, so that a failure elsewhere cannot make the loop return with pieces left out.
  tbb::this_task_arena::isolate([&] {
    using Range = tbb::blocked_range<std::size_t>;
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(
        Range(0, count, grain), [&](const Range& range) { body(range.begin(), range.end()); },
        context);
  });
}

}  // namespace transnn
