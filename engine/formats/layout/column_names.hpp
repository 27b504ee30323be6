#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// What the names in a header, or of a graph file's attributes, say about their values.
namespace transnn::files {

/// No list has more columns than this. A matrix may, and its header is not searched.
inline constexpr std::size_t most_named_columns = 256;

/// The words of a name in lower case, without a unit in brackets: "FromNodeId" and "user1_id" each
/// have three, and "Time (s)" has one.
std::vector<std::string> name_words(std::string_view name);

/// Those words run together.
std::string plain_name(std::string_view name);

/// Whether one of the name's words is among `wanted`.
bool has_name_word(std::string_view name, std::initializer_list<std::string_view> wanted);

/// Whether the name is that of a count or a measurement.
bool is_amount_name(std::string_view name);

struct Ends {
  std::size_t source = 0;
  std::size_t target = 0;
  /// False for names such as "i" and "j", or "n1" and "n2", that could as well be labels.
  bool certain = false;
};

/// The two columns that name a link's ends.
std::optional<Ends> find_ends(std::span<const std::string> names);

/// The same by words that release 1.0 did not know, such as "seller" and "buyer".
std::optional<Ends> find_other_ends(std::span<const std::string> names);

/// Two columns side by side that have one name for a node, as in "layerID nodeID nodeID weight".
/// The first two columns do not count, since they need no names to be the ends.
std::optional<Ends> find_twin_ends(std::span<const std::string> names);

/// Whether this word, in lower case, is one for a node, such as "person".
bool is_node_word(std::string_view word);

/// Whether it is one for what describes a node or a link, such as "age".
bool is_attribute_word(std::string_view word);

/// Whether a cell is made of words that head columns, such as "node" or "list of neighbours".
bool is_heading_word(std::string_view cell);

std::optional<std::size_t> find_weight(std::span<const std::string> names);
std::optional<std::size_t> find_time(std::span<const std::string> names);

/// The first of `names` whose plain name is among `wanted`, trying those in order.
std::optional<std::size_t> find_name(std::span<const std::string> names,
                                     std::initializer_list<std::string_view> wanted);

/// Whether this is what a data frame calls its row numbers.
bool is_index_name(std::string_view name);

bool is_household_name(std::string_view name);

/// Ends of which only the target is marked, as "id" and "contact_id" are.
std::optional<Ends> find_half_marked_ends(std::span<const std::string> names);

/// Whether the names only count the columns, as "V1, V2, V3" and "0, 1, 2" do.
bool are_placeholders(std::span<const std::string> names);

}  // namespace transnn::files
