#pragma once

#include <cstddef>
#include <functional>

#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// Calls `body(first, last)` on pieces of [0, count), on the threads of the calling arena. It
/// is `for_ranges` compiled once, which keeps oneTBB's headers out of the solvers.
void in_parallel(std::size_t count, std::size_t grain,
                 const std::function<void(std::size_t, std::size_t)>& body);

/// The same, but on the calling thread where `work`, in nodes and links, would not repay waking
/// another. The pieces depend on the threads, so `body` must not sum across them.
template <typename Body>
void for_pieces(std::size_t count, std::size_t work, const Body& body) {
  constexpr std::size_t piece_work = 16'384;
  if (work < 2 * piece_work) {
    body(std::size_t{0}, count);
  } else {
    in_parallel(count, count / (work / piece_work) + 1, body);
  }
}

/// The nodes and links that one step visits.
inline std::size_t step_work(const Model& model, std::size_t step) {
  const Layer* layer = model.layer_at(step);
  return model.nodes() + (layer != nullptr ? layer->links.size() : 0);
}

/// In how many of the first `steps` steps this layer acts.
inline std::size_t layer_uses(const Model& model, const Layer& layer, std::size_t steps) {
  return layer.step < steps ? (steps - layer.step - 1) / model.period + 1 : 0;
}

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

/// A table of zeros, made in pieces so that a huge one can be cancelled while its pages are first
/// touched.
template <typename Value>
Table<Value> zero_table(std::size_t rows, std::size_t columns, const Monitor& monitor) {
  constexpr std::size_t piece = std::size_t{1} << 22;
  Table<Value> table(0, columns);
  table.rows = rows;
  table.values.reserve(rows * columns);
  while (table.values.size() + piece < rows * columns) {
    monitor.poll();
    table.values.resize(table.values.size() + piece);
  }
  table.values.resize(rows * columns);
  return table;
}

}  // namespace transnn
