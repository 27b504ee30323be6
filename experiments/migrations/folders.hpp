#pragma once

#include "results/ownership.hpp"

namespace transnn::program::migrations {

/// The program's files in a folder that has no record of them, as release 1.0 left it. They follow
/// from its summary or, for a shard, from its checkpoint.
OwnFiles unrecorded_files(const fs::path& folder);

/// `path` without the ending that release 1.0 gave its temporary files.
std::string without_old_suffix(std::string path);

}  // namespace transnn::program::migrations
