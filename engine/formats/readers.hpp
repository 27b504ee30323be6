#pragma once

#include <string>
#include <string_view>

#include "network/builder.hpp"

// One reader a format. Each takes decoded text, which it may overwrite, fills the builder and
// throws `InputError`.
namespace transnn::files {

/// Begins the comment by which a written list keeps a node that has no link.
inline constexpr std::string_view isolated_mark = "# Isolated node: ";

/// The first line of a written list that has what a reader would otherwise correct or refuse.
inline constexpr std::string_view verbatim_comment = "# Every row is meant as it is written.";

/// The comment by which a written list says that its labels have escapes such as %013.
inline constexpr std::string_view escaped_mark = "# Labels have %-escapes.";

/// These begin the comments by which a written list names its layers and its nodes' attributes, and
/// gives one node's label and values. Commas part the rest.
inline constexpr std::string_view layers_mark = "# Layers, with %-escapes: ";
inline constexpr std::string_view attributes_mark = "# Attributes, with %-escapes: ";
inline constexpr std::string_view node_mark = "# Node: ";

/// A format that has a signature, unlike a table.
struct GraphFormat {
  std::string_view name;  ///< As in `ReadOptions::format`.
  /// `text` is the whole, and `head` its start in lower case, without the comments above it.
  bool (*recognises)(std::string_view text, std::string_view head);
  void (*read)(std::string& text, NetworkBuilder& builder);
};

/// The one that `network.format` names or that `text` shows; null for a table. Throws `InputError`
/// for a known kind of file that cannot be read.
const GraphFormat* find_graph_format(std::string_view text, const NetworkBuilder& builder);

/// Reads a list, a matrix or rows of neighbours. A workbook's `sheet` has commas and decimal
/// points. `file` is the name whose ending may give the format.
void read_table(std::string_view text, bool sheet, std::string_view file, NetworkBuilder& builder);

void read_matrix_market(std::string& text, NetworkBuilder& builder);
void read_pajek(std::string& text, NetworkBuilder& builder);
void read_gml(std::string& text, NetworkBuilder& builder);
void read_node_link(std::string& text, NetworkBuilder& builder);

void read_graphml(std::string& text, NetworkBuilder& builder);
void read_gexf(std::string& text, NetworkBuilder& builder);

}  // namespace transnn::files
