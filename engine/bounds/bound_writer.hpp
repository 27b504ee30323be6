#pragma once

#include <cstddef>
#include <span>

#include "transnn/bounds.hpp"

namespace transnn::bounds {

/// Checks the arguments that every bound takes, and gathers its steps into a `Bound`.
class BoundWriter {
 public:
  BoundWriter(const Model& model, const BoundSettings& settings, const Monitor& monitor);

  /// Takes the value of each node at the next step, from step 0 on.
  void add(std::span<const double> values);
  Bound finish();

 private:
  const Monitor* monitor_;
  KeptSteps kept_;
  Bound bound_;
};

/// The factor on every link into a node, its self-loop too: beta if it is vaccinated, and else 1.
inline double link_scale(const BoundSettings& settings, std::size_t step, std::size_t node) {
  const bool vaccinated = settings.schedule != nullptr && (*settings.schedule)(step, node) != 0;
  return vaccinated ? settings.control.beta : 1;
}

}  // namespace transnn::bounds
