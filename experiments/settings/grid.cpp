#include "settings/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "settings/toml.hpp"
#include "support/words.hpp"
#include "transnn/generators.hpp"

namespace transnn::program {
namespace {

// Rounds to 12 digits, so that a range holds the 0.03 that one would type, not
// 0.030000000000000002.
double tidy_number(double number) { return std::stod(fmt::format("{:.12g}", number)); }

Json range_values(const Key& key, const Json& range, const Origin& origin, std::string& scale) {
  const auto refusal = [&](std::string_view remedy) {
    return InputError(fmt::format("{}: the sweep of {} is {}; {}", origin.where, key.name,
                                  toml_value(range), remedy));
  };
  const std::vector<std::string> parts = {"from", "to", "count", "scale"};
  if (!range.is_object()) throw refusal("give a list, or { from = 0.1, to = 0.5, count = 5 }");
  for (const auto& part : range.items()) {
    if (std::find(parts.begin(), parts.end(), part.key()) != parts.end()) continue;
    throw refusal(fmt::format("a range has no {}; {}", part.key(), suggestion(part.key(), parts)));
  }
  const auto is_number = [&](const char* part) { return range.value(part, Json()).is_number(); };
  if (!is_number("from") || !is_number("to") || !is_number("count")) {
    throw refusal("a range needs the numbers from, to and count");
  }
  const double from = checked_value(key, range["from"], origin);
  const double to = checked_value(key, range["to"], origin);
  const double count = range["count"];
  if (count != std::floor(count) || count < (from == to ? 1 : 2) || count > max_points) {
    throw refusal("count must be a whole number from 2 to " + grouped(max_points));
  }
  const Json given_scale = range.value("scale", Json("linear"));
  if (given_scale != "linear" && given_scale != "log") throw refusal("scale is linear or log");
  scale = given_scale;
  if (scale == "log" && !(from > 0 && to > 0)) throw refusal("a log range must stay above 0");

  Json values = Json::array({from});
  for (std::size_t index = 1; static_cast<double>(index) < count; ++index) {
    const double along = static_cast<double>(index) / (count - 1);
    const double value = scale == "log" ? std::pow(from, 1 - along) * std::pow(to, along)
                                        : from * (1 - along) + to * along;
    const double rounded = key.kind == Kind::whole ? std::round(value) : tidy_number(value);
    values.push_back(along == 1 ? to : rounded);
    if (values.back() == values[index - 1]) throw refusal("its values repeat, so lower count");
  }
  return values;
}

// Where generators are swept, a key that only some of them take is left out for the others.
void drop_other_generators_keys(const Axis& swept, Settings& point) {
  std::vector<std::string_view> own;
  std::vector<std::string_view> others;
  for (const Generator& generator : generators()) {
    const Json name = generator.name;
    if (std::find(swept.values.begin(), swept.values.end(), name) == swept.values.end()) continue;
    for (const GeneratorKey& key : generator.keys) {
      (name == point["network.generator"] ? own : others).push_back(key.name);
    }
  }
  for (const std::string_view key : others) {
    if (std::find(own.begin(), own.end(), key) != own.end()) continue;
    point.values.erase(fmt::format("network.{}", key));
  }
}

}  // namespace

Axis make_axis(const Key& key, const Json& value, const Origin& origin) {
  if (key.name == "output.points") {
    throw InputError(origin.where + ": output.points holds for the whole sweep; give it one value");
  }
  Axis axis{.key = key.name, .scale = "list", .where = origin.where};
  const bool numeric =
      key.kind == Kind::number || key.kind == Kind::whole || key.kind == Kind::node_values;
  if (value.is_array() ? value.empty() : !numeric) {
    throw InputError(fmt::format("{}: the sweep of {} is {}; give a list of at least one value",
                                 origin.where, key.name, toml_value(value)));
  }
  for (const Json& given :
       value.is_array() ? value : range_values(key, value, origin, axis.scale)) {
    axis.values.push_back(checked_value(key, given, origin));
    axis.shown.push_back(given.is_string() ? given : axis.values.back());
  }
  return axis;
}

std::size_t count_points(const Settings& settings) {
  double points = 1;
  std::vector<std::size_t> sizes;
  for (const Axis& axis : settings.sweep) {
    sizes.push_back(axis.values.size());
    points *= static_cast<double>(sizes.back());
  }
  if (points <= max_points) return static_cast<std::size_t>(points);
  throw InputError(fmt::format(
      "{}: the sweep has {} = {} points, and the limit is {}; use fewer values, or several sweeps",
      settings.sweep.back().where, fmt::join(sizes, " x "), points, grouped(max_points)));
}

std::vector<std::size_t> point_positions(const Settings& settings, std::size_t point) {
  std::vector<std::size_t> positions(settings.sweep.size());
  for (std::size_t axis = positions.size(); axis-- > 0;) {
    positions[axis] = point % settings.sweep[axis].values.size();
    point /= settings.sweep[axis].values.size();
  }
  return positions;
}

Settings point_settings(const Settings& settings, std::size_t point) {
  Settings single{.name = fmt::format("{}, point {}", settings.name, point + 1),
                  .description = point_text(settings, point),
                  .command = "transnn run experiment.toml",
                  .values = settings.values};
  const std::vector<std::size_t> positions = point_positions(settings, point);
  for (std::size_t index = 0; index < positions.size(); ++index) {
    const Axis& axis = settings.sweep[index];
    single.values[axis.key] = {axis.values[positions[index]], axis.where};
  }
  single.values.erase("output.points");
  if (const Axis* swept = settings.axis("network.generator")) {
    drop_other_generators_keys(*swept, single);
  }
  return single;
}

std::string point_text(const Settings& settings, std::size_t point) {
  const std::vector<std::size_t> positions = point_positions(settings, point);
  std::vector<std::string> parts;
  for (std::size_t index = 0; index < positions.size(); ++index) {
    const Axis& axis = settings.sweep[index];
    parts.push_back(axis.key + " = " + toml_value(axis.shown[positions[index]]));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace transnn::program
