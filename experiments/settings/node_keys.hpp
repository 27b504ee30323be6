#pragma once

#include "settings/keys.hpp"
#include "support/convert.hpp"

// How values by node, sets of nodes and mixing are written as a key's value.
namespace transnn::program {

template <>
struct Convert<NodeValues> {
  static Value to(const NodeValues& values, bool by_place);
  static void from(const Value& value, NodeValues& values);
};

template <>
struct Convert<NodeSet> {
  static Value to(const NodeSet& nodes, bool by_place);
  static void from(const Value& value, NodeSet& nodes);
};

template <>
struct Convert<MixingKeys> {
  static Value to(const MixingKeys& mixing, bool by_place);
  static void from(const Value& value, MixingKeys& mixing);
};

template <>
struct Convert<StepFactors> {
  static Value to(const StepFactors& factors, bool by_place);
  static void from(const Value& value, StepFactors& factors);
};

/// The limits of whatever multiplies a link.
inline constexpr Limits factor_limits{0, max_factor};

/// `key` with the parts that its kind has, if that is one of node_values, layer_values, node_set
/// and mixing. A part of another key needs this too.
Key with_parts(Key key);

}  // namespace transnn::program
