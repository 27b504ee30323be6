#pragma once

// What the tests of the bounds, the exact chain and the policies have in common.

#include <hwy/targets.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <memory>
#include <vector>

#include "support/models.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"

namespace transnn::testing {

/// Infinite if the lengths differ or a value is NaN.
inline double largest_gap(const std::vector<double>& left, const std::vector<double>& right) {
  if (left.size() != right.size()) return std::numeric_limits<double>::infinity();
  double largest = 0;
  for (std::size_t index = 0; index < left.size(); ++index) {
    const double gap = left[index] == right[index] ? 0 : std::abs(left[index] - right[index]);
    if (std::isnan(gap)) return std::numeric_limits<double>::infinity();
    largest = std::max(largest, gap);
  }
  return largest;
}

inline double relative_error(double value, double truth) {
  return value == truth ? 0 : std::abs(value / truth - 1);
}

/// W(step), with the target as the row.
inline Table<double> dense_matrix(const Model& model, std::size_t step) {
  Table<double> matrix(model.nodes(), model.nodes());
  for (std::size_t node = 0; node < model.nodes(); ++node)
    matrix(node, node) = model.self_loops[node];
  for (const Snapshot& snapshot : model.snapshots) {
    const std::size_t phase = step % model.period;
    if (phase < snapshot.step || phase >= snapshot.step + snapshot.length) continue;
    for (const Link& link : snapshot.links) matrix(link.target, link.source) = link.weight;
    for (const Link& link : snapshot.self_loops) matrix(link.target, link.source) = link.weight;
  }
  return matrix;
}

/// By turns static or repeating, sparse or dense, with or without reinfection, with a step that has
/// no contacts, and with certain links. The start is independent.
inline Model varied_model(std::uint64_t seed, std::size_t nodes, std::size_t steps) {
  Model model = random_model(seed, {.nodes = nodes,
                                    .steps = steps,
                                    .density = 0.15 + 0.2 * static_cast<double>(seed % 5),
                                    .period = 1 + seed % 3});
  model.reinfection = seed % 2 == 0;
  if (seed % 6 == 5) {
    model.snapshots.erase(model.snapshots.begin() + 1);
    model.self_loops.assign(nodes, 0.7);
  }
  if (seed % 7 == 3) {
    for (Link& link : model.snapshots[0].links) link.weight = link.weight > 0.5 ? 1 : link.weight;
  }
  return model;
}

inline Schedule random_schedule(std::uint64_t seed, const Model& model) {
  pcg64 random(seed + 1'000'000);
  Schedule schedule(model.steps, model.nodes());
  for (std::uint8_t& cell : schedule.values) cell = uniform(random) < 0.4 ? 1 : 0;
  return schedule;
}

/// Each node is infected by the next one and by up to three others.
inline Model large_model(std::size_t nodes, std::size_t steps) {
  pcg64 random(nodes);
  std::vector<Link> links;
  for (Node target = 0; target < nodes; ++target) {
    links.push_back({target, target, 0.7});
    std::size_t offset = 1;
    for (std::size_t more = 1 + random(4); more > 0; --more, offset += 1 + random(nodes / 4)) {
      links.push_back(
          {static_cast<Node>((target + offset) % nodes), target, 0.4 * uniform(random)});
    }
  }
  return model_from_links({links}, std::vector<double>(nodes, 0.05), steps);
}

template <typename Work>
auto with_threads(int threads, const Work& work) {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism,
                                  static_cast<std::size_t>(threads));
  return tbb::task_arena(threads).execute(work);
}

/// Calls `work` with each SIMD target of this machine as the best one.
template <typename Work>
void with_each_simd_target(const Work& work) {
  for (auto targets = hwy::SupportedTargets(); (targets & HWY_STATIC_TARGET) != 0;
       targets &= targets - 1) {
    hwy::SetSupportedTargetsForTest(targets);
    work();
  }
  hwy::SetSupportedTargetsForTest(0);
}

/// Lets this many polls pass.
inline Monitor cancel_after(int polls) {
  return {.cancelled = [left = std::make_shared<std::atomic<int>>(polls)] { return --*left < 0; }};
}

/// Whether, on one thread, `work(monitor)` reports several fractions that rise to 1.
template <typename Work>
bool reports_progress(const Work& work) {
  std::vector<double> seen;
  with_threads(1, [&] { work(Monitor{.progress = [&](double done) { seen.push_back(done); }}); });
  return seen.size() > 2 && std::is_sorted(seen.begin(), seen.end()) && seen.front() >= 0 &&
         seen.back() == 1;
}

}  // namespace transnn::testing
