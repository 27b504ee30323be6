#pragma once

#include <cstdint>

#include "sampling/block.hpp"

namespace transnn::sampling {

class Marks;

/// Who is vaccinated at one step, in one of three forms. With none of them, nobody is.
struct Doses {
  /// For each node, in all lanes alike.
  const std::uint8_t* schedule = nullptr;
  const Row* plane = nullptr;
  /// For the sparse way only.
  const Marks* marks = nullptr;

  bool any() const { return schedule != nullptr || plane != nullptr || marks != nullptr; }
};

}  // namespace transnn::sampling
