#include "cli/changes.hpp"

#include "settings/keys.hpp"
#include "settings/toml.hpp"
#include "support/convert.hpp"
#include "text/numbers.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

// The shell has taken the quotes, so the key decides: 1e3 is a number for one and a label for
// another.
Value command_line_value(const Key& key, const std::string& text, bool swept,
                         const std::string& option) {
  const std::optional<Value> toml = parse_toml_value(text, option);
  if (toml && (swept || text.find_first_of("[{\"'") == 0)) return *toml;
  if (key.kind == Kind::path || key.kind == Kind::step_values || key.kind == Kind::text || swept)
    return text;
  if (key.kind == Kind::choices && text.starts_with('[') && text.ends_with(']')) {
    // [a,b] is what is left of ["a","b"] once the shell has had it.
    return to_value(split_csv_row(text.substr(1, text.size() - 2)));
  }
  const bool is_flag = text == "true" || text == "false";
  if (key.kind == Kind::labels || key.kind == Kind::labels_or_none || key.kind == Kind::choices ||
      (key.kind == Kind::flag_or_labels && !is_flag)) {
    return to_value(split_csv_row(text));
  }
  if (toml) return *toml;
  const std::optional<double> number = files::parse_number(text);
  return number ? Value(*number) : Value(text);
}

}  // namespace

Change change_from_text(std::string name, const std::string& text, const std::string& option) {
  std::erase(name, '"');
  const bool swept = name.starts_with(sweep_prefix);
  const Key key = find_key(name.substr(swept ? sweep_prefix.size() : 0), {option});
  return {name, text.empty() ? Value() : command_line_value(key, text, swept, option), option};
}

}  // namespace transnn::program
