#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "settings/functions.hpp"
#include "settings/keys.hpp"
#include "support/words.hpp"
#include "text/numbers.hpp"
#include "transnn/error.hpp"

namespace transnn::program {
namespace {

// A value, or a part of one, with the name that messages give it.
struct Given {
  const Key& key;
  const Origin& origin;
  const std::string& row;
  std::string name;
  const Value& value;

  const std::string* text() const { return value.as<std::string>(); }
  const Value::List* list() const { return value.as<Value::List>(); }
  bool is_flag() const { return value.as<bool>() != nullptr; }

  Given part(std::string_view description, const Value& inner) const {
    return {key, origin, row, fmt::format("{} of {}", description, name), inner};
  }

  [[noreturn]] void refuse(std::string_view remedy) const {
    std::string shown = toml_text(value);
    if (shown.size() > 100) shown = shown.substr(0, 90) + "...";
    origin.refuse(row, fmt::format("{} is {}; {}", name, shown, remedy));
  }
};

bool has_decimal_comma(const Value& value) {
  const auto* text = value.as<std::string>();
  return text != nullptr && text->find_first_not_of("0123456789,") == text->npos &&
         text->find(',') != text->npos;
}

std::string limits_text(const Key& key) {
  const auto shown = [&](double limit) {
    return key.kind == Kind::whole || key.kind == Kind::wholes || key.kind == Kind::span
               ? grouped(static_cast<std::uint64_t>(limit))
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
  if (!given.value.number()) given.refuse("it must be a number, without quotes");
  const double number = given.value.number().value_or(0);
  const Limits& limits = given.key.limits;
  const bool inside = limits.strict ? number > limits.least && number < limits.most
                                    : number >= limits.least && number <= limits.most;
  if (!inside || !std::isfinite(number)) given.refuse(limits_text(given.key));
  return number + 0.0;  // Not -0.
}

Value checked_whole(const Given& given) {
  if (given.key.name == "sampling.trajectories" && given.value == 0) {
    given.refuse("it must be at least 1; transnn bounds gives the bounds with no sampling");
  }
  const double number = checked_number(given);
  if (given.value.as<std::int64_t>() != nullptr) return given.value;
  if (number != std::floor(number)) given.refuse("it must be a whole number");
  if (std::abs(number) >= 0x1p53) given.refuse("write it out in digits, as a number below 2^63");
  return static_cast<std::int64_t>(number);
}

Value checked_span(const Given& given) {
  if (given.text() == nullptr || has_decimal_comma(given.value)) {
    return given.key.kind == Kind::span ? checked_whole(given) : Value(checked_number(given));
  }
  const std::optional<double> seconds = parse_span(*given.text());
  if (!seconds) {
    given.refuse(
        R"(write a number of steps without quotes, or a span such as "2.5 days" in s, min, )"
        "h, days or weeks");
  }
  const bool may_be_zero = given.key.limits.least <= 0 && !given.key.limits.strict;
  if (may_be_zero ? *seconds < 0 : *seconds <= 0) {
    given.refuse(may_be_zero ? "it must be at least 0" : "it must be above 0");
  }
  return given.value;
}

Value checked_chance(const Given& given) {
  if (given.text() == nullptr || has_decimal_comma(given.value)) return checked_number(given);
  const std::optional<TimedChance> timed = parse_timed_chance(*given.text());
  if (!timed)
    given.refuse(
        R"(write a number without quotes, or text such as "0.2 per day" or "0.2 per 30 days")");
  if (!(timed->probability >= 0 && timed->probability <= 1)) {
    given.refuse("it is a chance, not a rate, so it must lie between 0 and 1");
  }
  return given.value;
}

Value checked_choice(const Given& given) {
  const std::vector<std::string>& choices = given.key.choices;
  const std::string text = given.text() != nullptr ? *given.text() : "";
  const auto fits = [&](const std::string& choice) { return fits_name(text, choice); };
  if (std::ranges::any_of(choices, fits)) return text;
  const std::string advice = suggestion(text, choices);
  given.refuse(advice.ends_with('?') ? advice + " The choices are " + listed(choices, "and")
                                     : advice);
}

Value checked_path(const Given& given) {
  if (given.text() == nullptr || given.text()->empty() ||
      given.text()->find('\0') != std::string::npos) {
    given.refuse("it must be a file's name, in quotes");
  }
  // Only "." is dropped: "link/.." need not be the folder that holds the link.
  std::filesystem::path whole;
  std::error_code unreadable;
  for (const auto& part : std::filesystem::absolute(given.origin.folder / *given.text())) {
    if (part == ".." && !std::filesystem::is_symlink(whole, unreadable)) {
      whole = whole.parent_path();
    } else if (part != ".") {
      whole /= part;
    }
  }
  return whole.string();
}

Value checked_label(const Given& given) {
  if (given.value.as<std::int64_t>() != nullptr) return toml_text(given.value);
  if (given.text() == nullptr) given.refuse("a node's label is text, so put it in quotes");
  return given.value;
}

Value checked_link(const Given& given) {
  const Value::List* cells = given.list();
  if (cells == nullptr || cells->size() < 2 || cells->size() > 5) {
    given.refuse("write [source, target], and then any of a weight, a time and an end, in order");
  }
  Value::List link;
  for (const char* role : {"the source", "the target", "the weight", "the time", "the end"}) {
    if (link.size() == cells->size()) break;
    const Given cell = given.part(role, (*cells)[link.size()]);
    link.push_back(link.size() < 2 ? checked_label(cell) : Value(checked_number(cell)));
  }
  return link;
}

// One entry may stand for a list of one.
Value checked_time(const Given& given) {
  if (given.text() == nullptr || has_decimal_comma(given.value)) return checked_number(given);
  if (given.text()->empty()) given.refuse("it must be a number");
  return given.value;
}

Value checked_list(const Given& given, Value (*check)(const Given&)) {
  if (given.list() == nullptr) return Value::List{check(given)};
  if (given.list()->empty() && given.key.kind != Kind::labels_or_none) {
    given.refuse("it needs at least one entry");
  }
  Value::List list;
  for (const Value& entry : *given.list()) {
    list.push_back(check(given.part(fmt::format("entry {}", list.size() + 1), entry)));
  }
  return list;
}

// Such as "0.2 per month", which is neither a chance nor meant as a file.
bool has_unknown_time(const std::string* text) {
  return text != nullptr && text->find(" per ") != std::string::npos &&
         files::parse_number(text->substr(0, text->find(" per "))) &&
         text->find('.', text->find(" per ")) == std::string::npos;
}

Value checked_node_values(const Given& given) {
  if (given.key.per_step && has_unknown_time(given.text())) return checked_chance(given);
  if (given.key.names_file(given.value) && !has_decimal_comma(given.value)) {
    return checked_path(given);
  }
  if (std::count(given.key.choices.begin(), given.key.choices.end(), given.value) > 0) {
    return given.value;
  }
  if (given.list() != nullptr || given.is_flag()) {
    given.refuse(
        given.key.kind == Kind::layer_values
            ? R"(it must be a number, or { by = "layer", values = { home = 0.1 } })"
            : "it must be a number, a table by label such as { a = 0.1 }, one by attribute "
              R"(such as { by = "role", values = { NUR = 0.1 } }, or a file's name)");
  }
  return given.key.per_step ? checked_chance(given) : Value(checked_number(given));
}

// An attribute's value is text, but may be written as the number or the flag that it spells.
Value checked_attribute_value(const Given& given) {
  if (given.value.number() || given.is_flag()) return toml_text(given.value);
  if (given.text() == nullptr) given.refuse("it must be an attribute's value, or a list of them");
  return given.value;
}

Value checked_step_factors(const Given& given) {
  if (given.text() != nullptr && !has_decimal_comma(given.value)) return checked_path(given);
  if (given.list() == nullptr) return checked_number(given);
  return checked_list(given, [](const Given& factor) { return Value(checked_number(factor)); });
}

Value checked_row(const Given& given) {
  if (given.list() == nullptr) given.refuse("it must be a list of numbers");
  Value::List row;
  for (const Value& cell : *given.list()) {
    const std::optional<double> number =
        cell.as<bool>() != nullptr ? std::optional<double>(cell == true) : cell.number();
    if (!number) given.refuse("it must be a list of numbers");
    row.emplace_back(*number);
  }
  return row;
}

Value checked_step_values(const Given& given) {
  if (given.row == "control.own" && names_function(given.value)) return given.value;
  if (given.list() != nullptr) return checked_list(given, checked_row);
  if (given.value.as<Value::Entries>() == nullptr) return checked_path(given);
  Value::Entries table = *given.value.as<Value::Entries>();
  for (auto& [label, column] : table) column = checked_row(given.part(toml_text(label), column));
  return table;
}

Value checked_cells(const Given& given) {
  const auto is_cell = [](const Value& cell) {
    return !cell.is_null() && cell.as<Value::List>() == nullptr &&
           cell.as<Value::Entries>() == nullptr;
  };
  if (given.list() == nullptr || !std::ranges::all_of(*given.list(), is_cell)) {
    given.refuse("it must be a row such as [step, count] or [step, node, result]");
  }
  return given.value;
}

Value checked(const Given& given);

// In a section, { "model.steps" = 5 } is { model = { steps = 5 } }, as it is under a heading.
Value::Entries nested(const Key& section, const Value::Entries& table) {
  Value::Entries result;
  for (const auto& [name, value] : table) {
    const std::string outer = name.substr(0, name.find('.'));
    const Key* part = section.part(outer);
    if (part == nullptr || part->name == any_name || !part->is_section) {
      result.push_back({name, value});
      continue;
    }
    const Value inner =
        outer == name ? value : Value::Entries{{name.substr(outer.size() + 1), value}};
    Value* known = find_named(result, outer);
    if (known == nullptr || !known->as<Value::Entries>() || !inner.as<Value::Entries>()) {
      result.push_back({outer, inner});
      continue;
    }
    Value::Entries joined = *known->as<Value::Entries>();
    std::ranges::copy(*inner.as<Value::Entries>(), std::back_inserter(joined));
    *known = std::move(joined);
  }
  return result;
}

Value checked_table(const Given& given, Value::Entries table) {
  if (given.key.is_section) table = nested(given.key, table);
  for (auto& [name, value] : table) {
    // A node may have the label "by".
    const Key* part = given.key.part(name == "by" && value.number() ? any_name : name);
    if (part == nullptr) {
      given.refuse(
          fmt::format("it cannot have {}; {}", toml_text(name), part_suggestion(given.key, name)));
    }
    value = checked({*part, given.origin, given.row, given.name + "." + name, value});
  }
  return table;
}

Value checked(const Given& given) {
  const Value& value = given.value;
  if (given.key.is_removable && (value.is_null() || value == false)) return false;
  if (const auto* table = value.as<Value::Entries>();
      table != nullptr && !given.key.parts.empty()) {
    return checked_table(given, *table);
  }
  switch (given.key.kind) {
    case Kind::flag:
      if (!given.is_flag()) given.refuse("it must be true or false, without quotes");
      return value;
    case Kind::flag_or_auto:
      if (!given.is_flag() && value != "auto") given.refuse("use true, false or \"auto\"");
      return value;
    case Kind::flag_or_whole:
      if (given.is_flag()) return value;
      if (!value.number()) given.refuse("it must be true, false or a number, without quotes");
      return checked_whole(given);
    case Kind::number:
      return checked_number(given);
    case Kind::whole:
      return checked_whole(given);
    case Kind::wholes:
      return checked_list(given, checked_whole);
    case Kind::span:
    case Kind::real_span:
      // A period, which is the span that has parts, may be a list of probabilities.
      if (given.list() != nullptr && !given.key.parts.empty()) return checked_row(given);
      return checked_span(given);
    case Kind::chance:
      return checked_chance(given);
    case Kind::choice:
      return checked_choice(given);
    case Kind::choices:
      return checked_list(given, checked_choice);
    case Kind::text:
      if (given.text() == nullptr) given.refuse("it must be text, in quotes");
      return value;
    case Kind::path:
      return checked_path(given);
    case Kind::flag_or_labels:
      return given.is_flag() ? value : checked_list(given, checked_label);
    case Kind::labels:
    case Kind::labels_or_none:
      return checked_list(given, checked_label);
    case Kind::links:
      return checked_list(given, checked_link);
    case Kind::range:
      if (given.list() == nullptr || given.list()->size() != 2)
        given.refuse("write it as [low, high]");
      if (!given.key.parts.empty()) return checked_list(given, checked_time);
      return checked_list(given, [](const Given& end) { return Value(checked_number(end)); });
    case Kind::time:
      return checked_time(given);
    case Kind::node_values:
    case Kind::layer_values:
      return checked_node_values(given);
    case Kind::node_set:
      return given.text() != nullptr ? checked_path(given) : checked_list(given, checked_label);
    case Kind::order:
      if (given.key.names_file(value)) return checked_path(given);
      return given.text() != nullptr ? value : checked_list(given, checked_label);
    case Kind::trigger:
      if (!names_function(value)) given.refuse(R"(write { step = 10 } or { enters = "I" }, say)");
      return value;
    case Kind::attribute_values:
      return checked_list(given, checked_attribute_value);
    case Kind::step_factors:
      return checked_step_factors(given);
    case Kind::step_values:
      return checked_step_values(given);
    case Kind::rows:
      return given.list() != nullptr ? checked_list(given, checked_cells) : checked_path(given);
    case Kind::mixing:
    case Kind::table:
      break;
  }
  given.refuse("it must be a table");
}

}  // namespace

Value checked_value(const Key& key, const Value& value, const Origin& origin) {
  return checked({key, origin, key.row, key.name, value});
}

}  // namespace transnn::program
