#pragma once

#include <cstdint>

#include "sampling/block.hpp"

namespace transnn::sampling {

class NodeLaneSet;

/// Who is vaccinated at one step, in one of three forms. With none of them, nobody is.
struct Doses {
  /// For each node, in all lanes alike.
  const std::uint8_t* schedule = nullptr;
  const BitRow* plane = nullptr;
  /// For the sparse mode only.
  const NodeLaneSet* set = nullptr;

  bool any() const { return schedule != nullptr || plane != nullptr || set != nullptr; }
};

}  // namespace transnn::sampling
