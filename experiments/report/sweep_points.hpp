#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "report/json.hpp"

namespace transnn::report {

/// The least and the largest of some values, and the row of the largest.
struct Spread {
  double least = unknown;
  double most = unknown;
  std::size_t most_row = 0;
  std::size_t count = 0;

  /// Skips NaN.
  void add(double value, std::size_t row);
};

/// What the page's words say of all rows of sweep.csv, which its charts may not all keep.
struct SweepFacts {
  Spread mean_gap{};
  Spread prevalence_below{};  ///< Over the points with a spectral radius below 1.
  Spread prevalence_above{};
  /// For each policy: its cost over the point's least cost, minus 1.
  std::map<std::string, Spread> excess{};
  /// For each policy: at how many points it has the least cost, ties included.
  std::map<std::string, std::size_t> wins{};
  bool all_costs_exact = true;
  /// The first rows whose own verdict is "violated".
  std::vector<std::size_t> violated_rows{};
};

/// The most rows of the page's table of points.
inline constexpr std::size_t max_listed_points = 200;

SweepFacts read_sweep_facts(const std::filesystem::path& folder, const Json& summary);

/// The value of each swept key at a row of sweep.csv, as text.
std::vector<std::string> point_values(const Json& summary, std::size_t row);

/// `SweepData` of page/types.d.ts. A large grid keeps evenly spaced values of its longest keys.
Json sweep_data(const std::filesystem::path& folder, const Json& summary);

}  // namespace transnn::report
