#include "results/spreader_forms.hpp"

namespace transnn {
namespace program {
namespace {

// clang-format off
Form spreaders_form(std::string file, std::string noun, std::string_view name_meaning, std::string_view size_meaning, SpreaderTable& table) {
  std::vector<SpreaderRow>& rows = table.rows;
  Form form{std::move(file), rows.size(), true, true};
  Field& names = form.add(as_text(derived(std::move(noun), name_meaning, [](std::size_t row) { return row; }), borrowed(table.names)));
  names.found_texts = &table.names;
  names.set = [](std::size_t, double) {};
  form.add(item_field("size", size_meaning, rows, [](SpreaderRow& row) -> double& { return row.size.value; }));
  add_interval(form, "", rows, [](SpreaderRow& row) -> Interval& { return row.size.interval; });
  form.add(item_field("rank", "its place by size, from 1 for the largest", rows, &SpreaderRow::rank));
  form.add(item_field("best_rank", "the first place that the intervals leave open for it", rows, &SpreaderRow::best_rank));
  form.add(item_field("worst_rank", "the last such place", rows, &SpreaderRow::worst_rank));
  return form;
}

}  // namespace

std::vector<Form> forms(SpreadersResult& result) {
  Form nodes = spreaders_form("spreaders.csv", "node", "its label", "the mean final size when it is the only first case; for SIS, the mean number of infected nodes, summed over steps 0 to T-1", result.nodes);
  nodes.add(item_field("degree", "how many nodes it has a link to, at any step", result.nodes.rows, &SpreaderRow::degree));
  nodes.add(item_field("strength", "the sum of the probabilities of the links out of it, in a mean step", result.nodes.rows, &SpreaderRow::strength));
  Form groups = spreaders_form("spreader_groups.csv", "group", "a value of the attribute output.groups", "the mean of its nodes' sizes", result.groups);
  groups.add(item_field("nodes", "how many nodes have it", result.groups.rows, &SpreaderRow::nodes));
  groups.present = !result.grouped_by.empty();
  return {std::move(nodes), std::move(groups)};
}
// clang-format on

Value leaders_value(const SpreaderTable& table, const std::string& noun) {
  Value::List leaders;
  for (const std::size_t place : table.leaders(10)) {
    const auto& [size, interval] = table.rows[place].size;
    leaders.emplace_back(Value::Entries{{noun, table.names[place]},
                                        {"size", size},
                                        {"lower", interval.lower},
                                        {"upper", interval.upper}});
  }
  return leaders;
}

}  // namespace program

std::vector<Sheet> sheets(const SpreadersResult& result) {
  std::vector<Sheet> all;
  // A sheet has no way to change what its form refers to.
  for (program::Form& form : program::forms(const_cast<SpreadersResult&>(result))) {
    if (form.present) all.push_back(program::sheet_of(std::move(form)));
  }
  return all;
}

}  // namespace transnn
