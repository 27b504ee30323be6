// Tables of states in the dense mode. Each lane counts the steps that a node has been in its state,
// its age, in binary digits. A period ends with the chance that it has of ending at that age, given
// that it has lasted so long. That chance is looked up (lookup.hpp), so a step costs no more where
// many periods end.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "sampling/dense/ages.hpp"
#include "sampling/dense/bernoulli.hpp"
#include "sampling/dense/lookup.hpp"
#include "transnn/model.hpp"

namespace transnn::sampling {

/// Whether the model has a table that the dense mode can step, given that it supports the model's
/// features. A state that can be infected must have no period, a susceptibility of 1 and only
/// branches that are cases. Infectivities must be 0 or 1, a period must be the same for all nodes,
/// and no state may lead straight back to itself.
bool dense_takes_table(const Model& model);

/// What the periods and branches of such a table add to each dense step of a block.
double dense_table_seconds(const Model& model);

/// The planes that it adds, as a rule.
std::size_t dense_table_planes(const Model& model);

/// For each age within the run that the period lists: the chance that it ends then, given that it
/// has lasted so long. A geometric period has one for all ages.
std::vector<double> endings_of(const Period& period, std::size_t steps);

/// A state's code has a digit for each of the planes `infected`, `immune`, `exposed` and `ranks`,
/// in this order. Those of S, and of R unless that is a case, have no digit in `ranks`.
inline constexpr std::size_t compartment_digits = 3;
inline constexpr std::size_t most_code_digits = compartment_digits + 4;
std::vector<std::uint32_t> state_codes(const Model& model);

/// One lookup serves this many ages, which differ in their lowest digits.
inline constexpr std::size_t lookup_ages = 1 << Ages::young_digits;
/// The periods' events are drawn for this many nodes together.
inline constexpr std::size_t period_batch = 32;

struct TablePlan {
  /// A digit as a word of all ones or all zeros.
  using CodeWords = std::array<std::uint32_t, most_code_digits>;

  /// A branch takes some of the lanes that the branches before it have left.
  struct Route {
    State to = 0;
    /// The digits in which the two states' codes differ.
    CodeWords toggles{};
    /// In `shares`. Absent: it takes them all.
    std::optional<std::size_t> share{};
  };

  /// A state that a node can leave.
  struct Exit {
    State state = 0;
    CodeWords code{};
    std::vector<Route> routes{};
    /// For each age, the chance that the period ends. Empty: the state is left by infection.
    std::vector<double> endings{};
    /// For each run of `lookup_ages`.
    std::vector<Lookup> lookups{};
    bool counts_age = false;
  };

  std::size_t code_digits = compartment_digits;
  std::vector<Exit> exits{};
  /// Takes the first cases out of S.
  Exit start{};
  /// Where the nodes that start immune are.
  State immune = 0;
  /// For each code, the place after its state's in `exits`, or 0.
  std::array<std::uint8_t, 1 << most_code_digits> exit_after{};
  std::vector<BernoulliRecipe> shares{};
  /// The law of the number of events in the spare cells of `period_batch` rows.
  AliasTable events{};
  /// Whether a state that is no case has a period.
  bool moves_without_cases = false;

  TablePlan(const Model& model, std::size_t rows_at_a_time);
};

}  // namespace transnn::sampling
