#pragma once

#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

namespace transnn {

/// The median of as many runs as fit in `span` seconds.
inline double seconds_of(const std::function<void()>& work, double span = 0.1) {
  using Clock = std::chrono::steady_clock;
  std::vector<double> times;
  for (double total = 0; total < span; total += times.back()) {
    const auto start = Clock::now();
    work();
    times.push_back(std::chrono::duration<double>(Clock::now() - start).count());
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

/// Of the whole process so far.
inline double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

}  // namespace transnn
