#pragma once

#include <string>

#include "transnn/network.hpp"

// For setting two readings of one file side by side.
namespace transnn::files {

/// Whether a run would find no difference between them.
bool same_network(const Network& a, const Network& b);

/// Such as `3 nodes and 2 links, the first between "a" and "b"`.
std::string describe_network(const Network& network);

}  // namespace transnn::files
