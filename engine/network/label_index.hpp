#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "text/numbers.hpp"
#include "transnn/network.hpp"

namespace transnn::files {

/// Gives each label a provisional number while a file is read, and the sorted order at its end.
class LabelIndex {
 public:
  /// Set in the provisional numbers of labels that are held as text, which count from 0.
  static constexpr Node text_flag = Node{1} << 31;

  /// A label that is a plain whole number below `direct_limit` is its own provisional number and
  /// needs no hashing. Memory is up to four bytes times that limit.
  explicit LabelIndex(std::size_t direct_limit);

  Node add(std::string_view label) {
    const std::optional<std::uint64_t> number = parse_digits(label);
    const bool plain = number && (label[0] != '0' || label.size() == 1);
    return plain ? add_number(*number) : add_text(label);
  }

  /// The same as adding the number's digits.
  Node add_number(std::uint64_t number) {
    if (number >= direct_limit_) return add_text(std::to_string(number));
    if (number / 64 >= seen_.size()) seen_.resize(number / 64 + 1);
    seen_[number / 64] |= std::uint64_t{1} << number % 64;
    return static_cast<Node>(number);
  }

  /// How many labels are held as text.
  std::size_t texts() const { return texts_; }

  /// Returns the sorted labels, and changes the provisional numbers in `links` into their places.
  std::vector<std::string> finish(std::span<Link> links) const;

 private:
  struct Slot {
    std::uint64_t offset : 48;
    std::uint64_t length : 16;
    std::uint32_t hash;
    Node node;  ///< 0 in an empty slot; the others have `text_flag`.
  };

  Node add_text(std::string_view label);
  void grow();
  std::string_view text_of(const Slot& slot) const { return {&arena_[slot.offset], slot.length}; }

  std::size_t direct_limit_;
  std::vector<std::uint64_t> seen_;
  std::vector<Slot> slots_;
  std::string arena_;
  std::size_t texts_ = 0;
};

}  // namespace transnn::files
