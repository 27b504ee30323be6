#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/times/spells.hpp"
#include "network/builder.hpp"

namespace transnn::files {

/// A link of a file that declares its nodes, as text. An empty weight, time or end is absent.
struct DeclaredLink {
  std::string_view source{};
  std::string_view target{};
  std::string_view weight{};
  std::string_view time{};
  std::string_view end{};
  Way way = Way::unsaid;
  std::size_t line = 0;
};

/// The places of the attributes that give a link's weight, time and end.
struct LinkAttributes {
  std::optional<std::size_t> weight{};
  std::optional<std::size_t> time{};
  std::optional<std::size_t> end{};
};

/// What GraphML, GEXF, GML, Pajek and node-link JSON share: nodes with an id and perhaps a name,
/// and links between ids. Declare the nodes, label them, add the links, and finish.
class DeclaredGraph {
 public:
  explicit DeclaredGraph(NetworkBuilder& builder);

  void add_node(std::string_view id, std::string_view name, std::size_t line);
  /// Says that the last node exists only then, so that its links act only then.
  void limit_node(Spells spells);
  bool has_node(std::string_view id);
  std::size_t nodes() const { return nodes_.size(); }

  /// Labels the nodes by their names, or by their ids if two would be alike.
  void label_nodes();
  LinkAttributes choose_attributes(std::span<const std::string> names);
  void add_link(const DeclaredLink& link) { add_spell(link, {}); }
  /// The same for a format that says itself, and not by attributes, when a link exists.
  void add_link(const DeclaredLink& link, std::span<const Spell> spells) {
    for (const Spell& spell : spells) add_spell(link, spell);
  }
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
  };
  /// The entry for this id: one more than its place in `nodes_`, or 0.
  std::uint32_t& entry(std::string_view id);
  std::size_t place_of(std::string_view id, std::size_t line);
  double read_weight(const DeclaredLink& link);
  void add_spell(const DeclaredLink& link, const Spell& spell);
  void hold_within_lives(Held held, std::size_t source, std::size_t target);
  void read_written_times();
  void add_held_links();

  NetworkBuilder& builder_;
  LabelIndex ids_;
  std::vector<std::uint32_t> by_number_;
  std::vector<std::uint32_t> by_text_;
  std::vector<Declared> nodes_;
  std::vector<Node> labelled_;
  std::vector<Spells> lives_;  // Empty for a node that always exists.
  std::vector<Held> held_;
  std::vector<std::pair<std::string, std::string>> written_times_;  // Of all of `held_`, or none.
  bool lasting_ = false;
  std::size_t links_ = 0;
  std::size_t weighted_ = 0;
  std::size_t unavailable_ = 0;
  std::size_t outlived_ = 0;
};

}  // namespace transnn::files
