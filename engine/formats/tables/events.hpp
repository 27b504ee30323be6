#pragma once

#include <cstddef>
#include <vector>

#include "network/builder.hpp"

namespace transnn::files {

/// A row of a list in which links appear and vanish.
struct LinkEvent {
  Link link{};  ///< Between nodes of `NetworkBuilder::node`.
  double time = 0;
  bool appears = true;
  Way way = Way::unsaid;
  std::size_t line = 0;
};

/// Adds a contact that lasts from each time that a link appears until it next vanishes.
void add_events(std::vector<LinkEvent> events, NetworkBuilder& builder);

}  // namespace transnn::files
