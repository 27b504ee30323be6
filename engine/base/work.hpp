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

/// As `for_each_row`, but only for the nodes that have a link into them or a self-loop in
/// `snapshot`.
template <typename Visit>
void for_each_listed_row(const Model& model, const Snapshot& snapshot, const Visit& visit) {
  auto link = snapshot.links.begin();
  auto loop = snapshot.self_loops.begin();
  const auto no_node = static_cast<Node>(model.nodes());
  while (link != snapshot.links.end() || loop != snapshot.self_loops.end()) {
    const Node looped = loop != snapshot.self_loops.end() ? loop->target : no_node;
    const Node node = std::min(link != snapshot.links.end() ? link->target : no_node, looped);
    const auto row = link;
    while (link != snapshot.links.end() && link->target == node) ++link;
    visit(node, node == looped ? (loop++)->weight : model.self_loops[node],
          std::span<const Link>(row, link));
  }
}

/// The nodes and links that one step visits.
inline std::size_t step_work(const Model& model, std::size_t step) {
  return model.nodes() + links_at(model, step).size();
}

/// Calls `visit(snapshot, first, end)` for each run [first, end) of the first `steps` steps in
/// which one snapshot acts, in order. Its time follows the contacts, not the steps between them.
template <typename Visit>
void for_each_stretch(const Model& model, std::size_t steps, const Visit& visit) {
  if (model.period == 1) {
    const Snapshot* only = model.snapshot_at(0);
    if (only != nullptr && steps > 0) visit(*only, std::size_t{0}, steps);
    return;
  }
  for (std::size_t step = 0; step < steps;) {
    const Playback playback = model.playback_at(step);
    step = std::min(playback.end, steps);
    if (!playback.recorded) continue;
    const std::size_t from = *playback.recorded;
    const std::size_t to = from + step - playback.first;
    auto snapshot = std::ranges::partition_point(
        model.snapshots, [from](const Snapshot& one) { return one.step + one.length <= from; });
    for (; snapshot != model.snapshots.end() && snapshot->step < to; ++snapshot) {
      visit(*snapshot, playback.first + std::max(snapshot->step, from) - from,
            playback.first + std::min(snapshot->step + snapshot->length, to) - from);
    }
  }
}

/// In how many of the first `steps` steps this snapshot acts.
inline std::size_t snapshot_uses(const Model& model, const Snapshot& snapshot, std::size_t steps) {
  const auto among_first = [&](std::size_t count) {
    std::size_t uses = 0;
    for (std::size_t step = 0; step < count;) {
      const Playback playback = model.playback_at(step);
      step = std::min(playback.end, count);
      if (!playback.recorded) continue;
      const std::size_t first = std::max(snapshot.step, *playback.recorded);
      const std::size_t end =
          std::min(snapshot.step + snapshot.length, *playback.recorded + step - playback.first);
      uses += std::max(first, end) - first;
    }
    return uses;
  };
  return steps / model.period * among_first(model.period) + among_first(steps % model.period);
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
    // By a snapshot's place, and last for no snapshot.
    std::vector<std::optional<std::uint32_t>> known(model.snapshots.size() + 1);
    for (std::size_t phase = 0; phase < of_phase_.size(); ++phase) {
      const Snapshot* snapshot = model.snapshot_at(phase);
      std::optional<std::uint32_t>& place =
          snapshot != nullptr ? known[static_cast<std::size_t>(snapshot - model.snapshots.data())]
                              : known.back();
      if (!place) {
        place = static_cast<std::uint32_t>(layouts_.size());
        layouts_.push_back(lay_out(phase));
      }
      of_phase_[phase] = *place;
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
