// Finds the roles of a list's columns from their values alone. The usual orders are
// "source target [weight] [time]" and "time source target [weight]".
#include "formats/layout/usual_order.hpp"

#include <cmath>

#include "base/messages.hpp"

namespace transnn::files {
namespace {

// The least `Evidence::time_first` that overrules the commoner order.
constexpr double convincing = 0.35;

class Evidence {
 public:
  Evidence(const Profile& profile, bool repeats_are_weights)
      : profile_(profile), repeats_are_weights_(repeats_are_weights) {}

  // A few faulty cells leave a column what it is, so that reading it names them.
  bool numeric(std::size_t i) const { return mostly(i, &ColumnProfile::numbers); }
  bool dated(std::size_t i) const { return mostly(i, &ColumnProfile::dates); }
  bool clocked(std::size_t i) const { return mostly(i, &ColumnProfile::clocks); }
  bool keyed(std::size_t i) const { return mostly(i, &ColumnProfile::dictionaries); }
  bool varies(std::size_t i) const { return at(i).by_pair.varying() > 0; }

  bool probabilities(std::size_t i) const { return within_unit(i) && at(i).fractions > 0; }

  // Dates, or seconds since 1970 from 1973 on.
  bool surely_times(std::size_t i) const {
    return dated(i) || clocked(i) || (numeric(i) && at(i).min >= 1e8 && at(i).min <= at(i).max);
  }

  // Pairs come back with other values, too often for a mistake.
  bool likely_times(std::size_t i) const {
    return !repeats_are_weights_ && numeric(i) && at(i).min >= 0 && at(i).max > 1 &&
           at(i).by_pair.varying() >= 0.1 && at(i).values.distinct() >= 3 &&
           (at(i).max >= 20 || profile_.rows >= 20);
  }

  bool much_richer(std::size_t i, std::size_t other) const {
    return at(i).values.distinct() > 2 * at(other).values.distinct();
  }

  // Positive if columns 1 and 2 are more alike, as two columns of nodes are, than columns 0 and 1.
  // A magnitude of 1 is beyond doubt.
  double time_first() const {
    if (dated(0) || clocked(0)) return 1;
    if (!numeric(0) || surely_dated(2) || keyed(2)) return -1;
    if (!numeric(1)) return numeric(2) || overlap(0) > overlap(1) ? -1 : 1;
    if (!numeric(2) || at(2).fractions > 0 || (at(2).min < 0 && !surely_times(0))) return -1;
    if (at(0).fractions > 0 && at(1).fractions == 0) return 1;
    if (at(0).values.distinct() == 1 && at(0).max < 1e8) return -1;
    const double scales = std::clamp((scale_gap(0) - scale_gap(1)) / 4, -0.5, 0.5);
    // Nodes seldom meet themselves, while unrelated columns agree by chance.
    const auto loops = [this](std::size_t i) {
      return std::log1p(static_cast<double>(at(i).equal_to_next));
    };
    const double meetings =
        std::clamp((loops(0) - loops(1)) / 2, varies(2) ? -0.5 : -1.0, varies(2) ? 0.5 : 0.0);
    // With the time first, some node meets two others at once, unless contacts are few.
    const double lone = !varies(2) && overlap(0) > 0.1 ? 0.4 : 0;
    return overlap(1) - overlap(0) + scales + meetings - lone + (ordered(1) ? 0.75 : 0) -
           (ordered(0) ? 0.75 : 0);
  }

  // Whether the first column could be a data frame's row numbers.
  bool numbers_rows() const {
    const auto rows = static_cast<double>(profile_.rows);
    return rows >= 5 && numeric(0) && at(0).fractions == 0 && at(0).min <= 1 &&
           at(0).max - at(0).min + 1 == rows &&
           at(0).values.distinct() >= (rows > 1000 ? 0.8 * rows : rows);
  }
  bool whole(std::size_t i) const { return numeric(i) && at(i).fractions == 0; }

  // Whether the table has entries where a list has nodes, or more numbers than any list.
  bool resembles_matrix(std::size_t width) const {
    bool numbers = true;
    bool binary = true;
    for (std::size_t i = 0; i < std::min(width, most_guessed_columns); ++i) {
      numbers = numbers && numeric(i);
      binary = binary && within_unit(i) && at(i).fractions == 0;
    }
    return numbers && (width >= 8 || probabilities(1) || (binary && width >= 4));
  }

