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
    const std::uint64_t number = direct_number(label);
    return number < direct_limit_ ? add_number(number) : add_text(label);
  }

  /// Adds the ends of the last of `links`, but may fill them in only at a later call or `finish`.
  /// Looking up many labels together lets their cache misses overlap.
  void add_ends(std::string_view source, std::string_view target, std::span<Link> links) {
    add_end(source, &Link::source, links);
    add_end(target, &Link::target, links);
    if (waiting_.size() >= 64) resolve_waiting(links);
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

  /// Returns the sorted labels, and changes the provisional numbers in `links` and `nodes` into
  /// their places.
  std::vector<std::string> finish(std::span<Link> links, std::span<Node> nodes);

 private:
  struct Slot {
    std::uint64_t offset : 48;
    std::uint64_t length : 16;
    std::uint32_t hash;
    Node node;  ///< 0 in an empty slot; the others have `text_flag`.
  };

  struct Waiting {
    std::size_t link;
    Node Link::*end;
    std::uint32_t hash;
    std::size_t length;
  };

  std::uint64_t direct_number(std::string_view label) const {
    return label.size() > 1 && label[0] == '0' ? direct_limit_
                                               : parse_digits(label).value_or(direct_limit_);
  }

  void add_end(std::string_view label, Node Link::*end, std::span<Link> links) {
    if (const std::uint64_t number = direct_number(label); number < direct_limit_) {
      links.back().*end = add_number(number);
    } else {
      wait(label, links.size() - 1, end);
    }
  }

  void wait(std::string_view label, std::size_t link, Node Link::*end);
  void resolve_waiting(std::span<Link> links);
  Node add_text(std::string_view label);
  Node add_hashed(std::string_view label, std::uint32_t hash);
  void grow();
  std::vector<Slot> sorted_texts() const;
  std::string_view text_of(const Slot& slot) const { return {&arena_[slot.offset], slot.length}; }

  std::size_t direct_limit_;
  std::vector<std::uint64_t> seen_;
  std::vector<Slot> slots_;
  std::string arena_;
  std::size_t texts_ = 0;
  std::vector<Waiting> waiting_;
  std::string waiting_text_;
};

}  // namespace transnn::files
