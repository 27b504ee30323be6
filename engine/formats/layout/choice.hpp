#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "formats/layout/candidates.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/layout/profile.hpp"

namespace transnn::files {

/// The roles of a list's columns while they are being worked out, with the evidence for them.
struct Choice {
  /// A reading that differs from the chosen one in the roles of a few columns.
  struct Rival {
    std::vector<std::pair<std::size_t, Role>> changes{};
    std::string evidence{};
    bool tied = true;  ///< False: it is unlikely.
  };

  Choice(const ListTable& list, const NetworkBuilder& reader);

  void assign(std::size_t column, Role role) {
    roles[column] = role;
    names[column].clear();
  }
  bool is_free(std::size_t column) const { return roles[column] == Role::skipped; }
  bool has(Role role) const { return !columns_with(roles, role).empty(); }
  bool is_timed() const { return has(Role::time) || has(Role::day) || has(Role::intervals); }
  Content content(std::size_t column) const { return table.contents[column]; }
  bool holds_numbers(std::size_t column) const {
    return content(column) == Content::whole || content(column) == Content::fraction;
  }
  bool holds_moments(std::size_t column) const {
    return content(column) == Content::date || content(column) == Content::clock;
  }
  bool may_hold_nodes(std::size_t column) const {
    return content(column) == Content::whole || content(column) == Content::text;
  }
  /// The column for a message: its name in quotes, or "column 3".
  std::string called(std::size_t column) const;

  // These look at the sample only.
  /// Dates, seconds since 1970 or numbers such as 20240131.
  bool holds_sure_times(std::size_t column) const;
  /// Nothing but 0 and 1, FALSE and TRUE, or no and yes.
  bool holds_truths(std::size_t column) const;
  /// The share of the rows in which the second column is no earlier or smaller than the first.
  double share_ordered(std::size_t first, std::size_t second) const;
  /// The share of a column's filled cells that also stand in one of `among`.
  double share_among(std::size_t column, const std::vector<std::size_t>& among) const;
  /// The share of the rows in which the two columns agree.
  double share_equal(std::size_t first, std::size_t second) const;
  /// Whether the column runs 0, 1, 2, ... or 1, 2, 3, ...
  bool counts_up(std::size_t column) const;
  bool is_distinct(std::size_t column) const;

  const ListTable& table;
  const NetworkBuilder& builder;
  Roles roles{};
  std::vector<std::string> names{};  ///< Empty once a column has a role, or with no header.
  Support support = Support::possible;
  std::vector<std::string> evidence{};
  std::vector<std::string> notices{};
  std::vector<Rival> rivals{};
};

/// The most columns whose values are compared over the whole file.
inline constexpr std::size_t most_compared_columns = 12;

/// Gives roles by the names in the header, and by the values where those leave a doubt.
void choose_by_names(Choice& choice);

/// Gives roles to the columns from `first` on by their values alone.
void choose_by_values(Choice& choice, std::size_t first);

/// Takes the pairs of columns, such as "start_time" and "end_time", that can only be an interval.
void choose_sure_intervals(Choice& choice);

/// Takes the other columns of times. `ends` are the link's ends, if their names are known; "start"
/// and "end" may turn out to be those.
void choose_times(Choice& choice, std::optional<Ends>& ends);

/// Takes the one column of dates for the time, and makes rivals of several.
void choose_dates(Choice& choice);

/// Takes the columns that say whether a row is a link, or whether its link appears or vanishes.
void choose_ties(Choice& choice);

/// Takes an ego's column and those of its alters, if the header has them beside or in place of
/// the `ends` that it names.
bool choose_nominations(Choice& choice, const std::optional<Ends>& ends);

/// Takes the ends where no names mark them.
void choose_unnamed_ends(Choice& choice);

/// Adds a second column to each end, where a household and a member name a node together.
void choose_node_parts(Choice& choice, const Ends& ends);

/// Makes rivals of skipped columns that hold nodes. `profile` is of the columns from `first` on.
void doubt_ends(Choice& choice, const Profile& profile, std::size_t first);

}  // namespace transnn::files
