#include "formats/layout.hpp"

#include <utility>

#include "formats/column_names.hpp"
#include "text/messages.hpp"

namespace transnn::files {
namespace {

template <typename Test>
bool column_is(const std::vector<Row>& sample, std::size_t column, Test test) {
  return !sample.empty() && std::all_of(sample.begin(), sample.end(), [&](const Row& row) {
    return static_cast<bool>(test(row.at(column)));
  });
}

Layout layout_from_options(const std::vector<std::string>& roles) {
  const std::vector<std::string> known{"source", "target", "weight", "time", "direction", "-"};
  std::optional<std::size_t> source;
  std::optional<std::size_t> target;
  Layout layout;
  for (std::size_t column = 0; column < roles.size(); ++column) {
    const std::string role = lower(roles[column]);
    if (role == "-") continue;
    if (std::find(known.begin(), known.end(), role) == known.end()) {
      throw InputError(fmt::format("network.columns has {}; each must be one of {}{}",
                                   excerpt(roles[column]), excerpts(known),
                                   suggestion(role, known)));
    }
    std::optional<std::size_t>& place = role == "source"      ? source
                                        : role == "target"    ? target
                                        : role == "weight"    ? layout.weight
                                        : role == "direction" ? layout.direction
                                        : layout.time         ? layout.clock
                                                              : layout.time;
    if (place) throw InputError(fmt::format("network.columns has {} too often", excerpt(role)));
    place = column;
  }
  if (!source || !target) {
    throw InputError(R"(network.columns must have a "source" and a "target")");
  }
  layout.source = *source;
  layout.target = *target;
  return layout;
}

void find_named_time(Layout& layout, const std::vector<std::string>& names,
                     const std::vector<Row>& sample, const Heading& heading,
                     NetworkBuilder& builder) {
  const auto is_empty = [](std::string_view cell) { return cell.empty(); };
  layout.time = find_time(names);
  if (layout.time && column_is(sample, *layout.time, is_empty)) layout.time.reset();
  const auto day = find_name(names, {"date", "day", "startdate"});
  if (!layout.time) {
    // A day beside the ends is as often a day of the week or month, which does not order contacts.
    const bool dated = day && column_is(sample, *day, parse_date);
    if (dated || (day == 0 && column_is(sample, 0, parse_number))) layout.time = day;
    return;
  }
  if (day && day != layout.time && column_is(sample, *layout.time, parse_clock)) {
    if (!column_is(sample, *day, resembles_date)) {
      builder.refuse(heading.line,
                     fmt::format("{} is a time of day, and {} is no date such as 2024-01-31; write "
                                 "dates, or choose one column with network.columns",
                                 excerpt(names[*layout.time]), excerpt(names[*day])));
    }
    layout.clock = std::exchange(layout.time, day);
  }
  if (const auto end =
          find_name(names, {"end", "endtime", "timeend", "tend", "stop", "duration"})) {
    builder.notice(fmt::format("each row is one contact at its {}, however long {} says it lasts",
                               excerpt(names[*layout.time]), excerpt(names[*end])));
  }
}

// Takes the first two columns that are nothing else.
void assume_ends(Layout& layout, const Heading& heading, const Rows& body,
                 NetworkBuilder& builder) {
  std::vector<std::size_t> free;
  for (std::size_t column = 0; column < heading.width; ++column) {
    const bool numbering = column == 0 && heading.width > 2 && is_index_name(heading.names[0]);
    if (!numbering && column != layout.weight && column != layout.time && column != layout.clock &&
        column != layout.direction) {
      free.push_back(column);
    }
  }
  if (free.size() > 2 && free[0] == 0 && plain_name(heading.names[0]) == "id" &&
      counts_rows(body.sample())) {
    free.erase(free.begin());
  }
  if (!layout.time && free.size() > 2 && free[2] == free[0] + 2 &&
      time_comes_first(body, free[0], builder)) {
    layout.time = free[0];
    free.erase(free.begin());
  }
  if (free.size() < 2) {
    builder.refuse(heading.line,
                   fmt::format("the header ({}) has no source and target; name them so, or set "
                               "network.columns",
                               excerpts(heading.names)));
  }
  layout.source = free[0];
  layout.target = free[1];
  builder.notice(fmt::format(
      "line {} is read as a header, with {} as the source and {} as the target; network.columns "
      "and network.header settle it",
      heading.line, excerpt(heading.names[free[0]]), excerpt(heading.names[free[1]])));
}

Layout layout_from_names(const Heading& heading, const Rows& body, NetworkBuilder& builder) {
  const std::vector<Row> sample = body.sample();
  Layout layout;
  std::vector<std::string> names = heading.names;
  std::optional<Ends> ends = find_ends(names);
  // With no other names for the ends, these are not times.
  if (!ends && find_name(names, {"start"}) == 0 && find_name(names, {"end"}) == 1 &&
      names.size() < 4)
    ends = Ends{0, 1};
  if (ends) {
    layout = {ends->source, ends->target};
    names[ends->source] = names[ends->target] = "";
  }
  layout.weight = choose_weight(names, builder);
  if (layout.weight) names[*layout.weight] = "";
  find_named_time(layout, names, sample, heading, builder);
  const auto type = find_name(names, {"type", "direction", "edgetype"});
  if (type && !sample.empty() && parse_way(sample[0].at(*type))) layout.direction = type;
  if (!ends) assume_ends(layout, heading, body, builder);

  std::vector<std::string> unused;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::string_view cell = sample.empty() ? "" : sample[0].at(column);
    const bool numbering =
        (column == 0 && is_index_name(names[0])) || plain_name(names[column]) == "id";
    if (layout.role(column) == "-" && !numbering &&
        (parse_cell_number(cell, true) || parse_number(cell) || resembles_date(cell))) {
      unused.push_back(names[column]);
    }
  }
  if (!unused.empty()) {
    builder.notice(fmt::format(
        "skipped the numbers under {}; network.columns can make a column the weight or the time",
        excerpts(unused)));
  }
  return layout;
}

}  // namespace

