#include "settings/measure_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/characters.hpp"
#include "base/messages.hpp"
#include "settings/members.hpp"
#include "settings/settings.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

constexpr std::size_t max_name_bytes = 80;
// Each scenario is compared with every other, so their sums grow with the square.
constexpr std::size_t max_scenarios = 100;

Key holding(Key key, std::vector<Key> parts) {
  key.parts = std::move(parts);
  return key;
}

Key section(std::string_view name, std::string_view meaning, std::vector<Key> parts) {
  return holding({{.is_section = true}, std::string(name), meaning, Kind::table}, std::move(parts));
}

// clang-format off
std::vector<Key> measure_parts() {
  constexpr Limits chance{0, 1};
  constexpr Limits any_steps{0, max_steps};
  constexpr Limits some_steps{1, max_steps};
  const Key when = holding({{.unset = "{ step = 0 }", .detail = "In Python it may be a function f(step, states) that marks the nodes."}, "when", "the trigger: a table with one of step, enters, contact_enters and state", Kind::trigger}, {
      {{.limits = any_steps}, "step", "fires for every node at this step", Kind::span},
      {{}, "enters", "fires for a node that enters this state or starts in it; with at_least or per, for every node of a group with so many new cases since it last fired", Kind::text},
      {{}, "contact_enters", "fires for a node that had a link to or from one that enters this state now", Kind::text},
      {{}, "state", "fires for every node of a group that has at_least so many in this state", Kind::text},
      {{.limits = {1, max_nodes}}, "at_least", "with enters or state: how many it takes", Kind::whole},
      {{.unset = "the whole network"}, "per", "with enters or state: the attribute that makes the groups", Kind::text},
      {{.limits = some_steps, .unset = "1 for contacts, and all for new cases"}, "within", "how many steps, up to this one, the contacts or the new cases are counted over", Kind::span},
      with_parts({{.limits = chance, .unset = "1"}, "found", "with contact_enters: the chance that a contact is found, which may be by layer", Kind::layer_values}),
  });
  return {
      {{.limits = factor_limits, .unset = "1"}, "contacts", "multiplies a link once if either end is covered", Kind::number},
      {{.limits = factor_limits, .unset = "1"}, "susceptibility", "multiplies the links into a covered node, and its importation", Kind::number},
      {{.limits = factor_limits, .unset = "1"}, "infectivity", "multiplies the links out of a covered node", Kind::number},
      holding({{.unset = "all"}, "links", "the layers that contacts acts on, or a table with between", Kind::labels},
              {{{}, "between", "contacts acts only on the links whose ends differ in this attribute", Kind::text}}),
      with_parts({{.unset = "everybody"}, "who", "the set of nodes that can be covered", Kind::node_set}),
      {{.limits = chance, .unset = "1", .detail = "A node that does not comply still uses up its place in a budget."}, "coverage", "the chance that a node complies, drawn once for each trajectory", Kind::number},
      when,
      {{.limits = any_steps, .unset = "0"}, "delay", "the steps from the trigger until a node is covered", Kind::span},
      {{.limits = some_steps, .unset = "to the end", .detail = "Until those are over, the node ignores the trigger."}, "lasts", "for how many steps it is covered", Kind::span},
      {{.limits = {0, max_nodes}}, "budget", "with a step trigger: only so many nodes of who are covered", Kind::whole},
      {{.unset = "that of who", .detail = "A degree sums the probabilities of a node's links, in and out, over all steps. The two random orders are drawn once for the experiment, from sampling.seed. best searches for the nodes of a vaccine from step 0, and races those four orders for any other measure."},
       "order", "who comes first: a list or a file of labels, a numeric attribute (highest first), random, acquaintance, degree, adaptive-degree or best", Kind::order},
      {{.limits = {1, max_nodes}, .unset = "all at once"}, "per_step", "with a step trigger: it fires for so many nodes in each step, in that order", Kind::whole},
  };
}
// clang-format on

Key removable(Key key) {
  key.is_removable = key.kind != Kind::flag;
  if (key.kind != Kind::table && key.kind != Kind::trigger) return key;
  for (Key& part : key.parts) part = removable(std::move(part));
  return key;
}

Key row_of_tables(Key key, Value::Entries Experiment::*member) {
  key.get = [member](const Experiment& experiment) {
    return (experiment.*member).empty() ? Value() : Value(experiment.*member);
  };
  key.set = [member](Experiment& experiment, const Value& value) {
    experiment.*member = value.is_null() ? Value::Entries() : expect<Value::Entries>(value);
  };
  return key;
}

