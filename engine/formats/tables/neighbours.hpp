#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "formats/tables/rows.hpp"
#include "network/builder.hpp"

namespace transnn::files {

/// A row's node and then its neighbours, without the colon of "a: b c". With `packed`, a second and
/// last cell such as "b; c" holds several.
std::vector<std::string_view> adjacency_cells(std::span<const std::string_view> cells, bool packed);

/// Whether the second cells of these rows are lists of the nodes in the first.
bool has_packed_neighbours(std::span<const Row> sample);
/// The same where the neighbours have no rows of their own, which leaves a doubt.
bool may_have_packed_neighbours(std::span<const Row> sample);

/// `format` is "adjacency-list", "multiline-adjacency-list", "sif", "lgl" or "ncol".
void read_neighbours(const Rows& rows, std::string_view format, NetworkBuilder& builder);

}  // namespace transnn::files
