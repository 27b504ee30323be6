#include "transnn/policy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "control/budget.hpp"
#include "model/probability.hpp"
#include "transnn/error.hpp"
#include "transnn/features.hpp"

namespace transnn {
namespace {

template <typename Value>
void require_shape(const Table<Value>& table, std::string_view name, std::size_t rows,
                   std::size_t columns, std::size_t largest) {
  if (table.rows != rows || table.columns != columns || table.values.size() != rows * columns) {
    throw InputError(fmt::format("the {} has {} rows of {} cells; this model needs {} rows of {}",
                                 name, table.rows, table.columns, rows, columns));
  }
  for (const Value value : table.values) {
    if (value > largest) {
      throw InputError(fmt::format("the {} holds {}; its cells must lie between 0 and {}", name,
                                   value, largest));
    }
  }
}

void require_made_for(const Model* own, const Model& model, std::string_view name) {
  if (own == &model) return;
  const auto same_snapshot = [](const Snapshot& left, const Snapshot& right) {
    return left.step == right.step && left.length == right.length && left.links == right.links &&
           left.self_loops == right.self_loops;
  };
  const bool same_days = own != nullptr && own->calendar.days == model.calendar.days &&
                         own->calendar.day_steps == model.calendar.day_steps;
  if (!same_days || own->steps != model.steps || own->period != model.period ||
      own->process != model.process || own->reinfection != model.reinfection ||
      own->self_loops != model.self_loops ||
      !std::ranges::equal(own->snapshots, model.snapshots, same_snapshot)) {
    throw InputError(fmt::format(
        "the {0} policy was made for another model; make it with {0}_policy from this one", name));
  }
}

void require_each(std::string_view key, double all, const std::vector<double>& each,
                  void (*require)(double, std::string_view)) {
  require(all, key);
  for (const double value : each) require(value, key);
}

void require_not_negative(double value, std::string_view key) {
  if (!std::isfinite(value) || value < 0) {
    refuse_key(key, fmt::format("is {}; it must be a finite number, 0 or more", value));
  }
}

/// A schedule's row is one action, and an action table's has one for each state.
template <typename Value>
void require_rows_within_budget(const Table<Value>& table, std::string_view what,
                                const Control& control) {
  for (std::size_t step = 0; control.budget && step < table.rows; ++step) {
    std::size_t doses = 0;
    for (const Value cell : table.row(step)) {
      const auto own = static_cast<std::size_t>(std::popcount(cell));
      doses = std::is_same_v<Table<Value>, Schedule> ? doses + own : std::max(doses, own);
    }
    require_within_budget(what, step, doses, control);
  }
}

void require_valid_rule(const IndexRule& rule, const Model& model) {
  require_made_for(rule.model, model, "index");
  require_supported(model, Method::index_policy);
  require_valid(rule.control, model);
  if (!rule.prices) throw InputError("the index policy has no prices; fit them with fit_index");
  const Table<double>& prices = *rule.prices;
  if (prices.rows != model.steps + 1 || prices.columns != model.nodes() ||
      prices.values.size() != prices.rows * prices.columns) {
    throw InputError(
        fmt::format("the prices have {} rows of {} cells; this model needs {} rows of {}",
                    prices.rows, prices.columns, model.steps + 1, model.nodes()));
  }
  for (const double price : prices.values) {
    if (!std::isfinite(price)) {
      throw InputError(fmt::format("the prices hold {}; each must be a finite number", price));
    }
  }
}

void require_valid_feedback(const Feedback& feedback, const Model& model) {
  if (!feedback) throw InputError("the feedback policy is empty; give it a callable");
  if (const auto* ring = std::get_if<RingRule>(&feedback.form()))
    require_made_for(ring->model, model, "ring");
  if (const auto* index = std::get_if<IndexRule>(&feedback.form()))
    require_valid_rule(*index, model);
  const auto* batch = std::get_if<BatchRule>(&feedback.form());
  if (batch != nullptr && (!batch->function || batch->process != model.process)) {
    throw InputError("the policy has no function for this process; make it with batch_policy");
  }
}

}  // namespace

bool Control::has_effect() const {
  return (by_node.beta.empty() ? beta : std::ranges::min(by_node.beta)) < 1;
}

bool Control::has_terminal_cost() const {
  const std::vector<double>& each = by_node.terminal_cost;
  return (each.empty() ? terminal_cost : std::ranges::max(each)) > 0;
}

PolicyKind kind_of(const Policy& policy) {
  if (std::holds_alternative<VaccinateNobody>(policy)) return PolicyKind::nobody;
  if (std::holds_alternative<Schedule>(policy)) return PolicyKind::schedule;
  if (std::holds_alternative<VaccinateInfected>(policy)) return PolicyKind::infected;
  if (const auto* feedback = std::get_if<Feedback>(&policy)) {
    if (std::holds_alternative<RingRule>(feedback->form())) return PolicyKind::ring;
    if (std::holds_alternative<IndexRule>(feedback->form())) return PolicyKind::index;
  }
  return PolicyKind::consulted;
}

void require_valid(const Control& control) {
  const Control::ByNode& each = control.by_node;
  require_each("control.beta", control.beta, each.beta, require_probability);
  require_each("control.cost", control.cost, each.cost, require_not_negative);
  require_each("control.dose_cost", control.dose_cost, each.dose_cost, require_not_negative);
  require_each("control.terminal_cost", control.terminal_cost, each.terminal_cost,
               require_not_negative);
  require_not_negative(control.risk, "control.risk");
}

void require_valid(const Control& control, const Model& model) {
  require_valid(control);
  const auto& [beta, cost, dose_cost, terminal_cost] = control.by_node;
  for (const std::vector<double>* values : {&beta, &cost, &dose_cost, &terminal_cost}) {
    if (values->empty() || values->size() == model.nodes()) continue;
    throw InputError(fmt::format("the control has {} values for {} nodes; give one for each node",
                                 values->size(), model.nodes()));
  }
  if (!control.design) return;
  const Model& design = *control.design;
  require_valid(design);
  if (design.nodes() != model.nodes() || design.steps != model.steps ||
      design.process != model.process) {
    refuse_key(
        "control.design",
        fmt::format("is {} on {} nodes for {} steps, but its policies are judged on {} on {} "
                    "nodes for {} steps",
                    row_of(design.process).name, design.nodes(), design.steps,
                    row_of(model.process).name, model.nodes(), model.steps),
        {advice("give both the same process, nodes and steps")});
  }
  require_supported(design, Method::simple_policies);
}

void require_valid(const Policy& policy, const Model& model, const Control& control) {
  if (const auto* schedule = std::get_if<Schedule>(&policy)) {
    require_shape(*schedule, "schedule", model.steps, model.nodes(), 1);
    require_rows_within_budget(*schedule, "the schedule", control);
  } else if (const auto* actions = std::get_if<ActionTable>(&policy)) {
    if (row_of(model.process).immunity) {
      throw InputError(fmt::format(
          "an action table knows only who is infected, so it cannot serve the process {}; use a "
          "Feedback",
          row_of(model.process).name));
    }
    if (model.nodes() > 32) {
      throw InputError(fmt::format(
          "an action table serves at most 32 nodes, not {}; use a Feedback", model.nodes()));
    }
    const std::size_t states = std::size_t{1} << model.nodes();
    require_shape(*actions, "action table", model.steps, states, states - 1);
    require_rows_within_budget(*actions, "the action table", control);
  } else if (const auto* feedback = std::get_if<Feedback>(&policy)) {
    require_valid_feedback(*feedback, design_of(model, control));
  }
}

}  // namespace transnn
