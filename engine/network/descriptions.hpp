#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "transnn/network.hpp"

namespace transnn::files {

/// Whether a cell says that a node has no value, or a link no layer. "None" may be a value.
bool is_no_value(std::string_view cell);

/// The attributes of nodes as a file gives them: rows in any order, which may repeat a node.
class Descriptions {
 public:
  /// Each row's node. A row with `no_group` is left out.
  std::vector<Node> nodes;

  /// The place of the attribute with this name, which is added if it is new.
  std::size_t column(std::string_view name);
  /// `value` is trimmed, and ignored if `is_no_value`.
  void set(std::size_t column, std::size_t row, std::string_view value);
  /// Takes the value as it is.
  void set_verbatim(std::size_t column, std::size_t row, std::string value);
  /// For the rows that have no value.
  void set_default(std::size_t column, std::string_view value);
  /// As `Attribute::fault`. The first is kept.
  void set_fault(std::size_t column, std::string fault);

  /// Adds these attributes of the nodes from `first_row` on.
  void add(const std::vector<Attribute>& attributes, std::size_t first_row);

  /// Joins them to the network's. A file that is faulty only here is still a good network, so two
  /// values for one node make a fault of that attribute, which `origin` is blamed for.
  void move_to(Network& network, std::string_view origin);

 private:
  struct Described {
    std::string name{};
    std::vector<std::pair<std::uint32_t, std::string>> cells{};
    std::string fallback{};
    std::string fault{};
  };

  void fill(Attribute& attribute, Described& described, const Network& network,
            std::string_view origin) const;

  std::vector<Described> columns_;
  std::map<std::string, std::size_t, std::less<>> places_;
};

}  // namespace transnn::files
