#pragma once

#include "transnn/network_file.hpp"

namespace transnn::files {

/// Whether a cell such as "id" heads a column of labels.
bool names_nodes(std::string_view name);

/// Adds the nodes of `options.node_list`, if that is set. Of a table, the column is read that has
/// the most of the network's labels. Throws `InputError`.
void add_listed_nodes(LoadedNetwork& loaded, const ReadOptions& options, const Monitor& monitor);

/// The same for a list of labels, which `name` stands for in messages. Returns how many were new.
std::size_t add_listed_nodes(LoadedNetwork& loaded, std::vector<std::string> labels,
                             std::string_view name, const ReadOptions& options);

}  // namespace transnn::files
