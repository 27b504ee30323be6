#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include "network/builder.hpp"

#include "formats/layout/roles.hpp"
#include "formats/tables/rows.hpp"

// Edge and contact lists: tables with a row for each link.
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
  bool layers_have_escapes() const { return escaped_layers_; }

 private:
  void read_heading(std::string_view text, char mark);
  Node written_node(std::string_view written, std::size_t line);
  bool read_written(std::string_view comment, std::size_t line);

  NetworkBuilder& builder_;
  bool bipartite_;
  std::size_t comments_ = 0;
  bool konect_ = false;
  bool counted_ = false;
  bool declared_direction_ = false;
  bool escaped_ = false;
  bool escaped_layers_ = false;
  std::vector<std::size_t> attributes_;
  std::optional<std::uint64_t> declared_links_;
};

/// What a cell holds. A `moment` is a date with a time of day, and a `list` stands in brackets.
enum class Content { nothing, whole, fraction, date, moment, clock, logical, list, text };

/// What stands above the links of an edge or contact list.
struct Heading {
  std::size_t titles = 0;
  bool has_row = false;  ///< Whether a header or a size line follows the titles.
  /// One a column. It is empty unless a header or a comment has names that say something.
  std::vector<std::string> names{};
  std::size_t width = 0;                 ///< The cells of a usual row.
  std::optional<std::uint64_t> nodes{};  ///< As a size line declares them.
  std::optional<std::uint64_t> links{};

  std::size_t rows() const { return titles + (has_row ? 1 : 0); }
};

/// A table as a list, before its columns have roles.
struct ListTable {
  Rows rows;  ///< From the top.
  Rows body;  ///< From the first link.
  Heading heading{};
  std::vector<Row> sample{};        ///< Of the body.
  std::vector<Content> contents{};  ///< Of the sample's columns.
  /// The column of NetworkX's dictionaries, if their keys stand as columns from there on.
  std::size_t keys_from = npos;
};

/// False for a cell such as 0, FALSE, "no" or NA, which says that its row is no link.
bool is_tie(std::string_view cell, const Dialect& dialect);

/// A row of a list in which links appear and vanish.
struct LinkEvent {
  Link link{};  ///< Between nodes of `NetworkBuilder::node`.
  double time = 0;
  bool appears = true;
  Way way = Way::unsaid;
  std::size_t line = 0;
  std::optional<std::uint8_t> layer{};
};

/// Adds a contact that lasts from each time that a link appears until it next vanishes.
void add_events(std::vector<LinkEvent> events, NetworkBuilder& builder);

void read_list(const ListTable& table, const Roles& roles, NetworkBuilder& builder);

}  // namespace transnn::files
