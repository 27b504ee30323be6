#include "base/work.hpp"

#include "base/parallel.hpp"

namespace transnn {

void in_parallel(std::size_t count, std::size_t grain,
                 const std::function<void(std::size_t, std::size_t)>& body) {
  for_ranges(count, grain, body);
}

}  // namespace transnn
