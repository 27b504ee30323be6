#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// Calls `body(first, last)` on pieces of [0, count), on the threads of the calling arena. It
/// is `for_ranges` compiled once, which keeps oneTBB's headers out of the solvers.
void in_parallel(std::size_t count, std::size_t grain,
                 const std::function<void(std::size_t, std::size_t)>& body);

/// `in_parallel`, but on the calling thread where `work`, in nodes and links, would not repay
/// waking another. The pieces depend on the threads, so `body` must not sum across them.
template <typename Body>
void for_pieces(std::size_t count, std::size_t work, const Body& body) {
  constexpr std::size_t piece_work = 16'384;
  if (work < 2 * piece_work) {
    body(std::size_t{0}, count);
  } else {
    in_parallel(count, count / (work / piece_work) + 1, body);
  }
}

/// `for_pieces` for items of little work each, with a poll after each million.
template <typename Body>
void for_polled_pieces(std::size_t count, const Monitor& monitor, const Body& body) {
  constexpr std::size_t round = std::size_t{1} << 20;
  for (std::size_t start = 0; start < count; start += round) {
    if (start > 0) monitor.poll();
    const std::size_t size = std::min(round, count - start);
    for_pieces(size, size,
               [&](std::size_t first, std::size_t last) { body(start + first, start + last); });
  }
}

/// The links of W(step) between different nodes.
inline std::span<const Link> links_at(const Model& model, std::size_t step) {
  const Snapshot* snapshot = model.snapshot_at(step);
  return snapshot != nullptr ? std::span(snapshot->links) : std::span<const Link>();
}

/// The diagonal of W(step).
inline std::vector<double> self_loops_at(const Model& model, std::size_t step) {
  std::vector<double> self_loops = model.self_loops;
  if (const Snapshot* snapshot = model.snapshot_at(step)) {
    for (const Link& loop : snapshot->self_loops) self_loops[loop.target] = loop.weight;
  }
  return self_loops;
}

/// The nodes and links that one step visits.
inline std::size_t step_work(const Model& model, std::size_t step) {
  return model.nodes() + links_at(model, step).size();
}

/// In how many of the first `steps` steps this snapshot acts.
inline std::size_t snapshot_uses(const Model& model, const Snapshot& snapshot, std::size_t steps) {
  const std::size_t rest = steps % model.period;
  return steps / model.period * snapshot.length +
         (snapshot.step < rest ? std::min(snapshot.length, rest - snapshot.step) : 0);
}

/// The mean number of links at a step.
inline double mean_step_links(const Model& model) {
  double links = 0;
  for (const Snapshot& snapshot : model.snapshots) {
    links +=
        static_cast<double>(snapshot_uses(model, snapshot, model.steps) * snapshot.links.size());
  }
  return links / static_cast<double>(std::max<std::size_t>(model.steps, 1));
}

/// A layout of W(k) for every step. The steps of one snapshot share theirs, and so do all steps
/// without contacts.
template <typename Layout>
class ByStep {
 public:
  /// `lay_out(step)` gives the layout of W(step).
  template <typename LayOut>
  ByStep(const Model& model, const LayOut& lay_out)
      : of_phase_(std::min(model.period, model.steps)) {
    std::optional<std::size_t> first_idle;
    for (std::size_t phase = 0; phase < of_phase_.size(); ++phase) {
      const Snapshot* snapshot = model.snapshot_at(phase);
      if (snapshot == nullptr && !first_idle) first_idle = phase;
      const std::size_t first = snapshot != nullptr ? snapshot->step : first_idle.value_or(phase);
      if (first == phase) {
        of_phase_[phase] = static_cast<std::uint32_t>(layouts_.size());
        layouts_.push_back(lay_out(phase));
      }
      of_phase_[phase] = of_phase_[first];
    }
  }

  const Layout& at(std::size_t step) const {
    return layouts_[of_phase_[step < of_phase_.size() ? step : step % of_phase_.size()]];
  }

 private:
  std::vector<Layout> layouts_;
  std::vector<std::uint32_t> of_phase_;
};

/// Spaces the calls to a monitor by work done, so that tiny steps do not pay for them.
class Pacer {
 public:
  explicit Pacer(const Monitor& monitor) : monitor_(&monitor) {}

  void poll(std::size_t work) {
    if (due(work)) monitor_->poll();
  }
  /// `fraction()` gives the share done.
  template <typename Fraction>
  void report(std::size_t work, const Fraction& fraction) {
    if (due(work)) monitor_->report(fraction());
  }
  void report(std::size_t work, std::size_t done, std::size_t total) {
    report(work, [=] { return static_cast<double>(done) / static_cast<double>(total); });
  }

 private:
  static constexpr std::size_t interval = std::size_t{1} << 18;

  bool due(std::size_t work) {
    work_ += work;
    if (work_ < interval) return false;
    work_ = 0;
    return true;
  }

  const Monitor* monitor_;
  std::size_t work_ = interval;
};

/// The zeros are made in pieces, so that the first touch of many pages can be cancelled.
template <typename Value>
std::vector<Value> zeros(std::size_t size, const Monitor& monitor) {
  constexpr std::size_t piece = std::size_t{1} << 21;
  std::vector<Value> values;
  values.reserve(size);
  while (values.size() + piece < size) {
    monitor.poll();
    values.resize(values.size() + piece);
  }
  values.resize(size);
  return values;
}

template <typename Value>
Table<Value> zero_table(std::size_t rows, std::size_t columns, const Monitor& monitor) {
  Table<Value> table(0, columns);
  table.rows = rows;
  table.values = zeros<Value>(rows * columns, monitor);
  return table;
}

}  // namespace transnn
