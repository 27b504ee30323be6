#pragma once

#include <functional>
#include <string>

#include "transnn/monitor.hpp"

namespace transnn::program {

/// Begins a named stage of some work, and gives its monitor.
using Stages = std::function<Monitor(const std::string&)>;

/// The same monitor, but for its progress.
inline Monitor silent(const Monitor& monitor) { return {.cancelled = monitor.cancelled}; }

}  // namespace transnn::program
