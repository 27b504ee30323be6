#include "support/memory.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <sys/resource.h>

#include <filesystem>
#include <fstream>
#include <limits>

#include "support/words.hpp"
#include "transnn/error.hpp"

namespace transnn::program {
namespace {

void tighten(MemoryLimit& limit, double bytes, const char* source) {
  if (bytes > 0 && bytes < limit.bytes) limit = {bytes, source};
}

double free_bytes() {
  std::ifstream info("/proc/meminfo");
  double total = 0;
  std::string rest;
  double kilobytes = 0;
  for (std::string name; info >> name >> kilobytes; std::getline(info, rest)) {
    if (name == "MemAvailable:" || name == "SwapFree:") total += 1024 * kilobytes;
  }
  return total;
}

// Each line is "id:controllers:path", and any group above this one may hold the limit.
void tighten_to_control_group(MemoryLimit& limit) {
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool version_2 = line.starts_with("0::");
    if (!version_2 && line.find(":memory:") == line.npos) continue;
    const std::filesystem::path root = version_2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    std::filesystem::path group = line.substr(line.find(':', line.find(':') + 1) + 1);
    for (bool more = true; more; group = group.parent_path()) {
      double bytes = 0;
      std::ifstream(root / group.relative_path() /
                    (version_2 ? "memory.max" : "memory.limit_in_bytes")) >>
          bytes;
      tighten(limit, bytes, "the control group allows");
      more = group.has_relative_path();
    }
  }
}

}  // namespace

MemoryLimit memory_limit() {
  MemoryLimit limit{std::numeric_limits<double>::max(), "can be addressed"};
  tighten(limit, free_bytes(), "is free");
  tighten_to_control_group(limit);
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit cap{};
    if (getrlimit(resource, &cap) != 0 || cap.rlim_cur == RLIM_INFINITY) continue;
    tighten(limit, static_cast<double>(cap.rlim_cur),
            resource == RLIMIT_AS ? "ulimit -v allows" : "ulimit -d allows");
#ifdef M_ARENA_MAX
    // Each further malloc arena would reserve 64 MB of the allowance.
    mallopt(M_ARENA_MAX, 1);
#endif
  }
  return limit;
}

void require_memory(const MemoryLimit& limit, double bytes, std::string_view what,
                    std::string_view remedy) {
  if (bytes <= limit.bytes) return;
  throw InputError(fmt::format("{} needs about {} of memory, more than the {} that {}; {}", what,
                               bytes_text(bytes), bytes_text(limit.bytes), limit.source, remedy));
}

}  // namespace transnn::program
