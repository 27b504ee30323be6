#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>
#include <type_traits>
#include <vector>

#include "transnn/counters.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// What is counted only with immunity. A node counts as ever infected from the step at which it is
/// first exposed or infected; one that starts immune does not count until then.
struct Outbreaks {
  /// With the rows of `Tally::infected`: in how many trajectories the node was ever infected.
  SumTable ever{};
  /// With the rows of `Tally::totals`: the frequencies of the number ever infected. The last is the
  /// final size.
  FrequencyTable ever_totals{};
  /// With the same rows, summed over nodes and trajectories.
  SumList exposed{};
  SumList immune{};
  /// Likewise, the infections since the row before. Step 0 has none.
  SumList incidence{};
  /// The frequencies of the most nodes that a trajectory had infected at once.
  Frequencies peak_heights{};
  /// For steps 0..T: how many trajectories first reached their peak then.
  SumList peak_steps{};
  bool operator==(const Outbreaks&) const = default;
};

/// What was counted under one policy. All of it is integers, so the order of merging cannot matter.
struct Tally {
  std::uint64_t trajectories = 0;
  /// For steps 0..T and each node: in how many trajectories it was infected. Under
  /// `SamplerSettings::every` it has the rows of `KeptSteps` only.
  SumTable infected{};
  /// For steps 0..T: the frequencies of the number infected, ascending, without zeros. Under
  /// `SamplerSettings::resolution` it has the rows of `KeptSteps` only.
  FrequencyTable totals{};
  Outbreaks outbreaks{};
  /// All else that is counted, by name. Read it with `find_counter`.
  Counters counters{};
  bool operator==(const Tally&) const = default;
};

/// Calls `visit(name, member)` for each counter that is a member of `Tally` or `Outbreaks`, in the
/// order in which checkpoints store them. The same member of each other tally follows.
void for_each_member(auto& tally, auto&& visit, auto&... others) {
  visit("infected", tally.infected, others.infected...);
  visit("totals", tally.totals, others.totals...);
  visit("ever_totals", tally.outbreaks.ever_totals, others.outbreaks.ever_totals...);
  visit("ever", tally.outbreaks.ever, others.outbreaks.ever...);
  visit("peak_heights", tally.outbreaks.peak_heights, others.outbreaks.peak_heights...);
  visit("exposed", tally.outbreaks.exposed, others.outbreaks.exposed...);
  visit("immune", tally.outbreaks.immune, others.outbreaks.immune...);
  visit("incidence", tally.outbreaks.incidence, others.outbreaks.incidence...);
  visit("peak_steps", tally.outbreaks.peak_steps, others.outbreaks.peak_steps...);
}

/// The name of a counter, with its kind.
template <typename Kind>
struct CounterName {
  std::string_view name;
};

namespace counters {

// The members of `Tally` and `Outbreaks` that recorders fill.
inline constexpr CounterName<FrequencyTable> totals = {"totals"};
inline constexpr CounterName<FrequencyTable> ever_totals = {"ever_totals"};
inline constexpr CounterName<SumList> exposed = {"exposed"};
inline constexpr CounterName<SumList> immune = {"immune"};
inline constexpr CounterName<SumList> incidence = {"incidence"};

/// As the members of `Outbreaks`, but for SIS too.
inline constexpr CounterName<Frequencies> peak_heights = {"peak_heights"};
inline constexpr CounterName<SumList> peak_steps = {"peak_steps"};
/// With immunity: the final size less the trajectory's own first cases.
inline constexpr CounterName<Frequencies> new_cases = {"new_cases"};
/// For SIS, one sum: the trajectories in which somebody is infected at step T, and some node has
/// gone from susceptible to infected.
inline constexpr CounterName<SumList> spread_and_running = {"spread_and_running"};
/// With latency, one sum: the trajectories in which somebody is exposed or infected at step T.
/// Without latency, the last of `Tally::totals` tells that.
inline constexpr CounterName<SumList> running = {"running"};
/// With `Model::states`, for each row of `Tally::totals` and each state: the nodes in it, summed
/// over the trajectories.
inline constexpr CounterName<SumTable> in_states = {"in_states"};
/// Given observations, two sums: the trajectories that were kept, and the squared sizes of the
/// families among those counted. A family is those that began as one particle.
inline constexpr CounterName<SumList> families = {"families"};

}  // namespace counters

/// A tally's counter, which may be one of its members. Null if the process has no such counter, or
/// if some of the trajectories were drawn without it.
template <typename Kind, typename AnyTally>
auto* find_counter(AnyTally& tally, CounterName<Kind> wanted) {
  std::conditional_t<std::is_const_v<AnyTally>, const Kind, Kind>* found = nullptr;
  if (const auto named = tally.counters.find(wanted.name); named != tally.counters.end()) {
    return std::get_if<Kind>(&named->second);
  }
  const bool has_outbreaks = !tally.outbreaks.ever_totals.empty();
  for_each_member(tally, [&](std::string_view name, auto& member) {
    if constexpr (std::is_same_v<std::remove_cvref_t<decltype(member)>, Kind>) {
      const bool is_counted = has_outbreaks || name == "infected" || name == "totals";
      if (is_counted && name == wanted.name) found = &member;
    }
  });
  return found;
}

/// How many independent trajectories each of the tally's is worth. It is 1 unless a particle filter
/// drew them, and then a family counts as one. Every interval takes it into account.
inline double independent_share(const Tally& tally) {
  const SumList* families = find_counter(tally, counters::families);
  if (families == nullptr || families->at(1) == 0) return 1;
  return static_cast<double>(tally.trajectories) / static_cast<double>(families->at(1));
}

__extension__ using WideInt = __int128;

/// Sums over trajectories of I (infected node-steps in 0..T-1) and V (vaccinations), from which the
/// mean and variance of the cost c I + V follow; or the same of two policies' differences.
struct CostSums {
  WideInt infections = 0;
  WideInt vaccinations = 0;
  WideInt infections_squared = 0;
  WideInt infections_by_vaccinations = 0;
  WideInt vaccinations_squared = 0;
  double least = std::numeric_limits<double>::infinity();  ///< Of the cost.
  double most = -std::numeric_limits<double>::infinity();
  /// With costs by node or a terminal cost, a trajectory's cost is a whole number of tiny units,
  /// 2^`low_bits` x + y. These are the sums of x, y, x^2, x y and y^2, and otherwise 0.
  std::array<WideInt, 5> in_units{};
  static constexpr int low_bits = 31;
  bool operator==(const CostSums&) const = default;
};

/// The trajectories [first, end) were drawn by this `draws_version`.
struct DrawRange {
  std::uint32_t version = 0;
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  /// From 1, in the summary of a sweep where not every point has this range. Otherwise it is empty.
  std::vector<std::size_t> points{};
  bool operator==(const DrawRange&) const = default;
};

/// Everything counted over the trajectories numbered [first, end) of one experiment and seed.
struct Samples {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  /// One for each policy, in the order given.
  std::vector<Tally> tallies{};
  /// Empty without control. Cell (a, a) is policy a; cell (a, b) with b < a is a minus b.
  Table<CostSums> costs{};
  /// They cover [first, end) in order. None is empty, and neighbours differ in their version.
  std::vector<DrawRange> draws{};
  bool operator==(const Samples&) const = default;
};

/// Adds `later` to `samples`. Throws `InputError` unless they have the same shape and `later`
/// begins where `samples` ends. A named counter is left out if some trajectories lack it.
void merge(Samples& samples, const Samples& later);

}  // namespace transnn
