#include "transnn/policy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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
  if (own == nullptr || own->steps != model.steps || own->period != model.period ||
      own->calendar.days != model.calendar.days || own->process != model.process ||
      own->reinfection != model.reinfection || own->self_loops != model.self_loops ||
      !std::ranges::equal(own->snapshots, model.snapshots, same_snapshot)) {
    throw InputError(fmt::format(
        "the {0} policy was made for another model; make it with {0}_policy from this one", name));
  }
}

void require_valid_rule(const IndexRule& rule, const Model& model) {
  require_made_for(rule.model, model, "index");
  require_supported(model, Method::index_policy);
  require_probability(rule.beta, "control.beta");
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
  require_probability(control.beta, "control.beta");
  if (!std::isfinite(control.cost) || control.cost < 0) {
    throw InputError(
        fmt::format("control.cost is {}; it must be a finite number, 0 or more", control.cost));
  }
}

void require_valid(const Policy& policy, const Model& model) {
  if (const auto* schedule = std::get_if<Schedule>(&policy)) {
    require_shape(*schedule, "schedule", model.steps, model.nodes(), 1);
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
  } else if (const auto* feedback = std::get_if<Feedback>(&policy)) {
    require_valid_feedback(*feedback, model);
  }
}

}  // namespace transnn
