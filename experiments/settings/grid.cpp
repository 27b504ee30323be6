#include "settings/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "settings/settings.hpp"
#include "support/convert.hpp"
#include "support/words.hpp"
#include "text/numbers.hpp"

namespace transnn::program {
namespace {

// Rounds to 12 digits, so that a range holds the 0.03 that one would type, not
// 0.030000000000000002.
double tidy_number(double number) {
  return files::parse_number(fmt::format("{:.12g}", number)).value_or(number);
}

Value::List range_values(const Key& key, const Value& range, const Origin& origin,
                         std::string& scale) {
  const auto refusal = [&](std::string_view remedy) {
    return InputError(
        Refusal{origin.where, key.row,
                fmt::format("the sweep of {} is {}; {}", key.name, toml_text(range), remedy)});
  };
  const std::vector<std::string> parts = {"from", "to", "count", "scale"};
  if (range.as<Value::Entries>() == nullptr) {
    throw refusal("give a list, or { from = 0.1, to = 0.5, count = 5 }");
  }
  for (const auto& [name, value] : *range.as<Value::Entries>()) {
    if (std::find(parts.begin(), parts.end(), name) != parts.end()) continue;
    throw refusal(fmt::format("a range has no {}; {}", name, suggestion(name, parts)));
  }
  const std::optional<Quantity> first = quantity_of(range["from"]);
  const std::optional<Quantity> last = quantity_of(range["to"]);
  if (!first || !last || !range["count"].number()) {
    throw refusal("a range needs the numbers from, to and count");
  }
  if (!first->is_like(*last)) {
    throw refusal("its ends must both be numbers, spans, or chances for the same time");
  }
  for (const char* end : {"from", "to"}) checked_value(key, range[end], origin);
  const double from = first->number;
  const double to = last->number;
  const auto count = from_value<double>(range["count"]);
  if (count != std::floor(count) || count < (from == to ? 1 : 2) || count > max_points) {
    throw refusal("count must be a whole number from 2 to " + grouped(max_points));
  }
  if (!range["scale"].is_null() && range["scale"] != "linear" && range["scale"] != "log") {
    throw refusal("scale is linear or log");
  }
  scale = range["scale"] == "log" ? "log" : "linear";
  if (scale == "log" && !(from > 0 && to > 0)) throw refusal("a log range must stay above 0");

  const bool is_whole = !first->is_text && (key.kind == Kind::whole || key.kind == Kind::span);
  Value::List values{first->with(from)};
  for (std::size_t index = 1; static_cast<double>(index) < count; ++index) {
    const double along = static_cast<double>(index) / (count - 1);
    const double value = scale == "log" ? std::pow(from, 1 - along) * std::pow(to, along)
                                        : from * (1 - along) + to * along;
    const double rounded = is_whole ? std::round(value) : tidy_number(value);
    values.push_back(first->with(along == 1 ? to : rounded));
    if (values.back() == values[index - 1]) throw refusal("its values repeat, so lower count");
  }
  return values;
}

// Where generators are swept, a key that only some of them take is left out for the others.
void drop_other_generators_keys(const Axis& swept, NetworkKeys& network) {
  std::vector<std::string_view> own;
  std::vector<std::string_view> others;
  for (const Generator& generator : generators()) {
    if (std::count(swept.values.begin(), swept.values.end(), generator.name) == 0) continue;
    for (const GeneratorKey& key : generator.keys) {
      (generator.name == network.generator ? own : others).push_back(key.name);
    }
  }
  for (const std::string_view key : others) {
    if (std::count(own.begin(), own.end(), key) == 0) network.parameters.erase(std::string(key));
  }
}

// Likewise where processes are swept.
void drop_keys_out_of_scope(Experiment& point) {
  for (const Key& key : keys()) {
    if (!in_scope(point, key.scope)) remove_key(point, key);
  }
}

}  // namespace

Value Quantity::with(double other) const {
  if (!is_text) return other;
  return per.empty() ? span_text(other) : fmt::format("{} {}", other, per);
}

std::optional<Quantity> quantity_of(const Value& value) {
  if (const std::optional<double> number = value.number()) return Quantity{*number};
  const auto* text = value.as<std::string>();
  if (text == nullptr) return std::nullopt;
  if (const std::optional<double> seconds = parse_span(*text)) return Quantity{*seconds, true};
  const std::optional<TimedChance> chance = parse_timed_chance(*text);
  if (!chance) return std::nullopt;
  const std::string time = span_text(chance->seconds);
  return Quantity{chance->probability, true, "per " + time.substr(time.starts_with("1 ") ? 2 : 0)};
}

Axis make_axis(const Key& key, const Value& value, const Origin& origin) {
  if (key.name == "output.points") {
    origin.refuse(key.name, "output.points holds for the whole sweep",
                  {advice("give it one value")});
  }
  Axis axis{.key = key.name};
  const auto* list = value.as<Value::List>();
  if (list != nullptr ? list->empty() : !key.takes_range()) {
    origin.refuse(key.row, fmt::format("the sweep of {} is {}", key.name, toml_text(value)),
                  {advice("give a list of at least one value")});
  }
  for (const Value& given :
       list != nullptr ? *list : range_values(key, value, origin, axis.scale)) {
    axis.values.push_back(checked_value(key, given, origin));
    axis.shown.push_back(given.as<std::string>() != nullptr ? given : axis.values.back());
  }
  return axis;
}

std::size_t count_points(const Experiment& experiment) {
  double points = 1;
  std::string product;
  for (const Axis& axis : experiment.sweep) {
    points *= static_cast<double>(axis.values.size());
    product += (product.empty() ? "" : " x ") + std::to_string(axis.values.size());
  }
  if (points <= max_points) return static_cast<std::size_t>(points);
  const std::string& last = experiment.sweep.back().key;
  origin_of(experiment, last)
      .refuse(last,
              fmt::format("the sweep has {} = {} points, and the limit is {}", product, points,
                          grouped(max_points)),
              {advice("use fewer values"), advice("make several sweeps")});
}

std::vector<std::size_t> point_positions(std::span<const Axis> axes, std::size_t point) {
  std::vector<std::size_t> positions(axes.size());
  for (std::size_t axis = positions.size(); axis-- > 0;) {
    positions[axis] = point % axes[axis].shown.size();
    point /= axes[axis].shown.size();
  }
  return positions;
}

Experiment point_experiment(const Experiment& shared, std::span<const Axis> axes,
                            std::size_t point) {
  Experiment single = shared;
  single.name = fmt::format("{}, point {}", shared.name, point + 1);
  single.description = point_text(axes, point);
  single.command = "transnn run experiment.toml";
  remove_key(single, find_key("output.points"));
  const std::vector<std::size_t> positions = point_positions(axes, point);
  for (std::size_t index = 0; index < axes.size(); ++index) {
    find_key(axes[index].key).set(single, axes[index].values[positions[index]]);
  }
  for (const Axis& axis : axes) {
    if (axis.key == "network.generator") drop_other_generators_keys(axis, single.network);
    if (axis.key == "model.process") drop_keys_out_of_scope(single);
  }
  return single;
}

std::string point_text(std::span<const Axis> axes, std::size_t point) {
  const std::vector<std::size_t> positions = point_positions(axes, point);
  std::string text;
  for (std::size_t index = 0; index < axes.size(); ++index) {
    text += fmt::format("{}{} = {}", index == 0 ? "" : ", ", axes[index].key,
                        toml_text(axes[index].shown[positions[index]]));
  }
  return text;
}

}  // namespace transnn::program
