#pragma once

#include <span>
#include <string>

#include "formats/tables/rows.hpp"
#include "network/builder.hpp"

namespace transnn::files {

/// Reads a table by the rules of release 1.0. `list`: an option or a comment says that it is one.
void read_table_as_release1(const Rows& rows, bool list, NetworkBuilder& builder);

/// Tells a user of release 1.0 what is now read differently. `before` describes the network that it
/// read, and is empty if that is not known. `corrections` are as in `NetworkBuilder`.
std::string correction_notice(std::span<const std::string> corrections, std::string_view before);

}  // namespace transnn::files