std::string Layout::role(std::size_t column) const {
  if (column == source) return "source";
  if (column == target) return "target";
  if (column == weight) return "weight";
  if (column == time || column == clock) return "time";
  return column == direction ? "direction" : "-";
}

std::optional<Way> parse_way(std::string_view word) {
  const std::string plain = lower(word);
  if (plain == "directed") return Way::one;
  return is_one_of(plain, {"undirected", "mutual"}) ? std::optional(Way::both) : std::nullopt;
}

std::optional<std::size_t> choose_weight(std::span<const std::string> names,
                                         const NetworkBuilder& builder) {
  const std::string& wanted = builder.options().weight_column;
  if (wanted.empty()) return find_weight(names);
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (lower(names[column]) == lower(wanted)) return column;
  }
  std::vector<std::string> known(names.begin(), names.end());
  std::erase(known, "");
  builder.refuse(
      0, fmt::format("network.weight_column is {}, but the links have {}{}", excerpt(wanted),
                     known.empty() ? "no named values" : "only " + excerpts(known),
                     suggestion(wanted, known)));
}

Layout find_layout(const Rows& body, const Heading& heading, bool konect, NetworkBuilder& builder) {
  const ReadOptions& options = builder.options();
  std::string& reason = builder.reading().columns_reason;
  if (!options.columns.empty()) {
    if (!options.weight_column.empty()) {
      throw InputError("network.columns and network.weight_column are both set; remove one");
    }
    reason = "network.columns says so";
    return layout_from_options(options.columns);
  }
  const std::size_t first = heading.names.size() > 2 && is_index_name(heading.names[0]) ? 1 : 0;
  if (!heading.names.empty() && !are_placeholders(std::span(heading.names).subspan(first))) {
    reason = "from the header";
    return layout_from_names(heading, body, builder);
  }
  choose_weight({}, builder);
  if (konect) {
    reason = "as KONECT orders them";
    Layout layout;
    if (heading.width > 2) layout.weight = 2;
    if (heading.width > 3) layout.time = 3;
    return layout;
  }
  if (heading.width <= first + 2) {
    reason = "there are only two";
    return {first, first + 1};
  }
  reason = "from the values, as no header names them";
  return guess_layout(body, first, heading.width, builder);
}

}  // namespace transnn::files
