#include "sampling/ways.hpp"

#include <algorithm>
#include <array>

#include "sampling/links.hpp"
#include "sampling/start.hpp"

namespace transnn::sampling {
namespace {

/// Follows the uncontrolled process the sparse way, in as many lanes as a small budget allows. When
/// it drops lanes, those that are left stand for them.
class Pilot {
 public:
  Pilot(const SparsePlan& plan, const StartPlan& start, const Kernel& kernel,
        const Monitor& monitor)
      : model_(plan.model),
        budget_(std::max<std::size_t>(model_.nodes() / 4, 2048)),
        frontier_(plan, census_) {
    const double affordable = static_cast<double>(budget_) / (start.pairs + 1);
    const Lanes lanes = {0,
                         static_cast<std::size_t>(std::clamp<double>(affordable, 2, most_lanes))};
    weight_ = static_cast<double>(block_lanes) / static_cast<double>(lanes.last);
    if (start.needs_planes()) {
      DenseBlock dense(model_, kernel, census_, monitor);
      draw_start(start, keys, lanes, frontier_, dense, monitor);
      frontier_.load(dense.state(), 0);
    } else {
      frontier_.start(keys.of(Purpose::sparse_start, 0), lanes);
    }
  }

  /// The pairs that a whole block would list now.
  double pairs() const { return weight_ * static_cast<double>(frontier_.size()); }

  /// Takes the step, and returns the seconds that a whole block would need for it.
  double advance(std::size_t step) {
    if (frontier_.size() == 0) return 0;
    if (work_ > budget_) halve();
    const std::size_t visited = frontier_.size();
    const std::uint64_t before = frontier_.candidates();
    frontier_.advance(step, keys.of(Purpose::sparse_step, step), {});
    const std::size_t candidates = frontier_.candidates() - before;
    work_ = visited + candidates;
    return weight_ *
           sparse_seconds(model_, static_cast<double>(visited), static_cast<double>(candidates));
  }

 private:
  static constexpr double most_lanes = 64;
  /// No run has a block with this number.
  static constexpr BlockKeys keys = {0, ~std::uint64_t{0}};

  /// Drops every other lane that has somebody infected, but leaves two.
  void halve() {
    Row alive{};
    for (const Pair pair : frontier_.infected()) alive.set(lane_of(pair));
    Row kept{};
    std::size_t seen = 0;
    for_each_lane(alive, [&](std::size_t lane) {
      if (seen++ % 2 == 0) kept.set(lane);
    });
    if (seen < 3) return;
    const double all_pairs = pairs();
    frontier_.keep_only(kept);
    weight_ = all_pairs / static_cast<double>(frontier_.size());
  }

  const Model& model_;
  std::size_t budget_;
  std::size_t work_ = 0;
  double weight_ = 0;
  Census census_;
  Frontier frontier_;
};

/// How much slower memory is for a network that outgrows the caches.
double size_factor(const Model& model, double in_last_cache, double in_memory) {
  return model.nodes() <= 16'000 ? 1 : model.nodes() <= 250'000 ? in_last_cache : in_memory;
}

double change_seconds(const Model& model, double pairs) {
  const double planes = row_of(model.process).immunity ? 3 : 1;
  return 1e-9 *
         (planes * size_factor(model, 2, 5) * 20 * static_cast<double>(model.nodes()) + pairs);
}

}  // namespace

double dense_seconds(const Model& model, const Layer* layer) {
  const auto nodes = static_cast<double>(model.nodes());
  const double links = layer != nullptr ? static_cast<double>(layer->links.size()) : 0;
  const double own_move = row_of(model.process).immunity ? 70 : 40;
  return 1e-9 * (1000 + own_move * nodes + 28 * std::min(links, 4 * nodes) +
                 size_factor(model, 1.5, 4) * 3 * links);
}

double sparse_seconds(const Model& model, double pairs, double candidates) {
  return 1e-9 * size_factor(model, 1.4, 2.5) * (4 * pairs + 6 * candidates);
}

// The cheapest path through the steps, where a change of way has a price too.
Ways choose_ways(const SparsePlan& plan, const StartPlan& start, const Kernel& kernel,
                 const Monitor& monitor) {
  const Model& model = plan.model;
  Pilot pilot(plan, start, kernel, monitor);
  // For the paths that end the sparse way and the dense way.
  std::array<double, 2> seconds{};
  seconds[start.needs_planes() ? 0 : 1] = change_seconds(model, pilot.pairs());
  std::array<std::vector<bool>, 2> changes_before;
  for (std::size_t step = 0; step < model.steps; ++step) {
    if (pilot.pairs() > 0) monitor.poll();
    const double change = change_seconds(model, pilot.pairs());
    const std::array<double, 2> taken = {pilot.advance(step),
                                         dense_seconds(model, model.layer_at(step))};
    const std::array<double, 2> before = seconds;
    for (const std::size_t way : {0U, 1U}) {
      changes_before[way].push_back(before[1 - way] + change < before[way]);
      seconds[way] = std::min(before[1 - way] + change, before[way]) + taken[way];
    }
  }
  Ways ways = {std::vector<bool>(model.steps), std::min(seconds[0], seconds[1])};
  if (start.needs_planes()) ways.block_seconds += dense_seconds(model, nullptr);
  bool dense = seconds[1] < seconds[0];
  for (std::size_t step = model.steps; step-- > 0;) {
    ways.is_dense[step] = dense;
    if (changes_before[dense ? 1 : 0][step]) dense = !dense;
  }
  return ways;
}

std::size_t Ways::end_of_stretch(std::size_t step) const {
  const auto here = is_dense.begin() + static_cast<std::ptrdiff_t>(step);
  return static_cast<std::size_t>(std::find(here, is_dense.end(), !*here) - is_dense.begin());
}

std::vector<bool> Ways::layers_used(const Model& model, bool dense) const {
  std::vector<bool> used(model.layers.size());
  for (std::size_t step = 0; step < model.steps; ++step) {
    const Layer* layer = is_dense[step] == dense ? model.layer_at(step) : nullptr;
    if (layer != nullptr) used[index_of(*layer, model)] = true;
  }
  return used;
}

}  // namespace transnn::sampling
