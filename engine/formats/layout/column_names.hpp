#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/layout/roles.hpp"

// What the names in a header, or of a graph's attributes, say about their values.
namespace transnn::files {

/// No list has more columns than this. A matrix may, and its header is not searched.
inline constexpr std::size_t most_named_columns = 256;

/// The words of a name in lower case, without a unit in brackets: "FromNodeId" and "user1_id" each
/// have three, and "Time (s)" has one.
std::vector<std::string> name_words(std::string_view name);

/// Those words run together.
std::string plain_name(std::string_view name);

/// The first of `names` whose plain name is among `wanted`, trying those in order.
std::optional<std::size_t> find_name(std::span<const std::string> names,
                                     std::initializer_list<std::string_view> wanted);

/// Words in lower case, with a space between each two.
using Words = std::string_view;

/// Words for what describes a node, measures a link, or divides a study's time.
extern const Words attribute_words, amount_words, period_words;

/// Whether the plain name, or one of its words, is among `wanted`.
bool has_word(std::string_view name, Words wanted);

/// Whether this word is one for a node, such as "person", or several run together.
bool is_node_word(std::string_view word);

/// Whether a cell has a word that heads columns, and seldom labels a node.
bool is_column_name(std::string_view cell);

/// Whether this is what a data frame calls its row numbers.
bool is_index_name(std::string_view name);

/// Whether the names only count the columns, as "V1, V2, V3" and "0, 1, 2" do.
bool are_placeholders(std::span<const std::string> names);

/// The columns whose names give this role, the surest first.
std::vector<std::size_t> columns_named(std::span<const std::string> names, Role role);

/// How surely two names are those of a link's ends, the surest first.
enum class Naming {
  ends,        ///< "source" and "target", or "from_id" and "to_id".
  nodes,       ///< "node1" and "node2", or "i" and "j".
  marked,      ///< "from_farm" and "to_farm".
  possible,    ///< "farm1" and "farm2", which may as well describe the ends.
  descriptive  ///< "age1" and "age2".
};

/// Two columns whose names differ only in a pair of markers, such as "from" and "to".
struct NamedPair {
  std::size_t first = 0;
  std::size_t second = 0;
  std::string stem{};  ///< What the plain names have in common.
  Naming naming = Naming::ends;
  bool one_way = false;  ///< The names say who acts on whom, as "infector" and "infectee" do.
};

/// The pairs that may name a link's ends, the surest first.
std::vector<NamedPair> named_ends(std::span<const std::string> names);

/// The pairs that may name a start and an end. They are `Naming::possible` unless they speak of
/// time.
std::vector<NamedPair> named_intervals(std::span<const std::string> names);

}  // namespace transnn::files
