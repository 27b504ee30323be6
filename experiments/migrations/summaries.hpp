#pragma once

#include "transnn/value.hpp"

namespace transnn::program::migrations {

/// A summary.json with the entries that its release lacked, where they follow from the others.
Value upgraded_summary(Value summary);

}  // namespace transnn::program::migrations
