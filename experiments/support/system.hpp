#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/error.hpp"

// All that only Linux offers. Elsewhere, each finds no limit or does without.
namespace transnn::program {

/// The tightest limit on this process's memory.
struct MemoryLimit {
  double bytes = 0;
  std::string source{};  ///< Such as "ulimit -v allows".
};

/// Looks at the machine's free memory, what its control groups have left, and the resource limits.
/// `root` holds proc/ and sys/.
MemoryLimit memory_limit(const std::filesystem::path& root = "/");

/// Throws `InputError` if `what` needs more than the limit.
void require_memory(const MemoryLimit& limit, double bytes, std::string_view what,
                    std::vector<Remedy> remedies);

/// How many cores' time the control group allows.
std::optional<double> cpu_quota(const std::filesystem::path& root = "/");

/// How many processors the mpirun that started this process may use itself. It is 0 if there is
/// none, or if it was told to bind no rank.
int processors_of_binding_mpirun();

/// Waits until all files of the folder's file system would survive a power cut. False where the
/// system cannot do that. Throws `std::system_error`.
bool flush_file_system(const std::filesystem::path& folder);

/// Gives freed memory back to the system. The allocator keeps what other threads took, where this
/// one cannot use it again.
void return_freed_memory();

/// Lets the allocator reuse what is freed or, under ulimit -v or -d, keeps it from reserving 64 MB
/// for each thread. It acts on the whole process, so only the program calls it.
void tune_allocator();

}  // namespace transnn::program
