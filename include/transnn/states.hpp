#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/process.hpp"

// A disease is a table of states. The five named processes are such tables too.
namespace transnn {

/// A state's place in its table.
using State = std::uint8_t;

inline constexpr std::size_t max_states = 16;

/// How many steps a node stays in a state: at least 1, and drawn afresh whenever it enters. With
/// neither member it stays for good.
struct Period {
  /// The chances of 1, 2, 3, ... steps. What they lack of 1 is the chance of outlasting the run.
  std::vector<double> chances{};
  /// Or, for a geometric period, the chance of leaving in each step: one for all nodes, or one for
  /// each.
  std::vector<double> leaving{};

  bool ends() const { return !chances.empty() || !leaving.empty(); }
  bool operator==(const Period&) const = default;
};

/// One of the states that a move can lead to. The chances of a move's branches add up to 1.
struct Branch {
  State state = 0;
  double chance = 1;
  bool operator==(const Branch&) const = default;
};

struct StateRow {
  std::string name{};
  /// Where an infection takes the node. Empty: it cannot be infected.
  std::vector<Branch> caught{};
  double susceptibility = 1;
  /// A node counts as infected where this is above 0.
  double infectivity = 0;
  Period period{};
  /// Where the node goes when its period ends, unless it is infected in that step.
  std::vector<Branch> next{};
  bool operator==(const StateRow&) const = default;
};

using StateTable = std::vector<StateRow>;

std::optional<State> find_state(const StateTable& table, std::string_view name);

/// What a state counts as in the results: infected if it transmits, exposed if its periods alone
/// can lead to one that does, susceptible if it can be infected, and otherwise immune.
Compartment compartment_of(const StateTable& table, State state);

}  // namespace transnn
