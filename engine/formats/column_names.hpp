#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// What the names in a header, or of a graph file's attributes, say about their values.
namespace transnn::files {

/// The words of a name in lower case, without a unit in brackets: "FromNodeId" and "user1_id" each
/// have three, and "Time (s)" has one.
std::vector<std::string> name_words(std::string_view name);

/// Those words run together.
std::string plain_name(std::string_view name);

struct Ends {
  std::size_t source = 0;
  std::size_t target = 0;
  /// False for names such as "i" and "j", or "n1" and "n2", that could as well be labels.
  bool certain = false;
};

/// The two columns that name a link's ends.
std::optional<Ends> find_ends(std::span<const std::string> names);

std::optional<std::size_t> find_weight(std::span<const std::string> names);
std::optional<std::size_t> find_time(std::span<const std::string> names);

/// The first of `names` whose plain name is among `wanted`, trying those in order.
std::optional<std::size_t> find_name(std::span<const std::string> names,
                                     std::initializer_list<std::string_view> wanted);

/// Whether this is what a data frame calls its row numbers.
bool is_index_name(std::string_view name);

/// Whether the names only count the columns, as "V1, V2, V3" and "0, 1, 2" do.
bool are_placeholders(std::span<const std::string> names);

}  // namespace transnn::files
