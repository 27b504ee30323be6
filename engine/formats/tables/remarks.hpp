#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "formats/layout/roles.hpp"
#include "network/builder.hpp"

namespace transnn::files {

/// Whether `text` begins with KONECT's line, such as "% sym unweighted".
bool is_konect(std::string_view text);
/// Source, target, weight and time, as far as there are columns.
Roles konect_roles(std::string_view text, std::size_t width);

/// What the comments of an edge or contact list say, in the conventions of SNAP, KONECT and
/// `write_network`.
class Remarks {
 public:
  explicit Remarks(NetworkBuilder& builder)
      : builder_(builder), bipartite_(builder.options().bipartite == true) {}

  void operator()(std::string_view comment, std::size_t line);
  void declare_links(std::uint64_t count) { declared_links_ = count; }
  /// Checks the whole file, which had so many `rows` of links. Throws `InputError`.
  void finish(std::size_t rows) const {
    builder_.require_declared(declared_links_.value_or(0), rows, "link", 0);
  }

  /// Whether the two columns number their nodes separately.
  bool bipartite() const { return bipartite_; }
  /// Whether a weight only counts how often the link occurs.
  bool weights_are_counts() const { return counted_; }

 private:
  void read_heading(std::string_view text, char mark);

  NetworkBuilder& builder_;
  bool bipartite_;
  std::size_t comments_ = 0;
  bool konect_ = false;
  bool counted_ = false;
  bool declared_direction_ = false;
  bool escaped_ = false;
  std::optional<std::uint64_t> declared_links_;
};

}  // namespace transnn::files
