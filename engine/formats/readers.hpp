#pragma once

#include <string>
#include <string_view>

#include "network/builder.hpp"

// One reader a format, but for tables (formats/candidates.hpp). Each takes decoded text, fills the
// builder and throws `InputError`.
namespace transnn::files {

/// Begins the comment by which a written list keeps a node that has no link.
inline constexpr std::string_view isolated_mark = "# Isolated node: ";

/// As in `ReadOptions::format`; empty for a table. Throws `InputError`, for the file `name`, if it
/// is of a known kind that cannot be read.
std::string recognise_format(std::string_view text, std::string_view name);

void read_matrix_market(std::string_view text, NetworkBuilder& builder);
void read_pajek(std::string_view text, NetworkBuilder& builder);
void read_gml(std::string_view text, NetworkBuilder& builder);
void read_node_link(std::string_view text, NetworkBuilder& builder);

/// These two overwrite `text`.
void read_graphml(std::string& text, NetworkBuilder& builder);
void read_gexf(std::string& text, NetworkBuilder& builder);

}  // namespace transnn::files
