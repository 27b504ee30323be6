#include "formats/layout/roles.hpp"

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"

namespace transnn::files {
namespace {

[[noreturn]] void refuse_columns(std::string_view problem) {
  throw InputError(
      Refusal{.key = "network.columns", .problem = fmt::format("network.columns {}", problem)});
}

Role parse_role(std::string_view name) {
  const auto* const found = std::ranges::find(column_roles, lower(name));
  if (found != column_roles.end()) return static_cast<Role>(found - column_roles.begin());
  if (describes_end(name)) return Role::skipped;
  std::vector<std::string> known(column_roles.begin(), column_roles.end());
  known.insert(known.end(), {"source.NAME", "target.NAME"});
  refuse_columns(fmt::format("has {}; each role must be one of {}{}", excerpt(name),
                             excerpts(known, known.size()), suggestion(lower(name), known)));
}

// The one column with this name, in its letter case or else in any.
std::size_t find_column(std::span<const std::string> names, const std::string& wanted,
                        const std::string& key, const NetworkBuilder& builder) {
  const bool exact = std::ranges::count(names, wanted) > 0;
  const auto matches = [&](const std::string& name) {
    return exact ? name == wanted : lower(name) == lower(wanted);
  };
  const auto count = std::ranges::count_if(names, matches);
  if (count == 1)
    return static_cast<std::size_t>(std::ranges::find_if(names, matches) - names.begin());
  std::vector<std::string> known(names.begin(), names.end());
  std::erase(known, "");
  const std::string found =
      count > 1       ? "several columns have that name; list their roles in order"
      : known.empty() ? "the links have no named values"
                      : "the links have only " + excerpts(known, 20) + suggestion(wanted, known);
  throw InputError(Refusal{builder.name(), key,
                           fmt::format("{} names {}, but {}", key, excerpt(wanted), found)});
}

void require_coherent(const Roles& roles, bool ends) {
  using enum Role;
  const auto count = [&roles](Role role) { return std::ranges::count(roles, role); };
  for (const Role role : roles) {
    if (role == source || role == target || role == alter || role == skipped) continue;
    if (count(role) > (role == time || role == end ? 2 : 1)) {
      refuse_columns(fmt::format("has {} too often", excerpt(role_name(role))));
    }
  }
  if (!ends &&
      count(source) + count(target) + count(alter) + count(direction) + count(tie) + count(event) >
          0) {
    refuse_columns("can give a graph's attributes only the roles of a weight, a time and a layer");
  }
  if (ends && (count(source) == 0 || count(target) + count(alter) == 0)) {
    refuse_columns(R"(must have a "source" and a "target")");
  }
  if (count(target) > 0 && count(target) != count(source)) {
    refuse_columns(R"(must have "source" and "target" equally often, since several name one node; )"
                   R"("alter" makes each column a link of its own)");
  }
  const bool timed = count(time) + count(day) > 0;
  if (std::min<std::ptrdiff_t>(count(end), 1) + count(duration) + count(event) > (timed ? 1 : 0)) {
    refuse_columns(R"(may have one of "end", "duration" and "event", and needs a "time" for it)");
  }
  if (count(hour) > count(day) || (count(day) > 0 && count(time) > 0)) {
    refuse_columns(R"(may have "day" in the place of "time", and needs it for an "hour")");
  }
  if (count(month) != count(year) || count(year) > count(day)) {
    refuse_columns(R"(needs "year", "month" and "day" together; a year alone is a "time")");
  }
  if (timed && count(intervals) > 0)
    refuse_columns(R"(may have "intervals" or "time", but not both)");
}

}  // namespace

std::vector<std::size_t> columns_with(const Roles& roles, Role role) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < roles.size(); ++column) {
    if (roles[column] == role) columns.push_back(column);
  }
  return columns;
}

std::vector<std::string> role_names_of(const Roles& roles) {
  std::vector<std::string> names;
  for (const Role role : roles) names.push_back(role_name(role));
  return names;
}

std::vector<std::string> role_texts(std::span<const std::string> names, const Roles& roles,
                                    const NetworkBuilder& builder) {
  const ReadOptions& options = builder.options();
  std::vector<std::string> texts = role_names_of(roles);
  const auto describe = [&](std::size_t column, const std::string& role) {
    if (describes_end(role) && roles.at(column) == Role::skipped) texts[column] = role;
  };
  const bool by_header = !has_columns(options) && std::ranges::count(roles, Role::target) > 0;
  const std::span<const std::string> listed = by_header ? names : options.columns;
  for (std::size_t column = 0; column < std::min(listed.size(), roles.size()); ++column) {
    describe(column, listed[column]);
  }
  for (const Column& column : options.named_columns) {
    describe(find_column(names, column.name, "network.columns", builder), column.role);
  }
  return texts;
}

