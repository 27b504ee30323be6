// Which columns of a list hold its nodes.
#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/layout/layout.hpp"

namespace transnn::files {
namespace {

using Columns = std::vector<std::size_t>;

bool may_hold_nodes(const ListTable& table, std::size_t column) {
  return table.contents[column] == Content::whole || table.contents[column] == Content::text;
}

// Two columns of nothing but 0 and 1 are flags, or a matrix's entries.
bool are_flags(const ListTable& table, Ends ends) {
  const bool named = !table.heading.names.empty();
  return (named || table.sample.size() > 3) && holds_truths(table, ends.target) &&
         (holds_truths(table, ends.source) ||
          (named && count_values(table.sample, ends.target) == 2));
}

// A survey's "ego, alter1, alter2".
bool take_nominations(ListLayout& layout) {
  const ListTable& table = layout.table;
  Columns alters = columns_named(table.heading.names, Role::alter);
  std::erase_if(alters, [&](std::size_t column) {
    return table.contents[column] != table.contents[alters[0]] &&
           table.contents[column] != Content::nothing;
  });
  if (alters.size() < 2 || !may_hold_nodes(table, alters[0]) ||
      has_word(layout.name(alters[1]), "id") != has_word(layout.name(alters[0]), "id")) {
    return false;
  }
  const auto merit = [&](std::size_t column) {
    if (is_index_name(layout.name(column)) || has_word(layout.name(column), attribute_words))
      return std::size_t{0};
    return has_word(layout.name(column), "ego respondent source")
               ? npos
               : count_common(table, {column, alters[0]});
  };
  std::size_t ego = 0;
  for (std::size_t column = 1; column < alters[0]; ++column)
    ego = merit(column) > merit(ego) ? column : ego;
  // Two columns such as "contact1" and "contact2" may be the ends themselves.
  const bool two = alters.size() == 2 && has_word(layout.name(alters[0]), "contact");
  if (alters[0] == 0 || merit(ego) < (two ? npos : 1)) return false;
  layout.roles[ego] = Role::source;
  for (const std::size_t column : alters) layout.roles[column] = Role::alter;
  layout.evidence.push_back(fmt::format("{} names the nodes under {} to {}", layout.called(ego),
                                        layout.called(alters[0]), layout.called(alters.back())));
  return true;
}

// Members may be numbered afresh in each household. So they may in a class or a herd, but there one
// node may as well move between groups.
void take_groups(ListLayout& layout, std::span<const NamedPair> pairs) {
  const ListTable& table = layout.table;
  const Ends ends = layout.ends();
  const auto is_household = [&](Ends pair) {
    return has_word(layout.name(pair.source), "h hh hhid hid household house family home");
  };
  for (const NamedPair& pair : pairs) {
    const Ends other{pair.first, pair.second};
    if (ends.has(other.source) || ends.has(other.target) || !may_hold_nodes(table, other.source) ||
        determines(table, ends, other)) {
      continue;
    }
    if ((is_household(ends) || is_household(other)) && pair.naming != Naming::descriptive) {
      if (determines(table, other, ends)) layout.assign(ends, Role::skipped, Role::skipped);

      return layout.assign(other);
    }
    const bool group = has_word(layout.name(other.source),
                                "village compound cluster community school class herd team layer");
    if (!group && 5 * count_equal(table, ends) <= table.sample.size()) continue;
    throw Doubt(fmt::format("{} may not tell one node from another without {}",
                            layout.called(ends.source), layout.called(other.source)),
                {layout.with({{other.source, Role::source}, {other.target, Role::target}}),
                 layout.with({})});
  }
}

// Person 1 is not place 1, but nothing in their numbers shows it.
void doubt_two_modes(const ListLayout& layout, bool named) {
  const ListTable& table = layout.table;
  const Ends ends = layout.ends();
  constexpr Words thing_words =
      "location place site venue room ward building household house pen herd class course club "
      "team group event meeting item product movie film paper article project";
  const std::string source = plain_name(layout.name(ends.source));
  const std::string target = plain_name(layout.name(ends.target));
  const bool keys = !named && source.ends_with("id") && target.ends_with("id");
  const bool apart = count_equal(table, ends) > 0 || keys ||
                     has_word(layout.name(ends.source), thing_words) !=
                         has_word(layout.name(ends.target), thing_words);
  if (!apart || layout.builder.options().bipartite ||
      table.contents[ends.source] != Content::whole ||
      find_overlaps(table, Columns{ends.source, ends.target}, layout.builder.monitor()).empty()) {
    return;
  }
  throw Doubt(fmt::format("{} and {} have numbers in common, but may be two kinds of node, as in a "
                          "two-mode network",
                          layout.called(ends.source), layout.called(ends.target)),
              {{.bipartite = true}, {.bipartite = false}});
}

// Of the pairs that largely share their labels, those that no plain test rules out.
std::vector<Overlap> likely_pairs(const ListTable& table, const std::vector<Overlap>& overlaps,
                                  Ends first) {
  std::vector<Overlap> pairs;
  for (Overlap pair : overlaps) {
    const Ends ends = pair.ends;
    if (!pair.large || are_flags(table, ends)) continue;
    // Small counts agree with small nodes by chance, while the ends mostly stand side by side.
    if (table.contents[ends.source] == Content::whole && ends.target > ends.source + 1)
      pair.share /= 2;
    pairs.push_back(pair);
  }
  const std::vector<Overlap> all = pairs;
  std::erase_if(pairs, [&](const Overlap& pair) {
    const bool leads = pair.ends == first;
    return std::ranges::any_of(all, [&](const Overlap& rival) {
      if (rival.ends.has(pair.ends.source) || rival.ends.has(pair.ends.target)) {
        // In a short list the first two columns may share few labels by chance.
        const double margin = !leads ? 0.6 : table.sample.size() < 100 ? 0 : 0.3;
        return pair.share < margin * rival.share;
      }
      return !leads && determines(table, rival.ends, pair.ends) &&
             !determines(table, pair.ends, rival.ends);
    });
  });
  // Nodes seldom meet themselves, while unrelated columns of numbers agree now and then.
  const auto has_loops = [&](const Overlap& pair) {
    return table.contents[pair.ends.source] == Content::whole && count_equal(table, pair.ends) > 0;
  };
  if (!std::ranges::all_of(pairs, has_loops)) std::erase_if(pairs, has_loops);
  return pairs;
}

// A row for each node, with numbers or words that describe it.
bool may_describe_nodes(const ListLayout& layout, Ends ends, bool suggested) {
  const ListTable& table = layout.table;
  if (table.sample.size() < 2 || !never_repeats(table.sample, 0)) return false;
  if (ends.source > 0) {
    return table.contents[0] == Content::text && table.contents[ends.source] != Content::text;
  }
  if (!suggested && table.contents.size() > 2 && is_node_word(plain_name(layout.name(0))))
    return true;
  const std::string_view name = layout.name(ends.target);
  return table.contents[0] != table.contents[ends.target] || has_word(name, attribute_words) ||
         has_word(name, amount_words) || is_one_of(plain_name(name), {"name", "label"});
}

[[noreturn]] void doubt_ends(const ListLayout& layout, const Columns& columns,
                             std::span<const Overlap> pairs) {
  const ListTable& table = layout.table;
  std::vector<Ends> plausible;
  for (const Overlap& pair : pairs) plausible.push_back(pair.ends);
  std::ranges::stable_sort(plausible, std::greater(),
                           [&](Ends ends) { return count_common(table, ends); });
  // Two columns may name each node, or its layer may follow it.
  const bool doubled = columns.size() > 3 && count_common(table, {columns[1], columns[3]}) > 0;
  if (doubled && 2 * count_equal(table, {columns[1], columns[3]}) > table.sample.size()) {
    plausible.insert(plausible.begin(), {columns[0], columns[2]});
  }
  for (std::size_t i = 1; i < columns.size(); ++i) {
    const Ends ends{columns[i - 1], columns[i]};
    const bool words = table.contents[ends.source] == Content::text;
    if (pairs.empty() || (i == 1 && !words && pairs[0].ends != ends)) plausible.push_back(ends);
  }
  std::erase_if(plausible, [&table](Ends ends) { return are_flags(table, ends); });
  std::vector<ReadOptions> choices;
  for (Ends ends : std::span(plausible).first(std::min<std::size_t>(plausible.size(), 3))) {
    if (has_word(layout.name(ends.source), "target")) std::swap(ends.source, ends.target);
    ListLayout trial = layout;
    trial.assign(ends);
    std::vector<ReadOptions> more =
        table.heading.names.empty() ? trial.number_choices() : std::vector{trial.with({})};
    if (plausible.size() > 1 && more.size() > 2) more.erase(more.begin() + 1, more.end() - 1);
    choices.insert(choices.end(), more.begin(), more.end());
  }
  if (doubled && count_common(table, {columns[0], columns[2]}) > 0) {
    ListLayout trial = layout;
    for (const std::size_t part : {0U, 1U}) trial.assign({columns[part], columns[part + 2]});
    choices.push_back(trial.with({}));
  }
  if (table.contents.size() > 2 && may_be_adjacency_list(table.sample, table.body.dialect())) {
    choices.push_back({.format = "adjacency-list", .header = table.heading.has_row});
  }
  const bool row_a_node = table.sample.size() > 1 && never_repeats(table.sample, 0);
  const auto is_entry = [&](const Row& row) { return row.at(1) == "0" || row.at(2) == "0"; };
  if (table.contents.size() > 2 &&
      std::all_of(table.contents.begin() + 1, table.contents.end(), is_number) &&
      (table.heading.has_row
           ? row_a_node && std::ranges::any_of(table.sample, is_entry)
           : !may_hold_nodes(table, 1) || (holds_truths(table, 0) && holds_truths(table, 1)))) {
    choices.insert(choices.begin(), {.format = "matrix", .bipartite = true});
    throw Doubt(
        "it looks like a matrix that is not square, or a two-mode one with two kinds of node",
        choices);
  }
  throw Doubt(fmt::format("the table is ambiguous: no header names a source and a target, and {}",
                          pairs.size() > 1 ? "several pairs of columns share their labels"
                                           : "the values do not show them"),
              choices, 0,
              row_a_node ? "give it as network.node_list if it is a table of nodes"
                         : R"(name the ends "source" and "target" in a header)");
}

}  // namespace

std::optional<Ends> take_named_ends(ListLayout& layout) {
  const ListTable& table = layout.table;
  const std::vector<NamedPair> pairs = named_ends(table.heading.names);
  const auto merit = [&](const NamedPair& pair) {
    const Ends ends{pair.first, pair.second};
    const Content content = table.contents[ends.source];
    // "source" and "target" are the ends whatever they hold, but "from" and "to" may be times.
    const bool times = has_word(layout.name(ends.source), "from departure") &&
                       (content == Content::whole
                            ? std::ranges::min(pairs, {}, &NamedPair::first).second < ends.source &&
                                  pair.stem.empty() && is_ordered(table, ends.source, ends.target)
                            : content != Content::text && content != Content::nothing);
    const bool fits = pair.naming == Naming::ends || (may_hold_nodes(table, ends.source) &&
                                                      content == table.contents[ends.target] &&
                                                      pair.naming != Naming::descriptive);
    return std::tuple(fits && !times && layout.is_free(ends.source) && layout.is_free(ends.target),
                      pair.naming == Naming::ends || !are_flags(table, ends),
                      -static_cast<int>(pair.naming), count_common(table, ends));
  };
  const auto best = std::ranges::max_element(pairs, {}, merit);
  const bool found = best != pairs.end() && std::get<0>(merit(*best));
  const bool sure =
      found && best->naming == Naming::ends && !has_word(layout.name(best->second), "alter target");
  layout.stated = !sure && take_nominations(layout);
  if (layout.stated || !found) return std::nullopt;
  const Ends ends{best->first, best->second};
  if (best->naming == Naming::possible) return ends;
  layout.assign(ends);
  layout.stated = true;

  layout.evidence.push_back(fmt::format("the header names {} and {} as the ends",
                                        layout.called(ends.source), layout.called(ends.target)));

  return std::nullopt;
}

void take_ends_by_values(ListLayout& layout, std::optional<Ends> suggested) {
  const ListTable& table = layout.table;
  Columns columns = layout.free_columns();
  const auto drop = [&columns](const auto& is_unfit) {
    if (std::ssize(columns) - std::ranges::count_if(columns, is_unfit) > 1) {
      std::erase_if(columns, is_unfit);
    }
  };
  drop([&](std::size_t column) { return !may_hold_nodes(table, column); });
  drop([&](std::size_t column) {
    const std::string_view name = layout.name(column);
    return has_word(name, attribute_words) || has_word(name, amount_words) ||
           (column == 0 && !table.heading.names.empty() && is_index_name(name));
  });
  drop([&](std::size_t column) {
    const auto is_one = [column](const Row& row) { return row.at(column) == "1"; };
    return column > 1 && column + 1 == table.contents.size() &&
           std::ranges::all_of(table.sample, is_one);
  });
  // Labels may be large numbers too, but then they come first and in pairs.
  const auto is_time = [&table](std::size_t column) { return holds_sure_times(table, column); };
  if (columns.size() > 2 && !(is_time(columns[0]) && is_time(columns[1]))) drop(is_time);
  columns.resize(std::min<std::size_t>(columns.size(), 32));
  if (columns.size() < 2) doubt_ends(layout, columns, {});

  Ends ends{columns[0], columns[1]};
  std::vector<Overlap> pairs;
  std::string reason = "are the only columns that can hold nodes";
  bool found = columns.size() == 2;
  if (!found) {
    pairs = likely_pairs(table, find_overlaps(table, columns, layout.builder.monitor()), ends);
    const std::vector<NamedPair> named = named_ends(table.heading.names);
    const auto is_named = [&named](const Overlap& overlap) {
      return std::ranges::any_of(named, [&](const NamedPair& pair) {
        return overlap.ends == Ends{pair.first, pair.second};
      });
    };
    const auto is_unlike_ends = [&](std::size_t column) {
      return ends.has(column) != (table.contents[column] == table.contents[ends.source]);
    };
    found = true;
    if (suggested && std::ranges::all_of(pairs, is_named)) {
      ends = *suggested;
      reason = "are named alike";
    } else if (pairs.size() == 1) {
      ends = pairs[0].ends;
      reason = "are the only columns that largely share their labels";
    } else {
      found = pairs.empty() && ends == Ends{0, 1} && std::ranges::none_of(columns, is_unlike_ends);
      reason = "come first, and hold labels of one kind";
    }
  }
  // A column that is called a target has a source, which may be missing from the table.
  const bool lone_end =
      has_word(layout.name(ends.source), "target") || has_word(layout.name(ends.target), "source");
  if (!found || lone_end || !may_hold_nodes(table, ends.source) ||
      !may_hold_nodes(table, ends.target) || may_describe_nodes(layout, ends, ends == suggested) ||
      (columns.size() > 2 && ends != suggested &&
       2 * count_equal(table, ends) > table.sample.size()) ||
      (table.contents.size() > 2 && are_flags(table, ends))) {
    doubt_ends(layout, columns, pairs);
  }
  if (has_word(layout.name(ends.target), "infector sender infectedby"))
    std::swap(ends.source, ends.target);
  layout.assign(ends);
  layout.evidence.insert(
      layout.evidence.begin(),
      fmt::format("{} and {} {}", layout.called(ends.source), layout.called(ends.target), reason));
}

void settle_nodes(ListLayout& layout) {
  if (!layout.has(Role::target)) return;
  const std::vector<NamedPair> pairs = named_ends(layout.table.heading.names);
  const Ends ends = layout.ends();
  const auto own = std::ranges::find_if(pairs, [ends](const NamedPair& pair) {
    return ends == Ends{pair.first, pair.second};
  });
  const bool named = own != pairs.end();
  take_groups(layout, pairs);
  // "user_id" and "target_id", or a "contact_id" that numbers the rows, may be nodes of two kinds.
  const std::string_view target = layout.name(ends.target);
  if (!named ||
      (own->naming != Naming::ends &&
       (has_word(target, "target targetid") ||
        (has_word(target, "contact cont") && never_repeats(layout.table.sample, ends.target))))) {
    doubt_two_modes(layout, named);
  }
  if (!named && !layout.builder.options().directed && !layout.has(Role::direction) &&
      (has_word(layout.name(ends.source), "infector sender infectedby") ||
       has_word(target, "infectee"))) {
    throw Doubt(fmt::format("the header suggests that links act one way, from {} to {}",
                            layout.called(ends.source), layout.called(ends.target)),
                {{.directed = true}, {.directed = false}});
  }
}

}  // namespace transnn::files
