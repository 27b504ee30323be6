#include <fmt/format.h>

#include <algorithm>

#include "settings/keys.hpp"
#include "support/words.hpp"
#include "transnn/text.hpp"

namespace transnn {
namespace program {
namespace {

// The right word may be under the wrong table, so the words after the dot are compared too.
std::string key_suggestion(std::string_view name) {
  const std::string_view table = name.substr(0, name.find('.'));
  const std::string_view given = name.substr(name.find('.') + 1);
  std::vector<std::string> leaves;
  std::vector<std::string> siblings;
  for (const Key& key : keys()) {
    leaves.emplace_back(key.leaf());
    if (table == key.table()) siblings.push_back(leaves.back());
  }
  const auto with_leaf = [&](std::string_view leaf) {
    std::vector<std::string> found;
    for (const Key& key : keys()) {
      if (key.leaf() == leaf) found.push_back(key.name);
    }
    return found;
  };
  std::vector<std::string> near = with_leaf(given);
  if (const auto sibling = nearest_name(given, siblings); near.empty() && sibling) {
    near = {fmt::format("{}.{}", table, *sibling)};
  }
  if (const auto leaf = nearest_name(given, leaves); near.empty() && leaf) near = with_leaf(*leaf);
  if (!near.empty()) return "did you mean " + listed(near, "or") + "?";
  if (!siblings.empty()) return "that table has " + listed(siblings, "and");
  return "keys are written table.key, and the tables are network, model, initial, sampling, "
         "validate, control, output and sweep";
}

}  // namespace

const Key& find_key(std::string_view name, const Origin& origin) {
  for (const Key& key : keys()) {
    if (key.name == name) return key;
  }
  name = name.substr(0, 200);
  throw InputError(origin.says(fmt::format("unknown key {}; {}", name, key_suggestion(name))));
}

}  // namespace program

std::vector<KeyHelp> experiment_keys() {
  std::vector<KeyHelp> all;
  for (const program::Key& key : program::keys()) {
    const char* scope = key.scope == program::Scope::generated ? "for a generator: " : "";
    all.push_back({key.name, scope + std::string(key.meaning), key.choices,
                   key.fallback.is_null() ? std::string(key.unset) : toml_text(key.fallback)});
  }
  return all;
}

}  // namespace transnn