Roles stated_roles(std::span<const std::string> names, const NetworkBuilder& builder, bool ends) {
  const ReadOptions& options = builder.options();
  if (!options.columns.empty() && !options.named_columns.empty()) {
    refuse_columns("is given both as a list of roles and by names; remove one");
  }
  Roles roles;
  for (const std::string& role : options.columns) roles.push_back(parse_role(role));
  if (!ends && roles.size() > names.size()) {
    refuse_columns(fmt::format("has {}, but the graph's links have {}",
                               counted(roles.size(), "role"), counted(names.size(), "attribute")));
  }
  roles.resize(std::max(roles.size(), names.size()), Role::skipped);
  for (const Column& column : options.named_columns) {
    Role& role = roles[find_column(names, column.name, "network.columns", builder)];
    if (role != Role::skipped)
      refuse_columns(fmt::format("gives {} two roles", excerpt(column.name)));
    role = parse_role(column.role);
  }
  take_weight_column(roles, names, builder);
  take_layer_column(roles, names, builder);
  require_coherent(roles, ends);
  const std::vector<std::string> texts = role_texts(names, roles, builder);
  const auto lacks_its_end = [&](const std::string& text) {
    return describes_end(text) && std::ranges::count(texts, text.substr(0, text.find('.'))) == 0;
  };
  if (const auto odd = std::ranges::find_if(texts, lacks_its_end); odd != texts.end()) {
    refuse_columns(
        fmt::format("has {}, but no column for the node that it describes", excerpt(*odd)));
  }
  return roles;
}

bool take_weight_column(Roles& roles, std::span<const std::string> names,
                        const NetworkBuilder& builder) {
  const std::string& wanted = builder.options().weight_column;
  if (wanted.empty()) return false;
  std::ranges::replace(roles, Role::weight, Role::skipped);
  if (wanted != "-")
    roles[find_column(names, wanted, "network.weight_column", builder)] = Role::weight;
  return true;
}

void take_layer_column(Roles& roles, std::span<const std::string> names,
                       const NetworkBuilder& builder) {
  const std::string& wanted = builder.options().layer_column;
  if (wanted.empty()) {
    const auto named = find_name(names, {"layer", "layername", "layerid"});
    if (named && !has_columns(builder.options()) && roles.at(*named) == Role::skipped) {
      roles[*named] = Role::layer;
    }
    return;
  }
  std::ranges::replace(roles, Role::layer, Role::skipped);
  if (wanted == "-") return;
  Role& role = roles.at(find_column(names, wanted, "network.layer_column", builder));
  if (role != Role::skipped) {
    throw InputError(Refusal{builder.name(), "network.layer_column",
                             fmt::format("network.layer_column names {}, which is the links' {}",
                                         excerpt(wanted), role_name(role))});
  }
  role = Role::layer;
}

void record_columns(std::span<const std::string> names, const Roles& roles,
                    const std::function<bool(std::size_t)>& holds_numbers,
                    NetworkBuilder& builder) {
  Reading& reading = builder.reading();
  std::vector<std::string> skipped;
  std::vector<std::string> amounts;
  std::vector<std::string> texts = role_texts(names, roles, builder);
  for (std::size_t column = 0; column < roles.size(); ++column) {
    const Role role = roles[column];
    const std::string name = column < names.size() ? names[column] : "";
    reading.columns.push_back({name, texts[column]});
    if (describes_end(texts[column]) || is_index_name(name) || has_word(name, "id label")) continue;
    if (role == Role::skipped) skipped.push_back(name);
    const bool unread = role == Role::skipped || role == Role::tie || role == Role::duration;
    if (unread && holds_numbers(column)) amounts.push_back(name);
  }
  reading.options.columns = std::move(texts);
  reading.options.named_columns.clear();
  std::stable_partition(amounts.begin(), amounts.end(),
                        [](const std::string& name) { return has_word(name, amount_words); });
  for (std::string& name : amounts) builder.skips_weights(std::move(name));
  if (skipped.empty() || has_columns(builder.options())) return;
  builder.notice(fmt::format("skipped the links' {}; network.columns can give each a role",
                             excerpts(skipped)));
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

}  // namespace transnn::files
