#include "settings/toml.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "transnn/error.hpp"

namespace transnn::program {
namespace {

Json json_of(const toml::node& node) {
  if (const auto* table = node.as_table()) {
    Json::object_t object;
    // The keys are distinct, so the search that `emplace` would make for each is skipped.
    object.reserve(table->size());
    for (const auto& [key, value] : *table) object.emplace_back(key.str(), json_of(value));
    return object;
  }
  if (const auto* array = node.as_array()) {
    Json list = Json::array();
    for (const toml::node& entry : *array) list.push_back(json_of(entry));
    return list;
  }
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* whole = node.as_integer()) return whole->get();
  if (const auto* number = node.as_floating_point()) return number->get();
  if (const auto* flag = node.as_boolean()) return flag->get();
  std::ostringstream date;
  date << toml::toml_formatter(node);
  return date.str();
}

// A swept key may be written "model.steps" or model.steps, so tables are opened until the name is
// complete.
void collect_entries(const toml::table& table, const std::string& prefix,
                     std::vector<TomlEntry>& entries) {
  for (const auto& [key, value] : table) {
    const std::string name = prefix + std::string(key.str());
    const auto dots = std::count(name.begin(), name.end(), '.');
    const toml::table* inner = value.as_table();
    const bool partial = dots < (name.starts_with("sweep.") ? 2 : 1);
    if (inner != nullptr && partial && !inner->empty() && !inner->contains("from")) {
      collect_entries(*inner, name + ".", entries);
    } else {
      entries.push_back({name, json_of(value), value.source().begin.line});
    }
  }
}

std::string toml_text(const std::string& text) {
  // JSON's escapes are TOML's, but for the delete character.
  std::string quoted = json_text(text);
  for (std::size_t at = 0; (at = quoted.find('\x7f', at)) != quoted.npos;) {
    quoted.replace(at, 1, "\\u007f");
  }
  return quoted;
}

}  // namespace

std::vector<TomlEntry> parse_toml(std::string_view text, std::string_view file_name) {
  std::vector<TomlEntry> entries;
  try {
    collect_entries(toml::parse(text), "", entries);
  } catch (const toml::parse_error& error) {
    std::istringstream lines{std::string(text)};
    std::string line;
    for (auto left = error.source().begin.line; left > 0; --left) std::getline(lines, line);
    throw InputError(fmt::format(
        "{}:{}: this is not TOML: {}\n  {}\n{}", file_name, error.source().begin.line,
        error.description(), line.substr(0, 100),
        file_name.ends_with(".toml")
            ? "Put text in quotes (a path with backslashes in single ones), and write 0.5 for .5"
            : "If the file is a network, give it with --network"));
  }
  std::stable_sort(entries.begin(), entries.end(),
                   [](const TomlEntry& a, const TomlEntry& b) { return a.line < b.line; });
  return entries;
}

std::optional<Json> parse_toml_value(std::string_view text) {
  try {
    const toml::table table = toml::parse(fmt::format("value = {}", text));
    if (table.size() == 1) return json_of(*table.get("value"));
  } catch (const toml::parse_error&) {
    // The caller takes it as bare text.
  }
  return std::nullopt;
}

std::string toml_value(const Json& value) {
  if (value.is_string()) return toml_text(value);
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());
  if (!value.is_structured()) return value.dump();
  std::vector<std::string> parts;
  for (const auto& entry : value.items()) {
    parts.push_back((value.is_object() ? toml_text(entry.key()) + " = " : "") +
                    toml_value(entry.value()));
  }
  return value.is_object() ? fmt::format("{{ {} }}", fmt::join(parts, ", "))
                           : fmt::format("[{}]", fmt::join(parts, ", "));
}

}  // namespace transnn::program
