#pragma once

#include "formats/tables/rows.hpp"
#include "transnn/network_file.hpp"

namespace transnn::files {

/// Whether a cell such as "id" heads a column of labels.
bool names_nodes(std::string_view name);

/// Adds the nodes of `options.node_list`, if that is set. Of a table, the column is read that has
/// the most of the network's labels, and the others are attributes. Throws `InputError`.
void add_listed_nodes(LoadedNetwork& loaded, const ReadOptions& options, const Monitor& monitor);

/// The same for a table's `rows`. With `headed`, the first is known to be its header.
void add_listed_nodes(LoadedNetwork& loaded, const Rows& rows, bool headed,
                      const ReadOptions& options, const Monitor& monitor);

/// The same for a list of labels, which `name` stands for in messages. Returns how many were new.
std::size_t add_listed_nodes(LoadedNetwork& loaded, std::vector<std::string> labels,
                             std::string_view name, const ReadOptions& options);

/// Where the labels stand in a table of nodes.
struct NodeColumns {
  std::size_t first = 0;
  std::size_t count = 1;    ///< Two for a household and a member.
  std::size_t heading = 0;  ///< The rows of titles and the header.
};

/// Gives the network the table's other columns. `nodes` has one for each row below the heading.
void add_list_attributes(Network& network, Rows rows, const NodeColumns& layout,
                         std::vector<Node> nodes, const ReadOptions& options);

}  // namespace transnn::files
