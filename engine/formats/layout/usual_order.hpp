#pragma once

#include <cstddef>
#include <optional>

#include "formats/layout/profile.hpp"
#include "formats/layout/roles.hpp"

namespace transnn::files {

/// The columns of a list that has ends and at most a weight, a time and a direction.
struct Layout {
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight{};
  std::optional<std::size_t> time{};
  std::optional<std::size_t> clock{};      ///< The time of day, where `time` is a date.
  std::optional<std::size_t> direction{};  ///< Gephi's "Type".

  Role role(std::size_t column) const;
  /// For `width` columns, or as many more as the ends need.
  Roles roles(std::size_t width) const;
};

/// Which of the usual orders the values of a list's columns suggest, and how firmly.
struct UsualOrder {
  Layout layout{};
  std::size_t columns = 0;   ///< Up to the last one that was weighed.
  bool matrix_like = false;  ///< The table has entries where a list has nodes.
  bool unclear = false;      ///< The time could as well come first.
  bool pairs_vary = false;   ///< A pair of the first two columns comes back with another number.
  bool numbered = false;     ///< The first column may only count the rows.
};

/// `profile` is of the columns from `first` on, of `width` in all. It does not depend on the order
/// of the rows.
UsualOrder find_usual_order(const Profile& profile, std::size_t first, std::size_t width,
                            const ReadOptions& options);

/// Whether the values show that the first three columns of `profile` are a time and two ends.
bool time_comes_first(const Profile& profile);

/// How many columns `find_usual_order` weighs.
inline constexpr std::size_t most_guessed_columns = 6;

/// Throws `InputError` for a table that is `matrix_like`.
[[noreturn]] void refuse_oblong(std::string_view name, std::size_t rows, std::size_t width);

}  // namespace transnn::files
