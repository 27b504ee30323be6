#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <variant>

#include "transnn/model.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// The control problem. Vaccinating node i multiplies every link into i, its self-loop too, by
/// `beta` for one step. Steps 0..T-1 each cost `cost` an infected node and 1 a vaccination.
struct Control {
  double beta = 1;
  double cost = 0;
};

/// Vaccinates nobody: the uncontrolled process.
struct VaccinateNobody {};

/// Vaccinates whoever is infected now. Like every rule it leaves out step T-1, where a vaccination
/// can gain nothing.
struct VaccinateInfected {};

/// A fixed plan u_i(k): T rows of n cells, each 0 or 1.
using Schedule = Table<std::uint8_t>;

/// A feedback policy written out: T rows of 2^n actions. Bit i of a column's index says that node i
/// is infected, and bit i of the action that it is vaccinated.
using ActionTable = Table<std::uint32_t>;

/// A feedback policy as a callable: given the step and each node's state (0 or 1), it sets
/// `vaccinate[i]`, which starts at 0. It must depend on its arguments alone, since it is called
/// from several threads at once, in no fixed order, and equal states may share one call. With
/// immunity each state is the value of a `Compartment`, of which 1 is still infected.
using Feedback = std::function<void(std::size_t step, std::span<const std::uint8_t> infected,
                                    std::span<std::uint8_t> vaccinate)>;

using Policy = std::variant<VaccinateNobody, VaccinateInfected, Schedule, ActionTable, Feedback>;

enum class PolicyKind {
  nobody,
  schedule,
  infected,
  ring,
  index,
  /// An `ActionTable`, or a `Feedback` that is no rule. It must be shown each state.
  consulted,
};

PolicyKind kind_of(const Policy& policy);

/// Throws `InputError` unless beta lies in [0, 1] and the cost is finite and not negative.
void require_valid(const Control& control);

/// Throws `InputError` unless the policy has the model's steps and nodes.
void require_valid(const Policy& policy, const Model& model);

}  // namespace transnn
