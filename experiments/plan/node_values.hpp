#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/make_model.hpp"
#include "transnn/node_values.hpp"

namespace transnn::program {

/// Applies the keys that name nodes, or give them values, to a network. `key` is the whole name,
/// for messages. Each function throws `InputError`.
struct NodeReader {
  const Network& network;
  /// Of the files, as in network.encoding.
  std::string_view encoding;
  std::vector<std::string>& notices;
  /// For chances such as "0.1 per day".
  StepLength step{};

  /// A value for each node, a single one for all, or none if the key is not set. A node that is
  /// left out has the given default, else `missing`, else it is refused. The numbers in a file or
  /// an attribute must lie between 0 and `most`.
  std::vector<double> values(const NodeValues& given, std::string_view key,
                             std::optional<double> missing = {}, double most = 1) const;

  /// Likewise, with a value for each layer.
  std::vector<double> layer_values(const NodeValues& given, std::string_view key,
                                   std::optional<double> missing = {}) const;

  /// The nodes, ascending. Nothing if the key is not set.
  std::optional<std::vector<Node>> set(const NodeSet& given, std::string_view key) const;
  /// The same, but those of a list or a file come in its order.
  std::optional<std::vector<Node>> list(const NodeSet& given, std::string_view key) const;

  Mixing mixing(const MixingKeys& given, std::string_view key) const;
};

}  // namespace transnn::program