 private:
  const ColumnProfile& at(std::size_t i) const { return profile_.columns[i]; }
  bool surely_dated(std::size_t i) const { return dated(i) || clocked(i); }
  bool mostly(std::size_t i, std::size_t ColumnProfile::*kind) const {
    return i < std::min(profile_.columns.size(), most_guessed_columns) && at(i).*kind > 0 &&
           2 * (at(i).*kind) >= profile_.rows;
  }
  bool within_unit(std::size_t i) const { return numeric(i) && at(i).min >= 0 && at(i).max <= 1; }
  // Whether every row has the lesser end first, or every row last, in two columns that share
  // values.
  bool ordered(std::size_t i) const {
    const std::size_t unequal = profile_.rows - at(i).equal_to_next;
    return unequal >= 8 && overlap(i) > 0.1 &&
           (at(i).below_next == 0 || at(i).below_next == unequal);
  }
  double overlap(std::size_t i) const { return at(i).values.overlap(at(i + 1).values); }
  double scale_gap(std::size_t i) const {
    const auto gap = [](double a, double b) {
      return std::abs(std::log1p(std::abs(a)) - std::log1p(std::abs(b)));
    };
    return gap(at(i).min, at(i + 1).min) + gap(at(i).max, at(i + 1).max);
  }

  const Profile& profile_;
  bool repeats_are_weights_;
};

Layout with_time_first(const Evidence& evidence, std::size_t width) {
  Layout layout{.source = 1, .target = 2, .time = 0};
  if (width > 3 && evidence.dated(0) && evidence.clocked(1)) {
    layout = {.source = 2, .target = 3, .time = 0, .clock = 1};
  }
  const std::size_t next = layout.target + 1;
  if (width == next + 1 && evidence.probabilities(next)) layout.weight = next;
  return layout;
}

Layout with_ends_first(const Evidence& evidence, std::size_t width) {
  Layout layout;
  for (std::size_t column = 2; column < width && !layout.time; ++column) {
    if (evidence.surely_times(column)) layout.time = column;
  }
  if (!layout.time && evidence.likely_times(2)) layout.time = 2;
  if (layout.time.value_or(2) == 2 && !evidence.surely_times(2) && width == 4 &&
      evidence.likely_times(3) && (!layout.time || evidence.much_richer(3, 2))) {
    layout.time = 3;
  }
  if (layout.time && evidence.dated(*layout.time) && evidence.clocked(*layout.time + 1)) {
    layout.clock = *layout.time + 1;
  }
  // The weight is the one column of numbers that is left, in its usual place.
  std::vector<std::size_t> left;
  for (std::size_t column = 2; column < width; ++column) {
    if (layout.role(column) == Role::skipped &&
        (evidence.numeric(column) || evidence.keyed(column))) {
      left.push_back(column);
    }
  }
  if (left.empty()) return layout;
  if ((left.size() == 1 && left[0] == 2) ||
      (evidence.probabilities(left[0]) && (left.size() == 1 || left[0] == 2))) {
    layout.weight = left[0];
  }
  return layout;
}

}  // namespace

Role Layout::role(std::size_t column) const {
  if (column == source) return Role::source;
  if (column == target) return Role::target;
  if (column == weight) return Role::weight;
  if (column == time || column == clock) return Role::time;
  return column == direction ? Role::direction : Role::skipped;
}

Roles Layout::roles(std::size_t width) const {
  Roles roles(std::max({width, source + 1, target + 1}));
  for (std::size_t column = 0; column < roles.size(); ++column) roles[column] = role(column);
  return roles;
}

bool time_comes_first(const Profile& profile) {
  return Evidence(profile, false).time_first() >= convincing;
}

UsualOrder find_usual_order(const Profile& profile, std::size_t first, std::size_t width,
                            const ReadOptions& options) {
  const std::size_t count = std::min(width - first, most_guessed_columns);
  const Evidence evidence(profile, !is_one_of(options.duplicates, {"", "same"}));
  const double time_first = evidence.time_first();
  UsualOrder order{.layout = time_first >= convincing ? with_time_first(evidence, count)
                                                      : with_ends_first(evidence, count),
                   .columns = first + count,
                   .matrix_like = evidence.resembles_matrix(width - first),
                   .unclear = time_first > (evidence.varies(2) ? -0.1 : -0.6) &&
                              time_first < convincing && !evidence.surely_times(2),
                   .pairs_vary = evidence.varies(2)};
  Layout& layout = order.layout;
  order.numbered = evidence.numbers_rows() && (layout.time == 0 || evidence.whole(2));
  layout.source += first;
  layout.target += first;
  for (std::optional<std::size_t>* column : {&layout.weight, &layout.time, &layout.clock}) {
    if (*column) **column += first;
  }
  return order;
}

void refuse_oblong(std::string_view name, std::size_t rows, std::size_t width) {
  refuse(name, 0,
         fmt::format("it looks like a matrix, but has {} and {} columns; make it square, or set "
                     "network.columns if it is a list",
                     counted(rows, "row"), width));
}

}  // namespace transnn::files
