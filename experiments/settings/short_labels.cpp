#include "settings/short_labels.hpp"

#include <fmt/format.h>

#include <map>

namespace transnn::program {
namespace {

constexpr std::size_t short_label_size = 32;

using Leaves = std::vector<std::pair<std::string, std::string>>;

// Each innermost entry, with the name that it has in its own table.
void add_leaves(const Value& value, const std::string& path, Leaves& leaves) {
  const auto* entries = value.as<Value::Entries>();
  if (entries == nullptr) {
    const auto* text = value.as<std::string>();
    leaves.emplace_back(path, text != nullptr ? *text : toml_text(value));
    return;
  }
  for (const auto& [name, inner] : *entries) {
    // Nothing is lost without the word that stands before every table of values by attribute.
    const bool is_idle = name == "values" && inner.as<Value::Entries>() != nullptr;
    add_leaves(inner,
               is_idle        ? path
               : path.empty() ? name
                              : fmt::format("{}.{}", path, name),
               leaves);
  }
}

}  // namespace

std::vector<std::string> short_labels(const Value::List& values) {
  std::vector<Leaves> leaves(values.size());
  std::map<Leaves::value_type, std::size_t> uses;
  for (std::size_t place = 0; place < values.size(); ++place) {
    add_leaves(values[place], "", leaves[place]);
    for (const auto& leaf : leaves[place]) ++uses[leaf];
  }
  std::vector<std::string> labels;
  for (const Value& value : values) {
    const bool is_table = value.as<Value::Entries>() != nullptr;
    std::string label;
    for (const auto& leaf : leaves[labels.size()]) {
      if (is_table && uses[leaf] == values.size()) continue;
      label += fmt::format("{}{}{}{}", label.empty() ? "" : ", ", leaf.first, is_table ? ": " : "",
                           leaf.second);
    }
    if ((is_table || value.as<Value::List>() != nullptr) &&
        (label.empty() || label.size() > short_label_size)) {
      label = fmt::format("{} {}", is_table ? "table" : "list", labels.size() + 1);
    }
    labels.push_back(std::move(label));
  }
  return labels;
}

}  // namespace transnn::program
