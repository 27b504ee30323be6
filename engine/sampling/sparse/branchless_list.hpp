#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace transnn::sampling {

/// A list that is written without branches: a loop stores every item at its end, and moves the end
/// on only past those that belong.
template <typename Item>
class BranchlessList {
 public:
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Item* begin() { return items_.data(); }
  Item* end() { return items_.data() + size_; }
  std::span<const Item> from(std::size_t first) const {
    return {items_.data() + first, size_ - first};
  }
  std::span<const Item> all() const { return from(0); }

  /// The end, with room for `count` items after it.
  Item* room(std::size_t count) {
    if (size_ + count > items_.size()) items_.resize(size_ + count + items_.size() / 2);
    return end();
  }
  void end_at(const Item* end) { size_ = static_cast<std::size_t>(end - items_.data()); }
  void clear() { size_ = 0; }
  void append(std::span<const Item> items) {
    end_at(std::copy(items.begin(), items.end(), room(items.size())));
  }

 private:
  std::vector<Item> items_;
  std::size_t size_ = 0;
};

}  // namespace transnn::sampling
