#pragma once

#include <string>
#include <string_view>

namespace transnn::program {

/// The tightest limit on this process's memory.
struct MemoryLimit {
  double bytes = 0;
  std::string source{};  ///< Such as "ulimit -v allows".
};

/// Looks at the machine's free memory, the control group and the resource limits.
MemoryLimit memory_limit();

/// Throws `InputError` if `what` needs more than the limit.
void require_memory(const MemoryLimit& limit, double bytes, std::string_view what,
                    std::string_view remedy);

}  // namespace transnn::program
