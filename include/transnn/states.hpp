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

// Periods by their lengths in steps. Each length is rounded to the nearest step, and is at least 1.
// They throw `InputError` where that moves the mean by over 5%. Lengths past `longest` are left
// out, which saves time and changes nothing in a run of at most so many steps.

inline constexpr std::size_t longest_period = 10'000'000;

Period fixed_period(double steps, std::size_t longest = longest_period);
/// The chances of 1, 2, 3, ... steps, which must add up to 1.
Period listed_period(std::vector<double> chances);
Period geometric_period(double mean);
Period gamma_period(double mean, double sd, std::size_t longest = longest_period);
Period lognormal_period(double mean, double sd, std::size_t longest = longest_period);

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

/// The states that a node can pass through by its periods alone, beginning with those of `first`.
std::vector<State> course_of(const StateTable& table, const std::vector<Branch>& first);

/// Whether some state counts as this.
bool has_compartment(const StateTable& table, Compartment compartment);

/// Throws an `InputError` that names the state, unless the table can serve a model of so many
/// nodes.
void require_valid(const StateTable& table, std::size_t nodes);

}  // namespace transnn
