#pragma once

#include "transnn/network_file.hpp"

namespace transnn::files {

/// Adds the nodes of `options.node_list`, if that is set. Of a table, the column is read that has
/// the most of the network's labels. Throws `InputError`.
void add_listed_nodes(LoadedNetwork& loaded, const ReadOptions& options, const Monitor& monitor);

}  // namespace transnn::files
