#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "network/builder.hpp"

namespace transnn::files {

/// A link of a file that declares its nodes, as text. An empty weight or time is absent.
struct DeclaredLink {
  std::string_view source{};
  std::string_view target{};
  std::string_view weight{};
  std::string_view time{};
  Way way = Way::unsaid;
  std::size_t line = 0;
};

/// The places of the attributes that give a link's weight and time.
struct LinkAttributes {
  std::optional<std::size_t> weight{};
  std::optional<std::size_t> time{};
};

/// What GraphML, GEXF, GML and Pajek share: nodes with an id and perhaps a name, and links between
/// ids. Call the members in the order in which they stand.
class DeclaredGraph {
 public:
  explicit DeclaredGraph(NetworkBuilder& builder);

  void add_node(std::string_view id, std::string_view name, std::size_t line);
  bool has_node(std::string_view id);
  std::size_t nodes() const { return nodes_.size(); }

  /// Labels the nodes by their names, or by their ids if two would be alike.
  void label_nodes();
  LinkAttributes choose_attributes(std::span<const std::string> names);
  void add_link(const DeclaredLink& link);
  void finish();

 private:
  struct Declared {
    std::string id;
    std::string name;
    std::size_t line;
  };
  /// The entry for this id: one more than its place in `nodes_`, or 0.
  std::uint32_t& entry(std::string_view id);
  Node end_of_link(std::string_view id, std::size_t line);

  NetworkBuilder& builder_;
  LabelIndex ids_;
  std::vector<std::uint32_t> by_number_;
  std::vector<std::uint32_t> by_text_;
  std::vector<Declared> nodes_;
  std::vector<Node> labelled_;
  std::size_t weighted_ = 0;
  std::size_t timed_ = 0;
};

}  // namespace transnn::files
