#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "transnn/attributes.hpp"
#include "transnn/spans.hpp"
#include "transnn/value.hpp"

// The types of the keys that name nodes, or give them values.
namespace transnn {

/// The value "self-loops" of model.recovery.
struct SelfLoops {
  bool operator==(const SelfLoops&) const = default;
};

/// A chance for a span of time, such as "0.1 per day", where a key takes one for each step.
struct PerTime {
  std::string text{};
  bool operator==(const PerTime&) const = default;
};

/// `{ by = "role", values = { NUR = 2, PAT = 0.5 }, default = 1 }`.
struct ValuesBy {
  /// An attribute, or "layer" for a value by layer. Empty: `values` are by label.
  std::string by{};
  /// Empty: the attribute's own numbers. Only a chance for each step may be text.
  std::vector<Named<StepChance>> values{};
  /// For the nodes that `values` leaves out.
  std::optional<StepChance> fallback{};
  bool operator==(const ValuesBy&) const = default;
};

/// Nothing, one value for all nodes, a node,value file, or a table by label or attribute. A value
/// by layer has the same forms, but for the file.
using NodeValues = std::variant<std::monostate, double, std::filesystem::path,
                                std::vector<Named<double>>, SelfLoops, PerTime, ValuesBy>;

/// Nothing, a list of labels, a file of them, or attributes to match.
using NodeSet =
    std::variant<std::monostate, std::vector<std::string>, std::filesystem::path, AttributeMatch>;

/// `{ by = "role", values = { NUR = { PAT = 3 } } }` multiplies the links from nurses to patients.
struct MixingKeys {
  std::string by{};
  std::vector<Named<std::vector<Named<double>>>> values{};
  /// For the pairs that `values` leaves out. Absent: 1.
  std::optional<double> fallback{};
};

/// Nothing, a list that repeats, or a step,value file.
using StepFactors = std::variant<std::monostate, std::vector<double>, std::filesystem::path>;

}  // namespace transnn
