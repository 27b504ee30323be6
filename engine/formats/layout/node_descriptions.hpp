#pragma once

#include "formats/layout/choice.hpp"

// Tables of nodes lie beside most lists of links, and give a plausible network if taken for one.
namespace transnn::files {

/// Throws `InputError` if the table has a row for each node, and the columns that were taken for
/// the ends only describe those nodes. It is for ends that no header names as such.
void refuse_node_table(const Choice& choice);

/// Throws `InputError` if a block that declares the nodes stands above the links, as in TGF.
void refuse_node_block(const Choice& choice);

}  // namespace transnn::files
