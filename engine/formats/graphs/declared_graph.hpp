#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "formats/layout/roles.hpp"
#include "formats/times/spells.hpp"
#include "network/builder.hpp"

namespace transnn::files {

/// With `closed`, a time at the very end of an interval lies within it.
inline bool covers(const Spell& spell, double time, bool closed) {
  return spell.start <= time &&
         (closed || spell.is_instant() ? time <= spell.end : time < spell.end);
}

/// A link of a file that declares its nodes, as text.
struct DeclaredLink {
  std::string_view source{};
  std::string_view target{};
  /// Gives the link's value of the attribute with this name, or nothing if it has none.
  std::function<std::string(const std::string&)> value{};
  /// For a format that gives the weight, or says when the link exists, by other means.
  std::string_view weight{};
  Spell spell{};
  Way way = Way::unsaid;
  std::size_t line = 0;
};

/// What GraphML, GEXF, GML, Pajek and node-link JSON share: nodes with an id and perhaps a name,
/// and links between ids. Declare and label the nodes, declare and choose the links' attributes,
/// add the links, and finish. Its members throw `InputError`.
class DeclaredGraph {
 public:
  explicit DeclaredGraph(NetworkBuilder& builder);

  void add_node(std::string_view id, std::string_view name, std::size_t line);
  /// Says that the last node exists only then, so that its links act only then. With `closed`, an
  /// instant at the very end of a spell lies within it.
  void limit_node(Spells spells, bool closed);
  bool has_node(std::string_view id);
  std::size_t nodes() const { return nodes_.size(); }
  /// Labels the nodes by their names. If two would be alike, the ids serve, and the names become
  /// the attribute `naming`.
  void label_nodes(std::string_view naming = "label");

  /// Gives the last node a value of this attribute.
  void describe(std::string_view attribute, std::string_view value) {
    describe_place(nodes_.size() - 1, attribute, value);
  }
  /// The same for any node, also once they are labelled.
  void describe(std::string_view id, std::string_view attribute, std::string_view value) {
    describe_place(place_of(id, 0), attribute, value);
  }
  /// A node that lacks the attribute gets this value.
  void describe_others(std::string_view attribute, std::string_view value);

  /// A link that lacks the attribute gets `fallback`. A name may be declared again.
  void add_attribute(std::string_view name, std::string_view fallback = "");
  /// Gives the attributes the roles that they would have in a list's header.
  void choose_attributes();
  /// Empty if no attribute is the weight.
  const std::string& weight_name() const { return weight_name_; }
  /// Empty if no attribute is the layer.
  const std::string& layer_name() const { return layer_name_; }
  std::string_view default_of(const std::string& attribute) const {
    return defaults_.at(attribute);
  }
  const std::vector<std::string>& time_names() const { return time_names_; }
  /// Says that the format itself gives 1 to a link without a weight.
  void allow_unit_weights() { lack_settled_ = true; }

  void add_link(const DeclaredLink& link);
  void finish();

 private:
  struct Declared {
    std::string id;
    std::string name;
    std::size_t line;
  };
  /// A link that has to wait for the others, since they settle what its weight or its date means.
  struct Held {
    Link link;  ///< A weight that is not available is NaN.
    Way way;
    std::size_t line;
    Spell spell;
    std::uint8_t layer;
  };
  /// The entry for this id: one more than its place in `nodes_`, or 0.
  std::uint32_t& entry(std::string_view id);
  std::size_t place_of(std::string_view id, std::size_t line);
  void describe_place(std::size_t place, std::string_view attribute, std::string_view value);
  void add_held(const Held& held);
  std::string value_of(const DeclaredLink& link, const std::string& attribute) const;
  double read_weight(const DeclaredLink& link);
  void write_times(const DeclaredLink& link);
  void read_times();

  NetworkBuilder& builder_;
  LabelIndex ids_;
  std::vector<std::uint32_t> by_number_;
  std::vector<std::uint32_t> by_text_;
  std::vector<Declared> nodes_;
  std::vector<Node> labelled_;
  std::vector<Spells> lives_;  // Empty for a node that always exists.
  std::map<std::string, std::string, std::less<>> defaults_;  // Of every attribute.
  std::string weight_name_;
  std::string layer_name_;
  std::vector<std::string> time_names_;
  Roles time_roles_;
  std::vector<Held> held_;
  std::string time_table_;  // The values of `time_names_`, with a row for each of `held_`.
  std::size_t time_line_ = 1;
  bool closed_ = false;
  bool dated_ = false;
  bool weighted_ = false;
  bool lack_settled_ = false;
  std::size_t outlived_ = 0;
};

/// Which of a file's graphs, with these ids, `network.member` chooses. One without an id goes by
/// its number, from 1. Throws `InputError` if there are several and none is chosen.
std::size_t choose_graph(std::vector<std::string> ids, NetworkBuilder& builder);

}  // namespace transnn::files
