#pragma once

#include <string>
#include <string_view>

#include "formats/rows.hpp"
#include "network/builder.hpp"

// One reader a format. Each takes decoded text, fills the builder and throws `InputError`.
namespace transnn::files {

/// The deepest that XML elements or GML lists may nest.
inline constexpr std::size_t max_nesting = 256;

/// Begins the comment by which a written list keeps a node that has no link.
inline constexpr std::string_view isolated_mark = "# Isolated node: ";

void read_edge_list(Rows rows, NetworkBuilder& builder);

/// Reads the table as a dense matrix if it is one, or if `forced`; otherwise returns false.
bool read_matrix(Rows rows, bool forced, NetworkBuilder& builder);

void read_matrix_market(std::string_view text, NetworkBuilder& builder);
void read_pajek(std::string_view text, NetworkBuilder& builder);
void read_gml(std::string_view text, NetworkBuilder& builder);

/// These two overwrite `text`.
void read_graphml(std::string& text, NetworkBuilder& builder);
void read_gexf(std::string& text, NetworkBuilder& builder);

}  // namespace transnn::files
