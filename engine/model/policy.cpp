#include "transnn/policy.hpp"

#include <fmt/core.h>

#include <cmath>

#include "model/probability.hpp"
#include "transnn/error.hpp"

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

}  // namespace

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
    if (model.nodes() > 32) {
      throw InputError(fmt::format(
          "an action table serves at most 32 nodes, not {}; use a Feedback", model.nodes()));
    }
    const std::size_t states = std::size_t{1} << model.nodes();
    require_shape(*actions, "action table", model.steps, states, states - 1);
  } else if (const auto* feedback = std::get_if<Feedback>(&policy); feedback && !*feedback) {
    throw InputError("the feedback policy is empty; give it a callable");
  }
}

}  // namespace transnn
