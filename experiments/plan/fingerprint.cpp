#include "plan/fingerprint.hpp"

#include "settings/keys.hpp"
#include "support/hash.hpp"
#include "support/json.hpp"

namespace transnn::program {
namespace {

Value default_of(std::string_view name) {
  if (name == stride_entry) return 1;
  const Key* row = find_row(name);
  return row != nullptr ? row->fallback : Value();
}

bool is_contents(const Value& entry) {
  return entry.as<std::string>() != nullptr && entry.as<std::string>()->starts_with('#');
}

}  // namespace

std::uint64_t Fingerprint::counts_hash() const { return hash_of(pack_value(counts)); }

std::uint64_t Fingerprint::results_hash() const {
  return hash_of(pack_value(results), counts_hash());
}

Value::Entries Fingerprint::both() const {
  Value::Entries all = counts;
  all.insert(all.end(), results.begin(), results.end());
  return all;
}

void add_entry(Value::Entries& part, std::string name, Value value) {
  if (value.is_null() || value == default_of(name)) return;
  part.push_back({std::move(name), std::move(value)});
}

Value contents_entry(std::uint64_t hash) { return "#" + hash_text(hash); }

std::vector<std::string> differences(const Value::Entries& now, const Value::Entries& before) {
  const auto shown = [](const Value& value) {
    return value.is_null() ? "unset" : toml_text(value);
  };
  std::vector<std::string> phrases;
  const auto compare = [&](const std::string& name) {
    const auto value_in = [&](const Value::Entries& part) {
      const Value* found = find_named(part, name);
      return found != nullptr ? *found : default_of(name);
    };
    const Value is = value_in(now);
    const Value was = value_in(before);
    if (is == was) return;
    const bool is_long = shown(is).size() + shown(was).size() > 1000;
    phrases.push_back(is_contents(is) || is_contents(was) || is_long
                          ? name + " differs"
                          : fmt::format("{} is {}, not {}", name, shown(is), shown(was)));
  };
  for (const auto& entry : now) compare(entry.name);
  for (const auto& entry : before) {
    if (find_named(now, entry.name) == nullptr) compare(entry.name);
  }
  return phrases;
}

}  // namespace transnn::program
