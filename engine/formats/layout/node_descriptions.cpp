#include "formats/layout/node_descriptions.hpp"

#include <unordered_set>

#include "base/messages.hpp"

namespace transnn::files {
namespace {

bool is_description_name(const std::string& name) {
  const std::span<const std::string> names(&name, 1);
  return is_amount_name(name) || find_weight(names) || find_time(names) ||
         std::ranges::any_of(name_words(name), is_attribute_word) ||
         is_one_of(plain_name(name), {"label", "name"});
}

std::size_t count_values(const Choice& choice, std::size_t column) {
  std::unordered_set<std::string_view> values;
  for (const Row& row : choice.table.sample) values.insert(row.at(column));
  return values.size();
}

// As the class and the sex do, after a pupil's number that would pass for a time.
bool are_categories(const Choice& choice, std::size_t source, std::size_t target) {
  const auto [fewer, more] =
      std::minmax({count_values(choice, source), count_values(choice, target)});
  return source > 0 && !choice.holds_sure_times(0) && choice.content(source) == Content::text &&
         choice.content(target) == Content::text && fewer <= 3 &&
         4 * more <= choice.table.sample.size();
}

bool never_repeats_first_cell(const Choice& choice) {
  std::unordered_set<std::string> seen;
  for (Rows rows = choice.table.body; rows.next();) {
    if (seen.size() % 16'384 == 0) choice.builder.monitor().poll();
    if (!seen.emplace(rows.at(0)).second) return false;
  }
  return true;
}

}  // namespace

void refuse_node_table(const Choice& choice) {
  const std::vector<std::string>& names = choice.table.heading.names;
  const std::size_t source = columns_with(choice.roles, Role::source).at(0);
  const std::size_t target = columns_with(choice.roles, Role::target).at(0);
  // Ages and the numbers of nodes may agree by chance.
  const bool apart = choice.share_among(target, {source}) == 0;
  const bool described =
      names.empty() || are_placeholders(names)
          ? apart && are_categories(choice, source, target)
          : is_description_name(names.at(target)) && (apart || choice.holds_numbers(target));
  if (!described || choice.table.sample.size() < 3 || !never_repeats_first_cell(choice)) return;
  choice.builder.refuse(
      0, fmt::format("it looks like a table of nodes, not of links: {} never repeats, and {} seems "
                     "to describe it. Give the file as network.node_list beside a list of links, "
                     "or set network.columns = {} if its rows are links",
                     choice.called(0), choice.called(target), describe_roles(choice.roles)));
}

void refuse_node_block(const Choice& choice) {
  // Past this many nodes the search would slow down the reading of a large forest.
  constexpr std::size_t most_nodes = 100'000;
  std::unordered_set<std::string> nodes;
  std::unordered_set<std::string> names;
  Rows rows = choice.table.body;
  bool parted = false;
  const auto on_comment = [&](std::string_view, std::size_t) { parted = !nodes.empty(); };
  while (rows.next(on_comment) && !parted) {
    if (!nodes.emplace(rows.at(0)).second || nodes.size() > most_nodes) return;
    names.emplace(rows.at(1));
  }
  const auto is_node = [&nodes](std::string_view cell) {
    return nodes.contains(std::string(cell));
  };
  if (!parted || rows.cells().empty() || std::ranges::any_of(names, is_node)) return;
  const std::size_t first_link = rows.line();
  do {
    if (!is_node(rows.at(0)) || !is_node(rows.at(1))) return;
  } while (rows.next());
  choice.builder.refuse(
      first_link,
      "the rows above this one look like a list of the nodes, not of links; move them "
      "to a file for network.node_list, or set network.columns if they are links");
}

}  // namespace transnn::files
