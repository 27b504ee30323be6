#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/tables/edge_list.hpp"
#include "formats/tables/rows.hpp"
#include "network/builder.hpp"

// A table does not say what it is. Each kind of table therefore proposes how it would read this
// one, with its evidence, and `read_table` alone decides among the proposals.
namespace transnn::files {

enum class Support {
  unlikely,  ///< It could be read so, but something speaks against it.
  possible,  ///< Nothing speaks against it.
  likely,    ///< The values show it.
  stated,    ///< An option, a header or the file's own structure says so.
};

struct Proposal {
  std::string description{};
  Support support = Support::possible;
  std::vector<std::string> evidence{};  ///< A clause each.
  std::string option{};                 ///< As in `Candidate`.
  std::function<void(NetworkBuilder&)> read{};
};

using Proposals = std::vector<Proposal>;

/// Reads the best supported proposal. Where several share the best support and give different
/// networks, it throws `InputError` with each one's result and option. `sheet` is as in
/// `open_network_table`, and `file` is the name whose ending may be evidence.
void read_table(std::string_view text, bool sheet, std::string_view file, NetworkBuilder& builder);

/// A row for each link, with any roles of the columns that the evidence leaves open.
void propose_lists(const ListTable& table, const NetworkBuilder& builder, Proposals& proposals);

/// A row, or a block of rows, for each node: adjacency lists, SIF and LGL. `heading` is what stands
/// above the rows if they are a list's.
void propose_neighbours(const Rows& rows, const Heading& heading, Proposals& proposals);

/// Whether `network.format` names one of those, which is then read.
bool read_neighbours(const Rows& rows, std::string_view format, NetworkBuilder& builder);

}  // namespace transnn::files
