#pragma once

#include "plan/plan.hpp"

// A measure whose order is "best" has the order by degree until its nodes are chosen. So a plan is
// quick to make, and has the same fingerprint before the choice and after it.
namespace transnn::program {

inline constexpr std::string_view best_word = "best";

/// The places of those measures.
std::vector<std::size_t> best_measures(const Experiment& experiment);

/// The seed of a measure's random orders.
std::uint64_t order_seed(const Experiment& experiment, const std::string& measure);

BestOrder find_best_order(const Experiment& experiment, const Model& model, std::size_t measure,
                          const Monitor& monitor);

/// Throws `InputError` for nodes that do not fit the measure.
void take_order(Model& model, std::size_t measure, const BestOrder& best);

/// It is the same for all plans that would make the same choice for this measure.
std::string choice_key(const Plan& plan, std::size_t measure);

/// Of the plan and its scenarios.
Expense best_orders_expense(const Plan& plan);

}  // namespace transnn::program
