#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/work.hpp"
#include "transnn/network.hpp"

namespace transnn::bounds {

/// A list of neighbours for each node, ascending within each.
struct Neighbours {
  struct Entry {
    Node node = 0;
    std::uint32_t index = 0;  ///< See `Arcs`.
    double weight = 0;
  };
  std::vector<std::uint32_t> starts{};
  std::vector<Entry> entries{};

  std::span<const Entry> of(std::size_t node) const {
    return {entries.data() + starts[node], entries.data() + starts[node + 1]};
  }
};

/// The links of a step, laid out for a recursion that keeps a value for each arc j -> i and
/// computes it from all arcs into j but the one back from i. An arc's number is its place in `out`.
struct Arcs {
  /// The sources of each node. An index is the number of that arc.
  Neighbours in{};
  /// The targets of each node, which may include some without a link, of weight 0. An index is the
  /// place of the arc back among the node's sources, or their count if there is none.
  Neighbours out{};

  std::size_t nodes() const { return in.starts.size() - 1; }
  std::size_t size() const { return out.entries.size(); }
  std::size_t work() const { return nodes() + size(); }
};

/// Both lists of these links, which are in a snapshot's order. `connect` then sets the indices.
Arcs list_arcs(std::size_t nodes, std::span<const Link> links, Pacer& pacer);
void connect(Arcs& arcs, Pacer& pacer);

/// Whether each arc has an arc back of the same weight.
bool is_symmetric(const Arcs& arcs);

/// Throws `InputError` if so many arcs cannot be numbered.
void require_countable(std::size_t arcs);

/// The chance that at least one of two independent things happens. It is accurate however small,
/// exactly 1 where either is certain, and never more.
template <typename Real>
Real either(Real one, Real other) {
  return one * (1 - other) + other;
}

/// Joins values, and also all of them but each one, from those before it and those after it. That
/// takes linear time and no division. `Value{}` must change nothing in `joined(one, other)`.
template <typename Value>
class AllButOne {
 public:
  /// Returns the join of `value_at(0)` to `value_at(count - 1)`.
  template <typename ValueAt>
  Value join(std::size_t count, const ValueAt& value_at) {
    if (count >= without_.size()) {
      without_.resize(count + 1);
      single_.resize(count);
    }
    Value before;
    for (std::size_t place = 0; place < count; ++place) {
      const Value single = value_at(place);
      single_[place] = single;
      without_[place] = before;
      before = joined(before, single);
    }
    Value after;
    for (std::size_t place = count; place-- > 0;) {
      without_[place] = joined(without_[place], after);
      after = joined(after, single_[place]);
    }
    return without_[count] = before;
  }
  /// The place `count` leaves out none.
  Value without(std::size_t place) const { return without_[place]; }

 private:
  std::vector<Value> single_;
  std::vector<Value> without_;
};

/// An entry a little after this one, whose values are worth prefetching since they lie far apart.
inline const Neighbours::Entry& entry_ahead(const Neighbours& list, std::size_t place) {
  return list.entries[std::min(place + 32, list.entries.size() - 1)];
}

}  // namespace transnn::bounds
