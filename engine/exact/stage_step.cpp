// One step of the chain with immunity. Given the state x and the action, nodes move independently:
//
//   P(X(k+1) = y) = sum_x P(X(k) = x) prod_i P(node i goes from x_i to y_i | x, u).
//
// A node has two outcomes at most, so each state adds an outer product to the next law. The highest
// digits of y cut that law into slices. One task fills a slice, in the order of x, so no sum
// depends on the threads.

#include <algorithm>
#include <atomic>
#include <vector>

#include "base/work.hpp"
#include "exact/stages.hpp"

namespace transnn::exact {
namespace {

/// How many of the last nodes cut the law into slices. More would repeat more of each state's work.
std::size_t slicing_nodes(std::size_t nodes) { return nodes < 6 ? 0 : nodes < 13 ? 2 : 3; }

/// The joint outcomes of some nodes: what each adds to the next state's number, and its chance.
class Outcomes {
 public:
  struct Outcome {
    std::size_t number = 0;
    double chance = 0;
  };

  explicit Outcomes(std::size_t nodes) : room_(std::size_t{1} << nodes) {}

  void reset(double chance) {
    room_[0] = {0, chance};
    size_ = 1;
  }
  void include(const Move& move, std::size_t if_it_stays, std::size_t if_it_moves) {
    for (std::size_t at = 0; at < size_; ++at) {
      const Outcome old = room_[at];
      room_[at] = {old.number + if_it_stays, old.chance * move.stays};
      room_[size_ + at] = {old.number + if_it_moves, old.chance * move.moves};
    }
    size_ *= 2;
  }
  std::span<const Outcome> all() const { return {room_.data(), size_}; }

 private:
  std::vector<Outcome> room_;
  std::size_t size_ = 0;
};

class Slice {
 public:
  Slice(const StageSpace& space, const StageMoves& moves, std::size_t free_nodes,
        std::size_t first_number)
      : space_(&space),
        moves_(&moves),
        free_nodes_(free_nodes),
        target_(space.spell(first_number)),
        low_(free_nodes / 2 + 1),
        high_(free_nodes / 2 + 1) {}

  /// Whether the states of another slice can reach this one.
  bool follows(const StageState& state) const {
    for (std::size_t node = free_nodes_; node < space_->nodes(); ++node) {
      const std::size_t from = state.digits[node];
      const std::size_t to = target_.digits[node];
      if (from != to && space_->following(node, from) != to) return false;
    }
    return true;
  }

  /// Adds one such state's successors to `cells`, and returns how many they are.
  std::size_t add(const StageState& state, Bits action, double mass, double* cells) {
    const auto move_of = [&](std::size_t node) {
      return moves_->of(node, space_->stage(state, node).compartment, state.infected,
                        (action >> node & 1U) != 0);
    };
    for (std::size_t node = free_nodes_; node < space_->nodes(); ++node) {
      const Move move = move_of(node);
      mass *= state.digits[node] == target_.digits[node] ? move.stays : move.moves;
    }
    if (mass == 0) return 0;
    low_.reset(1);
    high_.reset(mass);
    for (std::size_t node = 0, uncertain = 0; node < free_nodes_; ++node) {
      const Move move = move_of(node);
      const std::size_t stays = state.digits[node] * space_->stride(node);
      const std::size_t moves = space_->following(node, state.digits[node]) * space_->stride(node);
      if (move.moves == 0 || move.stays == 0) {
        cells += move.moves == 0 ? stays : moves;
      } else {
        (uncertain++ <= free_nodes_ / 2 ? low_ : high_).include(move, stays, moves);
      }
    }
    for (const auto [offset, factor] : high_.all()) {
      for (const auto [number, chance] : low_.all()) cells[offset + number] += factor * chance;
    }
    return high_.all().size() * low_.all().size();
  }

 private:
  const StageSpace* space_;
  const StageMoves* moves_;
  std::size_t free_nodes_;
  StageState target_;
  Outcomes low_;
  Outcomes high_;
};

}  // namespace

void step_stage_law(const StageSpace& space, const StageMoves& moves, std::span<const double> law,
                    std::span<const Bits> actions, std::span<double> next, const Monitor& monitor) {
  const std::size_t free_nodes = space.nodes() - slicing_nodes(space.nodes());
  const std::size_t size = space.stride(free_nodes);
  const std::size_t slices = space.size() / size;
  std::atomic<std::size_t> done = 0;
  in_parallel(slices, 1, [&](std::size_t first_slice, std::size_t last_slice) {
    Pacer pacer(monitor);
    for (std::size_t to = first_slice * size; to < last_slice * size; to += size) {
      Slice slice(space, moves, free_nodes, to);
      std::fill_n(&next[to], size, 0.0);
      for (std::size_t from = 0; from < law.size(); from += size) {
        if (!slice.follows(space.spell(from))) continue;
        for (std::size_t number = from; number < from + size; ++number) {
          if (law[number] == 0) continue;
          pacer.poll(64 + slice.add(space.spell(number), actions[number], law[number], &next[to]));
        }
      }
      monitor.report(static_cast<double>(++done) / static_cast<double>(slices));
    }
  });
}

double stage_step_seconds(const Model& model) {
  double successors = 1;
  for (std::size_t node = 0; node < std::min<std::size_t>(model.nodes(), 2000); ++node) {
    double outcomes = 0;
    for (const Stage stage : stages_of(model, node)) {
      const bool is_final = stage.compartment == Compartment::immune && model.waning.empty();
      outcomes += is_final ? 1 : 2;
    }
    successors *= outcomes;
  }
  const double spelling = 4e-8 * static_cast<double>(model.nodes()) * count_stage_states(model);
  return 2e-6 + spelling + 5e-10 * successors;
}

}  // namespace transnn::exact