void require_fit_names(const Experiment& experiment, const std::string& table,
                       const Value::Entries& entries) {
  if (!entries.empty() && has_control(experiment)) {
    origin_of(experiment, table)
        .refuse(table, fmt::format("[{}] cannot go with [control]", table),
                {advice("keep one of them")});
  }
  std::map<std::string, std::string> seen;
  for (const auto& entry : entries) {
    const std::string& name = entry.name;
    const auto refuse = [&](std::string_view fault, std::string remedy) {
      const std::string key = fmt::format("{}.{}", table, name);
      origin_of(experiment, key)
          .refuse(key, fmt::format("the name {} in [{}] {}", files::excerpt(name), table, fault),
                  {advice(std::move(remedy))});
    };
    if (!is_fit_name(name)) {
      refuse("is unfit for a file",
             fmt::format("use up to {} letters, digits, _ and -", max_name_bytes));
    }
    if (table == "scenarios" && files::lower(name) == baseline_name) {
      refuse("is that of the experiment itself", "rename the scenario");
    }
    if (const auto [other, is_new] = seen.emplace(files::lower(name), name); !is_new) {
      refuse(fmt::format("is that of {} but for its case, which some file systems ignore",
                         files::excerpt(other->second)),
             "rename one of them");
    }
  }
}

}  // namespace

Key changes_to(std::string_view table, std::span<const Key> rows) {
  std::vector<Key> parts;
  for (const Key& row : rows) {
    if (row.table() != table) continue;
    parts.push_back(removable(row));
    parts.back().name = row.leaf();
  }
  return section(table, "keys that replace or join the experiment's own", std::move(parts));
}

void add_measure_keys(std::vector<Key>& rows) {
  const Key measures = section("measures", "tables that each cover some nodes for some time",
                               {section(any_name, "a measure", measure_parts())});
  const Key scenario =
      section(any_name, "a scenario",
              {changes_to("model", rows), changes_to("initial", rows), removable(measures)});
  Key scenarios = section(
      "scenarios", "tables of model, initial and measures keys that are compared on the same draws",
      {scenario});
  scenarios.detail =
      "A scenario's keys replace or join the experiment's own, and false removes one. The "
      "experiment itself is the scenario baseline.";
  rows.push_back(row_of_tables(measures, &Experiment::measures));
  rows.push_back(row_of_tables(std::move(scenarios), &Experiment::scenarios));
}

std::vector<Key> documented_keys() {
  std::vector<Key> all;
  const auto add_parts = [&](const Key& key, const std::string& name, const auto& again) -> void {
    for (const Key& part : key.parts) {
      const std::string whole = fmt::format("{}.{}", name, part.name);
      all.emplace_back(part).name = whole;
      if (part.kind == Kind::trigger || part.kind == Kind::labels) again(part, whole, again);
    }
  };
  for (const Key& row : keys()) {
    all.push_back(row);
    if (row.name == "measures") add_parts(row.parts.front(), "measures.NAME", add_parts);
  }
  return all;
}

bool is_order_file(std::string_view text) {
  constexpr auto endings =
      std::to_array<std::string_view>({".csv", ".tsv", ".txt", ".gz", ".xlsx"});
  return text.find('/') != text.npos || std::ranges::any_of(endings, [&](std::string_view ending) {
           return files::lower(text).ends_with(ending);
         });
}

// A dot parts the names in a key, unless a digit follows it.
bool is_fit_name(std::string_view name) {
  for (std::size_t at = name.find('.'); at != name.npos; at = name.find('.', at + 1)) {
    if (at == 0 || name.find_first_of("0123456789", at) != at + 1) return false;
  }
  return !name.empty() && name.size() <= max_name_bytes && files::trim(name) == name &&
         name.find_first_of(R"(/\:*?"<>|)") == name.npos && terminal_safe(name) == name &&
         name.find('\t') == name.npos;
}

void require_sound_names(const Experiment& experiment) {
  require_fit_names(experiment, "measures", experiment.measures);
  require_fit_names(experiment, "scenarios", experiment.scenarios);
  if (experiment.scenarios.size() <= max_scenarios) return;
  origin_of(experiment, "scenarios")
      .refuse("scenarios",
              fmt::format("there are {} scenarios, and the limit is {}",
                          experiment.scenarios.size(), max_scenarios),
              {advice("sweep the key in which they differ")});
}

}  // namespace transnn::program
