#include "model/measure_checks.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "model/probability.hpp"

namespace transnn {
namespace {

// Checks one measure, and is the visitor of its trigger.
struct MeasureCheck {
  const Model& model;
  const Measure& measure;
  std::size_t states;

  std::string key(std::string_view part) const {
    return fmt::format("measures.{}.{}", measure.name, part);
  }

  void require(bool sound, std::string_view part, std::string_view fault) const {
    if (!sound) refuse_key(key(part), fault);
  }

  void require_factor(double factor, std::string_view part) const {
    require(factor >= 0 && std::isfinite(factor), part,
            fmt::format("is {}; it must be a finite number, at least 0", factor));
  }

  void require_state(State state) const {
    require(state < states, "when", "names a state that the model lacks");
  }

  void require_groups(const Grouping& groups, std::string_view part) const {
    const auto fits = [&](std::uint32_t group) {
      return group < model.nodes() || group == no_group;
    };
    require(groups.empty() || (groups.size() == model.nodes() && std::ranges::all_of(groups, fits)),
            part, "needs a group for each node, numbered below the number of nodes");
  }

  void operator()(const AtStep& when) const {
    require(when.budget.value_or(0) == when.order.size(), "order",
            "must list as many nodes as the budget has");
    require(!when.per_step || (when.budget && *when.per_step > 0), "per_step",
            "must be at least 1, and needs a budget");
    std::vector<Node> nodes = when.order;
    std::ranges::sort(nodes);
    require(is_set(nodes) && (!measure.who || std::ranges::includes(*measure.who, nodes)), "order",
            "must list distinct nodes of who");
  }

  void operator()(const OnEntering& when) const { require_state(when.state); }

  void operator()(const OnContactEntering& when) const {
    require_state(when.state);
    require(when.within > 0, "when.within", "is 0; it must be at least 1");
    require(when.found.size() == 1 ||
                (!when.found.empty() && when.found.size() == model.layer_names.size()),
            "when.found", "needs one chance, or one for each layer");
    for (const double chance : when.found) require_probability(chance, key("when.found"));
  }

  void operator()(const OnPrevalence& when) const {
    require_state(when.state);
    require(when.at_least > 0, "when.at_least", "is 0; it must be at least 1");
    require_groups(when.groups, "when.per");
  }

  void operator()(const OnIncidence& when) const {
    (*this)(OnPrevalence{when.state, when.at_least, when.groups});
    require(when.within != 0U, "when.within", "is 0; it must be at least 1");
  }

  void operator()(const BatchFunction& when) const {
    require(static_cast<bool>(when), "when", "is an empty function");
  }

  bool is_set(std::span<const Node> nodes) const {
    return std::ranges::adjacent_find(nodes, std::greater_equal()) == nodes.end() &&
           (nodes.empty() || nodes.back() < model.nodes());
  }

  void all() const {
    require_factor(measure.contacts, "contacts");
    require_factor(measure.susceptibility, "susceptibility");
    require_factor(measure.infectivity, "infectivity");
    require_probability(measure.coverage, key("coverage"));
    for (const std::uint8_t layer : measure.layers) {
      require(layer < model.layer_names.size(), "links", "names a layer that the model lacks");
    }
    require_groups(measure.between, "links");
    require(!measure.who || is_set(*measure.who), "who", "must list the model's nodes, ascending");
    require(measure.lasts != 0U, "lasts", "is 0; it must be at least 1");
    std::visit(*this, measure.when);
  }
};

}  // namespace

void require_valid_measures(const Model& model) {
  if (model.measures.empty()) return;
  const std::size_t states = states_of(model).size();
  std::set<std::string_view> names;
  for (const Measure& measure : model.measures) {
    if (!names.insert(measure.name).second) {
      refuse_key("measures",
                 fmt::format("has two that are called \"{}\", and they would share "
                             "their draws",
                             measure.name),
                 {advice("give each a name of its own")});
    }
    MeasureCheck{model, measure, states}.all();
  }
}

}  // namespace transnn
