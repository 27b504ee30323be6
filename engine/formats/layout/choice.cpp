#include "formats/layout/choice.hpp"

#include <memory>
#include <unordered_set>

#include "base/messages.hpp"
#include "formats/layout/node_descriptions.hpp"
#include "text/dates.hpp"

namespace transnn::files {
namespace {

Proposal list_proposal(const std::shared_ptr<const ListTable>& table, const Roles& roles,
                       Support support, std::vector<std::string> evidence,
                       std::vector<std::string> notices, std::string reason) {
  Roles used = roles;
  while (used.back() == Role::skipped) used.pop_back();
  return {.description = "a list with the columns " + describe_roles(roles),
          .support = support,
          .evidence = std::move(evidence),
          .option = "network.columns = " + describe_roles(used),
          .read = [table, roles, notices = std::move(notices),
                   reason = std::move(reason)](NetworkBuilder& builder) {
            builder.reading().columns_reason = reason;
            for (const std::string& notice : table->heading.notices) builder.notice(notice);
            for (const std::string& notice : notices) builder.notice(notice);
            read_list(*table, roles, builder);
          }};
}

// Returns where the roles come from, as in `Reading::columns_reason`.
std::string choose_roles(Choice& choice) {
  const ListTable& table = choice.table;
  const Heading& heading = table.heading;
  const ReadOptions& options = choice.builder.options();
  const auto state = [&choice](Roles roles, const char* reason) {
    choice.roles = std::move(roles);
    choice.support = Support::stated;
    choice.evidence = {reason};
    return reason;
  };
  if (!options.columns.empty())
    return state(roles_from_options(options), "network.columns says so");
  const std::size_t first = heading.names.size() > 2 && is_index_name(heading.names[0]) ? 1 : 0;
  if (!heading.names.empty() && !are_placeholders(std::span(heading.names).subspan(first))) {
    choose_by_names(choice);
    return table.keys_from == npos ? "from the header" : "from the keys of the dictionaries";
  }
  choose_weight({}, options, choice.builder.name());
  std::string reason = "from the values, as no header names them";
  if (!table.konect.empty()) {
    reason = state(konect_roles(table), "as KONECT orders them");
  } else if (heading.width <= first + 2) {
    choice.assign(first, Role::source);
    choice.assign(first + 1, Role::target);
    choice.evidence = {"there are only two columns"};
    reason = "there are only two";
  } else {
    choose_by_values(choice, first);
  }
  if (options.weight_column == "-") std::ranges::replace(choice.roles, Role::weight, Role::skipped);
  return reason;
}

}  // namespace

Choice::Choice(const ListTable& list, const NetworkBuilder& reader)
    : table(list),
      builder(reader),
      roles(list.contents.size(), Role::skipped),
      names(list.heading.names) {
  names.resize(roles.size());
}

std::string Choice::called(std::size_t column) const {
  const std::vector<std::string>& written = table.heading.names;
  return column < written.size() && !written[column].empty() ? excerpt(written[column])
                                                             : fmt::format("column {}", column + 1);
}

bool Choice::holds_sure_times(std::size_t column) const {
  const auto is_time = [column](const Row& row) {
    const double number = parse_number(row.at(column)).value_or(0);
    return number >= 1e8 || unpack_date(number) || is_not_available(row.at(column));
  };
  return holds_moments(column) ||
         (holds_numbers(column) && std::ranges::all_of(table.sample, is_time));
}

bool Choice::holds_truths(std::size_t column) const {
  return content(column) != Content::nothing &&
         std::ranges::all_of(table.sample, [column](const Row& row) {
           const std::string_view cell = row.at(column);
           const std::optional<double> number = parse_number(cell);
           return is_not_available(cell) || parse_logical(cell) || number == 0 || number == 1 ||
                  is_one_of(lower(cell), {"yes", "no"});
         });
}

double Choice::share_ordered(std::size_t first, std::size_t second) const {
  const auto value = [this](std::string_view cell) {
    if (const std::optional<WrittenDate> date = scan_date(cell)) {
      const int day = date->either_order ? 0 : 32 * date->month + date->day;
      return 86'400 * (512.0 * date->year + day) +
             (date->either_order ? 0 : date->clock.value_or(0));
    }
    return table.rows.dialect().number(cell).value_or(parse_clock(cell).value_or(0));
  };
  const auto ordered = std::ranges::count_if(table.sample, [&](const Row& row) {
    return is_not_available(row.at(second)) || value(row.at(first)) <= value(row.at(second));
  });
  return static_cast<double>(ordered) / std::max(1.0, static_cast<double>(table.sample.size()));
}

double Choice::share_among(std::size_t column, const std::vector<std::size_t>& among) const {
  std::unordered_set<std::string_view> known;
  for (const Row& row : table.sample) {
    for (const std::size_t other : among) known.insert(row.at(other));
  }
  double filled = 0;
  double found = 0;
  for (const Row& row : table.sample) {
    if (is_not_available(row.at(column))) continue;
    ++filled;
    if (known.contains(row.at(column))) ++found;
  }
  return found / std::max(1.0, filled);
}

double Choice::share_equal(std::size_t first, std::size_t second) const {
  const auto equal = std::ranges::count_if(
      table.sample, [&](const Row& row) { return row.at(first) == row.at(second); });
  return static_cast<double>(equal) / std::max(1.0, static_cast<double>(table.sample.size()));
}

bool Choice::counts_up(std::size_t column) const {
  const std::vector<Row>& rows = table.sample;
  const std::uint64_t first = !rows.empty() && rows[0].at(column) == "0" ? 0 : 1;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (parse_digits(rows[i].at(column)) != first + i) return false;
  }
  return !rows.empty();
}

