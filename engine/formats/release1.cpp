// How release 1.0 chose among the readings of a table, for `network.rules = 1`. Folders that it
// stored resume through this, so nothing here may change, not even a notice's words. Its other
// differences from today's rules are where `NetworkBuilder::corrects` or `current` is asked.
#include "formats/release1.hpp"

#include <utility>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/layout/usual_order.hpp"
#include "formats/tables/edge_list.hpp"
#include "formats/tables/matrix.hpp"
#include "text/dates.hpp"

namespace transnn::files {
namespace {

template <typename Test>
bool column_is(const std::vector<Row>& sample, std::size_t column, Test test) {
  return !sample.empty() && std::all_of(sample.begin(), sample.end(), [&](const Row& row) {
    return static_cast<bool>(test(row.at(column)));
  });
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
      time_comes_first(profile_columns(body, free[0], 3, builder.monitor()))) {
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
  layout.weight = choose_weight(names, builder.options(), builder.name());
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
    if (layout.role(column) == Role::skipped && !numbering &&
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

Layout layout_from_values(const ListTable& table, std::size_t first, NetworkBuilder& builder) {
  const std::size_t width = table.heading.width;
  const Profile profile = profile_columns(
      table.body, first, std::min(width - first, most_guessed_columns), builder.monitor());
  const UsualOrder order = find_usual_order(profile, first, width, builder.options());
  if (order.matrix_like) refuse_oblong(builder.name(), profile.rows, width);
  if ((order.unclear && order.pairs_vary &&
       is_one_of(builder.options().duplicates, {"", "same"})) ||
      (order.numbered && width - first > 3 && order.layout.time.value_or(first) == first)) {
    builder.refuse(0, "with no header, the columns are ambiguous; set network.columns");
  }
  builder.notice(fmt::format(
      "no header names the columns, so they are read as {}{}; network.columns settles it",
      describe_roles(order.layout.roles(order.columns)),
      order.numbered  ? ", which is ambiguous: the first may only count the rows"
      : order.unclear ? ", which is ambiguous: the time could as well come first"
                      : ""));
  return order.layout;
}

Roles find_roles(const ListTable& table, NetworkBuilder& builder) {
  const Heading& heading = table.heading;
  std::string& reason = builder.reading().columns_reason;
  if (!builder.options().columns.empty()) {
    reason = "network.columns says so";
    return roles_from_options(builder.options());
  }
  if (table.konect == "dynamic") {
    builder.refuse(1, R"(a "dynamic" KONECT file removes links; set network.rules = 2 to read it)");
  }
  const std::size_t first = heading.names.size() > 2 && is_index_name(heading.names[0]) ? 1 : 0;
  if (!heading.names.empty() && !are_placeholders(std::span(heading.names).subspan(first))) {
    reason = "from the header";
    return layout_from_names(heading, table.body, builder).roles(heading.width);
  }
  choose_weight({}, builder.options(), builder.name());
  if (!table.konect.empty()) {
    reason = "as KONECT orders them";
    return konect_roles(table);
  }
  if (heading.width <= first + 2) {
    reason = "there are only two";
    return Layout{first, first + 1}.roles(heading.width);
  }
  reason = "from the values, as no header names them";
  return layout_from_values(table, first, builder).roles(heading.width);
}

}  // namespace

void read_table_as_release1(const Rows& rows, bool list, NetworkBuilder& builder) {
  const bool forced = builder.options().format == "matrix";
  if (forced || !list) {
    const MatrixSurvey survey = survey_matrix(rows, forced);
    if (survey.shape) return read_matrix(rows, *survey.shape, builder);
    if (survey.small_square) {
      builder.notice(R"(the table is square but is read as a list; if it is a matrix, set )"
                     R"(network.format = "matrix")");
    }
  }
  const ListTable table = survey_list(rows, builder.options());
  for (const std::string& notice : table.heading.notices) builder.notice(notice);
  if (table.heading.may_be_size) {
    builder.notice(
        fmt::format("line {} is read as a link, but may give the numbers of nodes and "
                    "links; if so, set network.header = true",
                    table.heading.line));
  }
  read_list(table, find_roles(table, builder), builder);
}

std::string correction_notice(std::span<const std::string> corrections, std::string_view before) {
  std::string text = "release 1.0 read this differently";
  if (!before.empty()) text += fmt::format(", as {}", before);
  for (const std::string& correction : corrections) {
    text += (&correction == corrections.data() ? "; now " : ", and ") + correction;
  }
  return text + "; network.rules = 1 gives the old reading";
}

}  // namespace transnn::files
