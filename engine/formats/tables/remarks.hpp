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
  Remarks(NetworkBuilder& builder, char separator)
      : builder_(builder), separator_(separator), bipartite_(builder.options().bipartite == true) {}

  void read(std::string_view comment, std::size_t line);
  /// Says that the links have begun, with this many columns.
  void begin_links(std::size_t width) { width_ = width; }
  void declare_links(std::uint64_t count) { declared_links_ = count; }
  /// Checks the whole file, which had so many `rows` of links. Throws `InputError`.
  void finish(std::size_t rows);

  /// Whether the two columns number their nodes separately.
  bool bipartite() const { return bipartite_; }
  /// Whether a weight only counts how often the link occurs.
  bool weights_are_counts() const;

 private:
  void read_heading(std::string_view text, char mark);

  NetworkBuilder& builder_;
  char separator_;
  bool bipartite_;
  std::size_t width_ = 0;
  std::size_t comments_ = 0;
  std::string konect_weights_;  // The word after "sym", such as "positive".
  bool declared_direction_ = false;
  bool escaped_ = false;
  bool declared_nodes_ = false;
  std::optional<std::uint64_t> declared_links_;
  std::size_t disabled_rows_ = 0;
  std::size_t first_disabled_line_ = 0;
};

}  // namespace transnn::files
