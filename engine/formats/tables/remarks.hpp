#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "network/builder.hpp"

namespace transnn::files {

/// What the comments of an edge or contact list say, in the conventions of SNAP, KONECT and
/// `write_network`.
class Remarks {
 public:
  Remarks(NetworkBuilder& builder, char separator) : builder_(builder), separator_(separator) {}

  void read(std::string_view comment, std::size_t line);
  /// Says that the links have begun, with this many columns.
  void begin_links(std::size_t width) { width_ = width; }
  /// Adds the notices that need the whole file, which had so many `rows` of links.
  void finish(std::size_t rows);

  bool konect() const { return !konect_weights_.empty(); }
  /// Whether the two columns number their nodes separately.
  bool bipartite() const { return bipartite_; }
  /// Whether a weight only counts how often the link occurs.
  bool weights_are_counts() const;
  /// The word after "sym", such as "positive". In a "dynamic" file a weight of -1 removes a link.
  const std::string& konect_weights() const { return konect_weights_; }

 private:
  void read_heading(std::string_view text, char mark);

  NetworkBuilder& builder_;
  char separator_;
  std::size_t width_ = 0;
  std::size_t comments_ = 0;
  std::string konect_weights_;
  bool escaped_ = false;
  bool bipartite_ = false;
  bool declared_nodes_ = false;
  std::optional<std::uint64_t> declared_links_;
  std::size_t disabled_rows_ = 0;
  std::size_t first_disabled_line_ = 0;
};

}  // namespace transnn::files
