#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "settings/keys.hpp"
#include "settings/toml.hpp"
#include "support/words.hpp"
#include "transnn/error.hpp"

namespace transnn::program {
namespace {

// A value, or a part of one, with the name that messages give it.
struct Given {
  const Key& key;
  const Origin& origin;
  std::string name;
  const Json& value;

  Given part(std::string_view description, const Json& inner) const {
    return {key, origin, fmt::format("{} of {}", description, name), inner};
  }

  [[noreturn]] void refuse(std::string_view remedy) const {
    std::string shown = toml_value(value);
    if (shown.size() > 100) shown = shown.substr(0, 90) + "...";
    throw InputError(fmt::format("{}: {} is {}; {}", origin.where, name, shown, remedy));
  }
};

bool has_decimal_comma(const Json& value) {
  if (!value.is_string()) return false;
  const auto& text = value.get_ref<const std::string&>();
  return text.find_first_not_of("0123456789,") == text.npos && text.find(',') != text.npos;
}

std::string limits_text(const Key& key) {
  const auto shown = [&](double limit) {
    return key.kind == Kind::whole ? grouped(static_cast<std::uint64_t>(limit))
                                   : fmt::format("{}", limit);
  };
  const Limits& limits = key.limits;
  if (std::isinf(limits.least)) return "it must be a finite number";
  if (std::isinf(limits.most)) {
    return fmt::format("it must be {} {}", limits.strict ? "above" : "at least",
                       shown(limits.least));
  }
  return fmt::format("it must lie {}between {} and {}", limits.strict ? "strictly " : "",
                     shown(limits.least), shown(limits.most));
}

double checked_number(const Given& given) {
  if (has_decimal_comma(given.value)) {
    given.refuse("write numbers without commas, and with a point for decimals, as 0.25 or 100000");
  }
  if (!given.value.is_number()) given.refuse("it must be a number, without quotes");
  const double number = given.value;
  const Limits& limits = given.key.limits;
  const bool inside = limits.strict ? number > limits.least && number < limits.most
                                    : number >= limits.least && number <= limits.most;
  if (!inside || !std::isfinite(number)) given.refuse(limits_text(given.key));
  return number + 0.0;  // Not -0.
}

Json checked_whole(const Given& given) {
  const double number = checked_number(given);
  if (given.value.is_number_integer()) return given.value;
  if (number != std::floor(number)) given.refuse("it must be a whole number");
  if (std::abs(number) >= 0x1p53) given.refuse("write it out in digits, as a number below 2^63");
  return static_cast<std::int64_t>(number);
}

Json checked_choice(const Given& given) {
  const std::vector<std::string>& choices = given.key.choices;
  const std::string text = given.value.is_string() ? given.value.get<std::string>() : "";
  if (std::find(choices.begin(), choices.end(), text) != choices.end()) return text;
  const std::string advice = suggestion(text, choices);
  given.refuse(advice.ends_with('?') ? advice + " The choices are " + listed(choices, "and")
                                     : advice);
}

Json checked_path(const Given& given) {
  if (!given.value.is_string() || given.value.get<std::string>().empty()) {
    given.refuse("it must be a file's name, in quotes");
  }
  // Only "." is dropped: "link/.." need not be the folder that holds the link.
  std::filesystem::path whole;
  for (const auto& part :
       std::filesystem::absolute(given.origin.folder / given.value.get<std::string>())) {
    if (part == ".." && !std::filesystem::is_symlink(whole)) {
      whole = whole.parent_path();
    } else if (part != ".") {
      whole /= part;
    }
  }
  return whole.string();
}

Json checked_label(const Given& given) {
  if (given.value.is_number_integer()) return given.value.dump();
  if (!given.value.is_string()) given.refuse("a node's label is text, so put it in quotes");
  return given.value;
}

Json checked_link(const Given& given) {
  const Json& cells = given.value;
  if (!cells.is_array() || cells.size() < 2 || cells.size() > 4) {
    given.refuse("write [source, target], [source, target, weight] or those and a time");
  }
  Json link = Json::array();
  for (const char* role : {"the source", "the target", "the weight", "the time"}) {
    if (link.size() == cells.size()) break;
    const Given cell = given.part(role, cells[link.size()]);
    link.push_back(link.size() < 2 ? checked_label(cell) : Json(checked_number(cell)));
  }
  return link;
}

// One entry may stand for a list of one.
Json checked_list(const Given& given, Json (*check)(const Given&)) {
  if (!given.value.is_array()) return Json::array({check(given)});
  if (given.value.empty()) given.refuse("it needs at least one entry");
  Json list = Json::array();
  for (const Json& entry : given.value) {
    list.push_back(check(given.part(fmt::format("entry {}", list.size() + 1), entry)));
  }
  return list;
}

Json checked_node_values(const Given& given) {
  if (given.value.is_string() && !has_decimal_comma(given.value)) return checked_path(given);
  if (given.value.is_array() || given.value.is_boolean()) {
    given.refuse("it must be a number, a table by label such as { a = 0.1 }, or a file's name");
  }
  if (!given.value.is_object()) return checked_number(given);
  Json table = given.value;
  for (const auto& entry : table.items()) {
    entry.value() = checked_number(given.part("node \"" + entry.key() + "\"", entry.value()));
  }
  return table;
}

}  // namespace

Json checked_value(const Key& key, const Json& value, const Origin& origin) {
  const Given given{key, origin, key.name, value};
  switch (key.kind) {
    case Kind::flag:
      if (!value.is_boolean()) given.refuse("it must be true or false, without quotes");
      return value;
    case Kind::flag_or_auto:
      if (!value.is_boolean() && value != "auto") given.refuse("use true, false or \"auto\"");
      return value;
    case Kind::number:
      return checked_number(given);
    case Kind::whole:
      return checked_whole(given);
    case Kind::choice:
      return checked_choice(given);
    case Kind::choices:
      return checked_list(given, checked_choice);
    case Kind::text:
      if (!value.is_string()) given.refuse("it must be text, in quotes");
      return value;
    case Kind::path:
      return checked_path(given);
    case Kind::labels:
      return checked_list(given, checked_label);
    case Kind::links:
      return checked_list(given, checked_link);
    case Kind::range:
      if (!value.is_array() || value.size() != 2) given.refuse("write it as [low, high]");
      return checked_list(given, [](const Given& end) { return Json(checked_number(end)); });
    case Kind::node_values:
      break;
  }
  return checked_node_values(given);
}

}  // namespace transnn::program
