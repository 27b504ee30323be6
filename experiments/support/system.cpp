#include "support/system.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <fstream>
#include <limits>
#include <sstream>
#include <vector>

#include "support/files.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

// The sum of these entries of a file whose lines are a name and a number.
double sum_in(const fs::path& file, std::initializer_list<std::string_view> names) {
  std::ifstream lines(file);
  double total = 0;
  for (std::string line; std::getline(lines, line);) {
    std::string name;
    double number = 0;
    std::istringstream(line) >> name >> number;
    if (std::ranges::count(names, name) > 0) total += number;
  }
  return total;
}

// The process's control groups and all above them, of which any may hold a limit. Each line is
// "id:controllers:path", and version 2 names no controllers.
std::vector<fs::path> control_groups(const fs::path& root, const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const std::string controllers = line.substr(first, second - first);
    const bool named = ("," + controllers + ",").find("," + controller + ",") != line.npos;
    if (!named && !controllers.empty()) continue;
    const fs::path top = root / "sys/fs/cgroup" / (named ? controller : "");
    for (fs::path group = line.substr(second + 1);; group = group.parent_path()) {
      folders.push_back(top / group.relative_path());
      if (!group.has_relative_path()) break;
    }
  }
  return folders;
}

// 0 for a file that is missing, or that says "max".
double number_in(const fs::path& file) {
  double number = 0;
  std::ifstream(file) >> number;
  return number;
}

// The cache of files does not count, since the kernel drops it when memory is short.
double used_by(const fs::path& group) {
  const fs::path stat = group / "memory.stat";
  if (is_present(group / "memory.current")) {
    return number_in(group / "memory.current") -
           sum_in(stat, {"active_file", "inactive_file", "slab_reclaimable"});
  }
  return number_in(group / "memory.usage_in_bytes") -
         sum_in(stat, {"total_active_file", "total_inactive_file"});
}

double resource_limit(decltype(RLIMIT_AS) resource) {
  rlimit cap{};
  const bool limited = getrlimit(resource, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY;
  return limited ? static_cast<double>(cap.rlim_cur) : 0;
}

}  // namespace

MemoryLimit memory_limit(const fs::path& root) {
  MemoryLimit limit{std::numeric_limits<double>::max(), "can be addressed"};
  const auto tighten = [&](double bytes, const char* source) {
    if (bytes > 0 && bytes < limit.bytes) limit = {bytes, source};
  };
  tighten(1024 * sum_in(root / "proc/meminfo", {"MemAvailable:", "SwapFree:"}), "is free");
  for (const fs::path& group : control_groups(root, "memory")) {
    // Past memory.high a process is not killed, but slowed almost to a halt.
    for (const char* file : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
      const double cap = number_in(group / file);
      if (cap > 0)
        tighten(std::clamp(cap - used_by(group), 1.0, cap), "the control group has left");
    }
  }
  tighten(resource_limit(RLIMIT_AS), "ulimit -v allows");
  tighten(resource_limit(RLIMIT_DATA), "ulimit -d allows");
  return limit;
}

void require_memory(const MemoryLimit& limit, double bytes, std::string_view what,
                    std::vector<Remedy> remedies) {
  if (bytes <= limit.bytes) return;
  throw InputError(
      {.problem = fmt::format("{} needs about {} of memory, more than the {} that {}", what,
                              bytes_text(bytes), bytes_text(limit.bytes), limit.source),
       .remedies = std::move(remedies)});
}

std::optional<double> cpu_quota(const fs::path& root) {
  std::optional<double> cores;
  for (const fs::path& group : control_groups(root, "cpu")) {
    double quota = number_in(group / "cpu.cfs_quota_us");
    double period = number_in(group / "cpu.cfs_period_us");
    std::ifstream(group / "cpu.max") >> quota >> period;
    if (quota > 0 && period > 0) cores = std::min(quota / period, cores.value_or(quota / period));
  }
  return cores;
}

int processors_of_binding_mpirun() {
#ifdef __linux__
  using namespace std::string_view_literals;
  for (pid_t process = getppid(); process > 1;) {
    const fs::path folder = fmt::format("/proc/{}", process);
    std::string name;
    std::ifstream(folder / "comm") >> name;
    // These start the ranks in Open MPI 4 and 5, on the first machine and on the others.
    for (const char* launcher : {"mpirun", "mpiexec", "orterun", "orted", "prte"}) {
      if (!name.starts_with(launcher)) continue;
      const std::string words = first_bytes(folder / "cmdline", 4096);
      cpu_set_t allowed{};
      if (words.find("-bind-to\0none"sv) != words.npos) return 0;
      return sched_getaffinity(process, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 0;
    }
    process = static_cast<pid_t>(sum_in(folder / "status", {"PPid:"}));
  }
#endif
  return 0;
}

bool flush_file_system([[maybe_unused]] const fs::path& folder) {
#ifdef __linux__
  if (const File opened(folder, O_RDONLY); syncfs(opened.descriptor()) != 0) {
    const int cause = errno;
    throw std::system_error(cause, std::generic_category(), "cannot write " + folder.string());
  }
  return true;
#else
  return false;
#endif
}

void return_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void tune_allocator() {
#ifdef M_ARENA_MAX
  if (resource_limit(RLIMIT_AS) + resource_limit(RLIMIT_DATA) > 0) {
    mallopt(M_ARENA_MAX, 1);
    return;
  }
  // glibc raises its thresholds to these by itself, but too late for a short run.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

}  // namespace transnn::program