bool Choice::is_distinct(std::size_t column) const {
  std::unordered_set<std::string_view> seen;
  return std::ranges::all_of(table.sample,
                             [&](const Row& row) { return seen.insert(row.at(column)).second; });
}

void propose_lists(const ListTable& table, const NetworkBuilder& builder, Proposals& proposals) {
  Choice choice(table, builder);
  const std::string reason = choose_roles(choice);
  if (choice.support != Support::stated && choice.has(Role::target)) {
    refuse_node_table(choice);
    refuse_node_block(choice);
  }
  const auto shared = std::make_shared<const ListTable>(table);
  proposals.push_back(
      list_proposal(shared, choice.roles, choice.support, choice.evidence, choice.notices, reason));
  if (const bool size = table.heading.may_be_size; size || table.heading.may_be_header) {
    Proposal& linked = proposals.back();
    linked.description = fmt::format("a list whose first link is line {}", table.heading.line);
    linked.option = "network.header = false";
    ReadOptions options = builder.options();
    options.header = true;
    Proposal headed = list_proposal(std::make_shared<ListTable>(survey_list(table.rows, options)),
                                    choice.roles, choice.support, {}, {}, reason);
    headed.description = size ? "a list under a size line" : "a list under a header";
    headed.evidence = {fmt::format("line {} {}", table.heading.line,
                                   size ? "fits the numbers of nodes and links"
                                        : "alone has no label in common with another")};
    headed.option = "network.header = true";
    proposals.push_back(std::move(headed));
  }
  if (table.keys_from != npos) return;
  for (const Choice::Rival& rival : choice.rivals) {
    Roles roles = choice.roles;
    for (const auto& [column, role] : rival.changes) roles[column] = role;
    if (columns_with(roles, Role::source).empty()) continue;
    const Support support = rival.tied ? choice.support : Support::unlikely;
    if (!rival.tied && choice.support == Support::unlikely) continue;
    proposals.push_back(list_proposal(shared, roles, support, {rival.evidence}, {}, reason));
  }
}

}  // namespace transnn::files
