#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/features.hpp"
#include "transnn/findings.hpp"

// The one table of policies. The key control.policies, the estimates, the checkpoints and the
// result files follow it.
namespace transnn::program {

/// What stands before the name of a policy of the user's in control.policies.
inline constexpr std::string_view own_prefix = "own.";

struct PolicyRow;

/// What [control] asks for.
struct Problem {
  Control control{};
  std::vector<std::string> policies{};
  RecedingSettings search{};
  Schedule schedule{};  ///< The user's own plan.
  std::uint64_t seed = 1;
  /// Those of control.own that `policies` has, which names them without `own_prefix`.
  std::vector<std::shared_ptr<const PolicyRow>> own{};

  bool has(std::string_view policy) const;
  const PolicyRow& row(std::string_view policy) const;
};

/// What a solver found. Checkpoints keep it, so that the work is done once.
struct Solution {
  Schedule schedule{};
  ActionTable actions{};
  Table<double> prices{};
  std::vector<double> values{};  ///< V_0 of each state.
  double optimum = not_computed;
  std::optional<Search> search{};
  double seconds = 0;
};

/// Each solution has the name of the policy whose solver found it.
using Solutions = std::vector<Named<Solution>>;

/// What a policy is made from. `model` is the design, if there is one, and `solution` is empty for
/// a policy without a solver.
struct PolicyInputs {
  const Model& model;
  const Problem& problem;
  const Solution& solution;
  const Monitor& monitor;
};

struct PolicyRow {
  std::string_view name;
  std::string_view meaning;
  /// What the reference page says beyond that, in whole sentences.
  std::string_view details;
  /// It decides which models the policy serves.
  Method method;
  /// An empty policy of the same kind, for estimates. Without `make`, it is the policy itself.
  Policy kind;
  Policy (*make)(const PolicyInputs&) = nullptr;
  /// The policy whose `solve` this one needs, be it itself.
  std::string_view solver{};
  Solution (*solve)(const Model&, const Problem&, const Monitor&) = nullptr;
  /// The effort of `solve`, or else of deciding for this many trajectories while they are sampled.
  Effort (*effort)(const Model&, const Problem&, double trajectories) = nullptr;
  /// What makes that quicker, besides leaving the policy out.
  std::string_view remedy{};
  /// Throws `InputError` for a problem past its limits. It is null where there are none.
  void (*require)(const Model&, const Problem&) = nullptr;

  /// Throws `InputError` for a problem that it cannot take.
  void require_served(const Model& model, const Problem& problem) const;
  /// Whether its doses are known in advance.
  bool fixed() const;
  /// Whether it solves a problem for each state that it meets.
  bool online() const { return effort != nullptr && solve == nullptr; }
  /// Whether it has a table of prices.
  bool priced() const;
};

std::span<const PolicyRow> policy_rows();

/// Null if the table has none of this name.
const PolicyRow* find_policy(std::string_view name);

/// The row of a policy that was compared. One of the user's has a row without a name.
const PolicyRow& row_of_result(const PolicyResult& policy);

std::shared_ptr<const PolicyRow> own_policy_row(std::string name, Policy policy);

/// "none", and then the others of the problem, if there is one.
std::vector<const PolicyRow*> sampled_policies(const std::optional<Problem>& problem);

/// The distinct rows whose `solve` the problem needs.
std::vector<const PolicyRow*> needed_solvers(const Problem& problem);

}  // namespace transnn::program
