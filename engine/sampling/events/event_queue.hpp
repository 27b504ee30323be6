// The events that a trajectory has ahead of it, on a timing wheel: a list for each time, and a tree
// of bits that finds the first list which is not empty. Times past the wheel wait in a heap.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

namespace transnn::sampling {

inline constexpr std::uint32_t never = ~std::uint32_t{0};

template <typename Event>
class EventQueue {
 public:
  static constexpr std::size_t most_reach = std::size_t{1} << 17;

  /// The wheel spans so many times, up to `most_reach`. That changes the speed and the order within
  /// a time, and nothing else.
  explicit EventQueue(std::size_t reach)
      : heads_(std::clamp<std::size_t>(reach, 1, most_reach)), leaves_(heads_.size() / 64 + 1) {}

  bool empty() const { return root_ == 0 && later_.empty(); }
  /// The queue must be empty. It then takes events from time 0 again.
  void rewind() { origin_ = 0; }

  /// The time must not be before the last that was taken.
  [[gnu::always_inline]] void push(std::uint32_t time, const Event& event) {
    if (free_ == 0) [[unlikely]]
      grow();
    const std::uint32_t place = free_;
    free_ = cells_[place].next;
    cells_[place].event = event;
    if (time - origin_ < heads_.size()) [[likely]] {
      link(time - origin_, place);
    } else {
      later_.push({time, place, postponed_++});
    }
  }

  /// The time of the first event, or `never`.
  std::uint32_t earliest() const {
    if (root_ == 0) return later_.empty() ? never : later_.top().time;
    const auto branch = static_cast<std::uint32_t>(std::countr_zero(root_));
    const auto leaf = 64 * branch + static_cast<std::uint32_t>(std::countr_zero(branches_[branch]));
    return origin_ + 64 * leaf + static_cast<std::uint32_t>(std::countr_zero(leaves_[leaf]));
  }

  /// Removes the events of the `earliest` time, and calls `handle(event)` for each, which may push
  /// later ones.
  [[gnu::always_inline]] void take(std::uint32_t time, auto handle) {
    if (root_ == 0) turn();
    const std::uint32_t slot = time - origin_;
    std::uint64_t& leaf = leaves_[slot / 64];
    std::uint64_t& branch = branches_[slot / 4096];
    leaf &= leaf - 1;
    branch &= branch - (leaf == 0 ? 1 : 0);
    root_ &= root_ - (branch == 0 ? 1 : 0);
    std::uint32_t place = heads_[slot];
    do {
      const Cell cell = cells_[place];
      cells_[place].next = std::exchange(free_, place);
      place = cell.next;
      __builtin_prefetch(&cells_[place]);
      handle(cell.event);
    } while (place != 0);
  }

 private:
  /// Cell 0 is not used, so that 0 can end a list.
  struct Cell {
    Event event;
    std::uint32_t next;
  };

  /// Ties go by the order of pushing, since a cell's place depends on the trajectories before.
  struct Later {
    std::uint32_t time;
    std::uint32_t place;
    std::uint64_t number;

    bool operator<(const Later& other) const {
      return std::tie(time, number) > std::tie(other.time, other.number);
    }
  };

  // With many steps most slots are empty, and their heads would miss the cache.
  [[gnu::always_inline]] void link(std::uint32_t slot, std::uint32_t place) {
    const bool is_empty = (leaves_[slot / 64] >> slot % 64 & 1) == 0;
    cells_[place].next = is_empty ? 0 : heads_[slot];
    heads_[slot] = place;
    leaves_[slot / 64] |= std::uint64_t{1} << slot % 64;
    branches_[slot / 4096] |= std::uint64_t{1} << slot / 64 % 64;
    root_ |= std::uint64_t{1} << slot / 4096;
  }

  [[gnu::noinline]] void grow() {
    free_ = static_cast<std::uint32_t>(cells_.size());
    cells_.resize(cells_.size() + cells_.size() / 2 + 16);
    for (std::uint32_t place = free_; place + 1 < cells_.size(); ++place) {
      cells_[place].next = place + 1;
    }
  }

  /// Moves the empty wheel on to the first of the later events.
  [[gnu::noinline]] void turn() {
    origin_ = later_.top().time;
    for (; !later_.empty() && later_.top().time - origin_ < heads_.size(); later_.pop()) {
      link(later_.top().time - origin_, later_.top().place);
    }
  }

  std::vector<Cell> cells_ = std::vector<Cell>(1);
  std::uint32_t free_ = 0;
  /// The time of the wheel's first slot.
  std::uint32_t origin_ = 0;
  /// The first cell of each slot that is not empty.
  std::vector<std::uint32_t> heads_;
  // A bit of `leaves_` for each slot, one of `branches_` for each leaf, and so on.
  std::vector<std::uint64_t> leaves_;
  std::array<std::uint64_t, most_reach / 4096> branches_{};
  std::uint64_t root_ = 0;
  std::priority_queue<Later> later_;
  std::uint64_t postponed_ = 0;
};

}  // namespace transnn::sampling
