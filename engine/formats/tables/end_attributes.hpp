#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "formats/tables/edge_list.hpp"

namespace transnn::files {

/// Reads the columns of a list whose roles are source.NAME and target.NAME.
class EndAttributes {
 public:
  /// The builder's reading has the columns' roles already.
  EndAttributes(const ListTable& table, NetworkBuilder& builder);

  bool empty() const { return columns_.empty(); }
  /// Of the row at which `rows` stands. An end may be empty. Throws `InputError` if the roles were
  /// stated and a node has another value than before.
  void read(const Rows& rows, std::string_view source, std::string_view target);

 private:
  struct EndColumn {
    std::size_t column;
    bool of_source;
    std::size_t attribute;
  };
  struct Seen {
    std::string value{};
    std::size_t line = 0;
  };

  void refuse_change(const EndColumn& column, std::string_view label, std::string_view value,
                     const Seen& seen, std::size_t line);

  const ListTable& table_;
  NetworkBuilder& builder_;
  std::vector<EndColumn> columns_;
  std::vector<std::string> names_;
  std::unordered_map<Node, std::size_t> rows_;
  std::vector<Seen> seen_;  // For each of `rows_`, and each of `names_`.
};

}  // namespace transnn::files
