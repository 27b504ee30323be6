#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace transnn {

/// A node's position in `Network::labels`.
using Node = std::uint32_t;

/// `source` infects `target`: the paper's w_ij has i = target and j = source.
struct Link {
  Node source = 0;
  Node target = 0;
  double weight = 1;
  bool operator==(const Link&) const = default;
};

/// What a network's times are.
enum class TimeKind {
  numbers,  ///< Plain numbers, in any unit.
  steps,    ///< Known to number the steps, as a generator's do.
  seconds,  ///< Dates with a time of day, or times of day.
  days,     ///< Dates without a time of day, also in seconds.
};

/// Something that is known of the nodes, such as their class or age.
struct Attribute {
  std::string name{};
  /// One for each node, as text. It is empty where the node has none.
  std::vector<std::string> values{};
  /// Why it cannot be used, as when a list gives a node two values. As a rule it is empty.
  std::string fault{};
  bool operator==(const Attribute&) const = default;
};

/// Each node's group, from 0. A node with `no_group` is in none.
using Grouping = std::vector<std::uint32_t>;
inline constexpr std::uint32_t no_group = ~std::uint32_t{0};

/// The most layers that a network may have.
inline constexpr std::size_t max_layers = 255;

/// Who meets whom, with weights and times as the data gave them. `make_model` turns these into
/// probabilities and steps.
struct Network {
  /// Distinct, and sorted by `label_less`.
  std::vector<std::string> labels{};
  /// Self-loops included. An undirected link stands once. A static network repeats no link within
  /// a layer; a temporal one has an entry a contact.
  std::vector<Link> links{};
  /// The time of each link, ascending; empty for a static network.
  std::vector<double> times{};
  bool directed = false;
  /// False when the data had no weights; every weight is then 1.
  bool weighted = false;
  /// What messages call this network, such as its file name.
  std::string origin = "the network";
  /// Where the first weight outside [0, 1] stands, as "file:line", if that is known.
  std::string first_improbable_weight{};
  /// When each contact ends; empty unless some contact lasts. A contact covers [time, end), and one
  /// that ends when it starts is an instant. An open start or end is infinite.
  std::vector<double> ends{};
  /// The names of the columns or attributes that were not read as the weights but could be, such as
  /// "count". Empty if the network is `weighted`.
  std::vector<std::string> unread_weights{};
  /// The first link of a `weighted` network that had no weight and so has 1, as
  /// `the link from "a" to "b" at file:line`. Empty if there is none.
  std::string first_missing_weight{};
  TimeKind time_kind = TimeKind::numbers;
  /// The named zone of the dates, whose calendar steps of whole days follow.
  std::string timezone{};
  /// Their names are distinct.
  std::vector<Attribute> attributes{};
  /// Such as "home" and "school", sorted by `label_less`. Empty: the links have no layers.
  std::vector<std::string> layer_names{};
  /// Each link's place in `layer_names`, if there are those.
  std::vector<std::uint8_t> layers{};
  /// In a `weighted` network, the first layer that came without weights, so that all of its are 1.
  std::string unweighted_layer{};

  bool temporal() const { return !times.empty(); }
};

/// The order of nodes: runs of digits compare as numbers ("2" before "10", "n2" before "n10"), the
/// rest as bytes. It is total: "007" and "7" are different labels.
bool label_less(std::string_view left, std::string_view right);

/// The node with this label among `labels`, which `label_less` has sorted.
std::optional<Node> find_node(std::span<const std::string> labels, std::string_view label);

/// The node that a user means by `label`: the one with that label, or else "7.0" for "7".
/// Otherwise it throws `InputError`, which says that
/// `key` names an unknown node and suggests a label that looks alike.
Node require_node(const Network& network, std::string_view label, std::string_view key);

/// The default length of a step: the greatest common divisor of the gaps between the times, the
/// contacts' ends included, or 1 where there is no gap.
double default_window(const Network& network);

}  // namespace transnn
