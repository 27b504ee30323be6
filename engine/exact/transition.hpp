#pragma once

#include <cstddef>
#include <vector>

#include "bounds/chance.hpp"
#include "exact/order.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"

namespace transnn::exact {

/// Moves each bit of a word to a place of its own, by a table for each half.
class BitShuffle {
 public:
  BitShuffle() = default;
  /// Bit b goes to `places[b]`.
  explicit BitShuffle(const std::vector<Node>& places);
  Bits operator()(std::size_t word) const {
    return low_[word & (low_.size() - 1)] | high_[word >> low_bits_];
  }

 private:
  std::size_t low_bits_ = 0;
  std::vector<Bits> low_;
  std::vector<Bits> high_;
};

/// The transition of one step, arranged for its `NodeOrder`. A set of nodes has three spellings:
/// - a *state* has node i at bit i;
/// - a *rank* has the node that is read first at the top, so that states which share the work of a
///   level are neighbours;
/// - a *cell* has the node of level 0 at the top, so that each level halves a tensor.
class Transition {
 public:
  Transition(const Model& model, std::size_t step, const Control& control);

  std::size_t nodes() const { return order.taken.size(); }
  /// The bit of a cell that stands for a level's node.
  Bits cell_bit(std::size_t level) const { return Bits{1} << (nodes() - 1 - level); }

  /// The next state of a level's node, given the present state of all.
  Chance chance(std::size_t level, std::size_t rank, bool vaccinated) const {
    const std::size_t column = 2 * level + (vaccinated ? 1 : 0);
    const std::size_t columns = 2 * nodes();
    if ((rank & shielded_[level]) != 0) rank = shielded_[level];
    const Chance& low = low_[(rank & low_mask_) * columns + column];
    const Chance& high = high_[(rank >> low_bits_) * columns + column];
    return {low.healthy * high.healthy, low.infected + low.healthy * high.infected};
  }

  const Snapshot* snapshot;
  NodeOrder order;
  BitShuffle state_of_rank;
  BitShuffle state_of_cell;
  BitShuffle cell_of_state;

 private:
  std::size_t low_bits_;
  std::size_t low_mask_;
  // What each half of a rank does to each node under each action.
  std::vector<Chance> low_;
  std::vector<Chance> high_;
  // Without reinfection, each level's own bit of a rank: when set, it is the only one that counts.
  std::vector<std::size_t> shielded_;
};

/// Laws are held times this power of two, so that a subnormal probability keeps its digits. A cost
/// of 1e250 times it still fits a double.
inline constexpr double law_scale = 0x1p128;

/// `law_scale` times P(X(0) = x), for every state.
std::vector<double> initial_law(const Initial& initial, const Monitor& monitor);

}  // namespace transnn::exact
