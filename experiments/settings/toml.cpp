#include "settings/toml.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "base/messages.hpp"
#include "support/json.hpp"

namespace transnn::program {
namespace {

constexpr std::size_t max_table_headers = 1000;

// Just past the string that opens at `at`.
std::size_t string_end(std::string_view text, std::size_t at) {
  const char quote = text[at];
  const std::string mark(text.substr(at, 3) == std::string(3, quote) ? 3 : 1, quote);
  for (at += mark.size(); at < text.size() && !text.substr(at).starts_with(mark); ++at) {
    if (text[at] == '\n' && mark.size() == 1) return at;
    if (text[at] == '\\' && quote == '"') ++at;
  }
  // The text of a long string may end in quotes of its own.
  return mark.size() == 1 ? at + 1 : text.find_first_not_of(quote, at);
}

// Where toml++ would ask whether a letter beyond ASCII is a space. In its version 3.3 the answer is
// undefined behaviour for most letters of Europe's alphabets.
std::size_t find_unquoted_letter(std::string_view text) {
  const auto is_wide = [&](std::size_t at) { return at < text.size() && (text[at] & 0x80) != 0; };
  for (std::size_t at = text.starts_with("\xEF\xBB\xBF") ? 3 : 0; at < text.size();) {
    if (is_wide(at)) return at;
    const char next = text[at];
    const std::size_t end = next == '#'                   ? text.find('\n', at)
                            : next == '"' || next == '\'' ? string_end(text, at)
                                                          : at + 1;
    // A backslash at the end of a line of a long string skips the spaces that follow it.
    if (text.substr(at).starts_with(R"(""")")) {
      for (; (at = text.substr(0, end).find('\\', at)) != text.npos; at += 2) {
        if (is_wide(text.find_first_not_of(" \t\r\n", at + 1))) return at;
      }
    }
    at = end;
  }
  return text.npos;
}

[[noreturn]] void refuse_syntax(std::string_view text, std::string_view file_name,
                                std::size_t number, std::string_view fault) {
  std::istringstream lines{std::string(text)};
  std::string line;
  for (std::size_t left = number; left > 0; --left) std::getline(lines, line);
  const Remedy remedy =
      file_name.ends_with(".toml")
          ? advice(
                "put text in quotes (a path with backslashes in single ones), and write 0.5 for .5")
          : Remedy{{{"network.file", toml_text(file_name)}}, "if the file is a network"};
  files::refuse(file_name, number,
                fmt::format("this is not TOML: {}\n  {}", fault, line.substr(0, 100)), {remedy});
}

// toml++ recurses once for each part of a dotted name, and searches its list of tables for each
// header, with no limit on either.
void require_within_limits(std::string_view text, std::string_view file_name) {
  std::size_t brackets = 0;
  std::size_t dots = 0;
  std::size_t headers = 0;
  bool in_value = false;
  for (std::size_t at = 0; at < text.size();) {
    const char next = text[at];
    if (next == '"' || next == '\'' || next == '#') {
      at = next == '#' ? text.find('\n', at) : string_end(text, at);
      continue;
    }
    if (next == '[' && brackets == 0 && !in_value) ++headers;
    if (next == '[' || next == '{') ++brackets;
    if ((next == ']' || next == '}') && brackets > 0) --brackets;
    if (next == '=' || (next == '\n' && brackets == 0)) in_value = next == '=';
    if (next == '.') ++dots;
    if (next == '=' || next == ',' || next == '\n') dots = 0;
    if (brackets + dots > max_nesting || headers > max_table_headers) {
      files::refuse(
          file_name, files::line_at(text, at),
          headers > max_table_headers
              ? fmt::format("there are more than {} tables", max_table_headers)
              : fmt::format("names, lists or tables are nested more than {} deep", max_nesting),
          {advice("write only [table] and key = value")});
    }
    ++at;
  }
}

// toml++ sorts a table by name.
auto in_written_order(const toml::table& table) {
  std::vector<std::pair<std::string, const toml::node*>> entries;
  for (const auto& [key, value] : table) entries.emplace_back(key.str(), &value);
  std::ranges::stable_sort(entries, {}, [](const auto& entry) {
    return std::pair(entry.second->source().begin.line, entry.second->source().begin.column);
  });
  return entries;
}

Value value_of(const toml::node& node) {
  if (const auto* table = node.as_table()) {
    Value::Entries entries;
    for (const auto& [key, value] : in_written_order(*table)) {
      entries.push_back({key, value_of(*value)});
    }
    return entries;
  }
  if (const auto* array = node.as_array()) {
    Value::List list;
    for (const toml::node& entry : *array) list.push_back(value_of(entry));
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

// Tables are opened down to a key that is no section, which takes its parts as one value. In a
// sweep they are opened down to a list or a range, since a part may be swept on its own.
bool is_value(std::string_view name, const toml::table& table, std::span<const Key> rows) {
  if (name.starts_with("fit.")) {
    return std::none_of(table.begin(), table.end(), [](const auto& entry) {
      return entry.second.is_table() || entry.second.is_array();
    });
  }
  if (!name.starts_with(sweep_prefix)) {
    const Key* key = find_rules(name, rows);
    return key != nullptr ? !key->is_section : find_row(name, rows) != nullptr;
  }
  const Key* row = find_row(name.substr(sweep_prefix.size()), rows);
  return table.contains("from") || table.contains("to") || (row != nullptr && row->parts.empty());
}

void collect_entries(const toml::table& table, const std::string& prefix, std::span<const Key> rows,
                     std::vector<TomlEntry>& entries) {
  for (const auto& [key, value] : in_written_order(table)) {
    const std::string name = prefix + key;
    const toml::table* inner = value->as_table();
    if (inner != nullptr && !inner->empty() && !is_value(name, *inner, rows)) {
      collect_entries(*inner, name + ".", rows, entries);
    } else {
      entries.push_back({name, value_of(*value), value->source().begin.line});
    }
  }
}

}  // namespace

std::vector<TomlEntry> parse_toml(std::string_view text, std::string_view file_name,
                                  std::span<const Key> rows) {
  require_within_limits(text, file_name);
  if (const std::size_t at = find_unquoted_letter(text); at != text.npos) {
    refuse_syntax(
        text, file_name, files::line_at(text, at),
        "a character beyond ASCII must be in straight quotes, and not follow a backslash");
  }
  std::vector<TomlEntry> entries;
  try {
    collect_entries(toml::parse(text), "", rows, entries);
  } catch (const toml::parse_error& error) {
    refuse_syntax(text, file_name, error.source().begin.line, error.description());
  }
  std::stable_sort(entries.begin(), entries.end(),
                   [](const TomlEntry& a, const TomlEntry& b) { return a.line < b.line; });
  return entries;
}

std::optional<Value> parse_toml_value(std::string_view text, std::string_view where) {
  const std::string line = fmt::format("value = {}", text);
  if (text.find_first_of("[{\n") != text.npos) require_within_limits(line, where);
  if (find_unquoted_letter(line) != line.npos) return std::nullopt;
  try {
    const toml::table table = toml::parse(line);
    if (table.size() == 1) return value_of(*table.get("value"));
  } catch (const toml::parse_error&) {
    // The caller takes it as bare text.
  }
  return std::nullopt;
}

}  // namespace transnn::program
