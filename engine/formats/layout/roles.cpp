#include "formats/layout/roles.hpp"

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "transnn/error.hpp"

namespace transnn::files {

std::vector<std::size_t> columns_with(const Roles& roles, Role role) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < roles.size(); ++column) {
    if (roles[column] == role) columns.push_back(column);
  }
  return columns;
}

std::string describe_roles(const Roles& roles) {
  std::vector<std::string> names;
  for (const Role role : roles) names.push_back(role_name(role));
  return "[" + excerpts(names, names.size()) + "]";
}

Roles roles_from_options(const ReadOptions& options) {
  if (!options.weight_column.empty()) {
    throw InputError("network.columns and network.weight_column are both set; remove one");
  }
  const std::vector<std::string> known(column_roles.begin(), column_roles.end());
  Roles roles;
  for (const std::string& name : options.columns) {
    const auto found = std::find(known.begin(), known.end(), lower(name));
    if (found == known.end()) {
      throw InputError(fmt::format("network.columns has {}; each must be one of {}{}",
                                   excerpt(name), excerpts(known, known.size()),
                                   suggestion(lower(name), known)));
    }
    roles.push_back(static_cast<Role>(found - known.begin()));
  }
  const auto count = [&roles](Role role) { return std::ranges::count(roles, role); };
  for (const Role role :
       {Role::weight, Role::time, Role::direction, Role::end, Role::duration, Role::tie,
        Role::event, Role::day, Role::hour, Role::month, Role::year, Role::intervals}) {
    if (count(role) <= (role == Role::time || role == Role::end ? 2 : 1)) continue;
    throw InputError(fmt::format("network.columns has {} too often", excerpt(role_name(role))));
  }
  if (count(Role::source) == 0 || count(Role::target) + count(Role::alter) == 0) {
    throw InputError(R"(network.columns must have a "source" and a "target")");
  }
  if (count(Role::target) > 0 && count(Role::target) != count(Role::source)) {
    throw InputError(R"(network.columns must have "source" and "target" equally often, since )"
                     R"(several name one node; "alter" makes each column a link of its own)");
  }
  const bool timed = count(Role::time) + count(Role::day) > 0;
  if (std::min<std::ptrdiff_t>(count(Role::end), 1) + count(Role::duration) + count(Role::event) >
      (timed ? 1 : 0)) {
    throw InputError(
        R"(network.columns may have one of "end", "duration" and "event", and needs a "time" for it)");
  }
  if (count(Role::hour) > count(Role::day) || (count(Role::day) > 0 && count(Role::time) > 0)) {
    throw InputError(
        R"(in network.columns, "day" takes the place of "time", and "hour" needs a "day")");
  }
  if (count(Role::month) != count(Role::year) || count(Role::year) > count(Role::day)) {
    throw InputError(R"(in network.columns, "year" and "month" need each other and a "day")");
  }
  if (timed && count(Role::intervals) > 0) {
    throw InputError(R"(in network.columns, "intervals" takes the place of "time"; remove one)");
  }
  return roles;
}

std::optional<Way> parse_way(std::string_view word) {
  const std::string plain = lower(word);
  if (plain == "directed") return Way::one;
  return is_one_of(plain, {"undirected", "mutual"}) ? std::optional(Way::both) : std::nullopt;
}

std::optional<bool> parse_event(std::string_view word) {
  const std::string plain = lower(word.substr(word.starts_with('\'') ? 1 : 0));
  if (is_one_of(plain, {"+", "+1", "1", "up", "on", "add", "start", "connect"})) return true;
  if (is_one_of(plain, {"-", "-1", "0", "down", "off", "remove", "delete", "end", "disconnect"})) {
    return false;
  }
  return std::nullopt;
}

std::optional<std::size_t> choose_weight(std::span<const std::string> names,
                                         const ReadOptions& options, std::string_view name) {
  const std::string& wanted = options.weight_column;
  if (wanted.empty()) return find_weight(names);
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (lower(names[column]) == lower(wanted)) return column;
  }
  if (wanted == "-") return std::nullopt;
  std::vector<std::string> known(names.begin(), names.end());
  std::erase(known, "");
  refuse(name, 0,
         fmt::format("network.weight_column is {}, but the links have {}{}", excerpt(wanted),
                     known.empty() ? "no named values" : "only " + excerpts(known),
                     suggestion(wanted, known)));
}

Roles attribute_roles(std::span<const std::string> names, NetworkBuilder& builder) {
  Roles roles(names.size(), Role::skipped);
  const auto start =
      find_name(names, {"start", "starttime", "begin", "onset", "time", "timestamp", "t"});
  const auto end = find_name(names, {"end", "endtime", "stop", "terminus"});
  if (start) roles[*start] = Role::time;
  if (start && end) roles[*end] = Role::end;
  if (const auto weight = choose_weight(names, builder.options(), builder.name())) {
    roles[*weight] = Role::weight;
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    builder.reading().columns.push_back({names[i], role_name(roles[i])});
  }
  return roles;
}

}  // namespace transnn::files
