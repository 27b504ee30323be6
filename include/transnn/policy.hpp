#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "transnn/model.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// The control problem. Vaccinating node i multiplies every link into i, its self-loop too, by
/// `beta` for one step. Steps 0..T-1 each cost `cost` an infected node and `dose_cost` a
/// vaccination, and step T costs `terminal_cost` an infected node.
struct Control {
  /// A list that is not empty has a value for each node, and replaces its namesake.
  struct ByNode {
    std::vector<double> beta{};
    std::vector<double> cost{};
    std::vector<double> dose_cost{};
    std::vector<double> terminal_cost{};
  };

  double beta = 1;
  double cost = 0;
  double dose_cost = 1;
  double terminal_cost = 0;
  ByNode by_node{};
  /// The most doses in one step. A rule keeps those that gain most. Any other policy that passes it
  /// is refused.
  std::optional<std::size_t> budget{};
  /// With theta > 0, `solve_mdp` minimises log E exp(theta x cost) / theta. Nothing else reads it.
  double risk = 0;
  /// A feedback policy sees the state of so many steps ago, and that of step 0 until then. The
  /// solvers plan without it.
  std::size_t delay = 0;
  /// The model that the rules were made for, and by whose links they decide, if that is not the one
  /// on which they are judged. It has the same nodes, steps and process.
  std::shared_ptr<const Model> design{};

  double beta_of(std::size_t node) const { return of(by_node.beta, beta, node); }
  double cost_of(std::size_t node) const { return of(by_node.cost, cost, node); }
  double dose_cost_of(std::size_t node) const { return of(by_node.dose_cost, dose_cost, node); }
  double terminal_cost_of(std::size_t node) const {
    return of(by_node.terminal_cost, terminal_cost, node);
  }
  /// Whether some node's beta is below 1.
  bool has_effect() const;
  bool has_terminal_cost() const;

 private:
  static double of(const std::vector<double>& each, double all, std::size_t node) {
    return each.empty() ? all : each[node];
  }
};

/// Vaccinates nobody: the uncontrolled process.
struct VaccinateNobody {};

/// Vaccinates whoever is infected now. Without a terminal cost every rule leaves out step T-1,
/// where a vaccination can then gain nothing.
struct VaccinateInfected {};

/// A fixed plan u_i(k): T rows of n cells, each 0 or 1.
using Schedule = Table<std::uint8_t>;

/// A feedback policy written out: T rows of 2^n actions. Bit i of a column's index says that node i
/// is infected, and bit i of the action that it is vaccinated.
using ActionTable = Table<std::uint32_t>;

// Under a rule each node decides for itself, from its own state and its infected in-neighbours. The
// sampler takes those decisions for many trajectories at once. Make a rule with transnn/rules.hpp.
// Below, rho_i(x, u) is the chance that node i is infected next.

/// Vaccinates every node with rho_i(x, 0) > 0, at steps 0..T-2. With immunity these are the
/// susceptible nodes that have an infected in-neighbour, and the infected that could stay so.
struct RingRule {
  const Model* model = nullptr;

  void operator()(std::size_t step, std::span<const std::uint8_t> state,
                  std::span<std::uint8_t> vaccinate) const;
};

/// The sum of -log(1 - w) over the links that threaten a node, without and with a dose. It is kept
/// in whole units, so that the order of the sum cannot change a decision.
struct Exposure {
  static constexpr double unit = 0x1p-36;

  std::uint64_t plain = 0;
  std::uint64_t dosed = 0;

  Exposure& operator+=(const Exposure& other) {
    plain += other.plain;
    dosed += other.dosed;
    return *this;
  }
  /// Of `count` links like this one.
  Exposure times(std::uint64_t count) const { return {plain * count, dosed * count}; }
  /// rho(x, 0) - rho(x, 1). It first rises with the exposure, and then falls.
  double risk_averted() const {
    return std::exp(-unit * static_cast<double>(dosed)) -
           std::exp(-unit * static_cast<double>(plain));
  }
};

/// Of one link or self-loop.
Exposure exposure_of(double weight, double beta);

/// Vaccinates node i at step k if v_i(k + 1) (rho_i(x, 0) - rho_i(x, 1)) exceeds the cost of its
/// dose. It is for SIS.
struct IndexRule {
  /// A dose must gain more than this times its cost, so that rounding cannot turn a tie into a
  /// vaccination.
  static constexpr double break_even = 1 + 1e-7;

  const Model* model = nullptr;
  Control control{};
  /// v_i(k), for steps 0..T.
  std::shared_ptr<const Table<double>> prices{};

  /// What a dose must gain. A free one must still avert more risk than rounding could.
  double least_gain(std::size_t step, std::size_t node) const {
    const double cost = control.dose_cost_of(node);
    return cost > 0 ? break_even * cost : 1e-12 * std::abs((*prices)(step + 1, node));
  }
  /// `exposure` is summed over the node's self-loop if it is infected, and over the links from its
  /// infected in-neighbours unless it is infected in a model without reinfection.
  bool vaccinates(std::size_t step, std::size_t node, const Exposure& exposure) const {
    return (*prices)(step + 1, node) * exposure.risk_averted() > least_gain(step, node);
  }

  void operator()(std::size_t step, std::span<const std::uint8_t> state,
                  std::span<std::uint8_t> vaccinate) const;
};

/// A function that is called once for many trajectories. Its marks are the doses.
struct BatchRule {
  BatchFunction function{};
  Process process = Process::sis;
  std::string name{};  ///< For messages.

  /// `states` may have any number of rows, and holds values of `Compartment`.
  void operator()(std::size_t step, std::span<const std::uint8_t> states,
                  std::span<std::uint8_t> vaccinate) const;
};

/// A feedback policy: given the step and each node's state (0 or 1), it sets `vaccinate[i]`, which
/// starts at 0. With immunity each state is the value of a `Compartment`, of which 1 is still
/// infected.
class Feedback {
 public:
  /// It must depend on its arguments alone, since it is called from several threads at once, in no
  /// fixed order, and equal states may share one call.
  using Function = std::function<void(std::size_t step, std::span<const std::uint8_t> infected,
                                      std::span<std::uint8_t> vaccinate)>;
  /// A function is called for each state, even if it only calls a rule, which is far slower.
  using Form = std::variant<Function, RingRule, IndexRule, BatchRule>;

  Feedback() = default;
  /// Takes a rule, or any callable that fits `Function`.
  template <typename Callable>
  requires(!std::same_as<Callable, Feedback> && std::constructible_from<Function, Callable>)
      Feedback(Callable callable)
      : form_(std::move(callable)) {}

  void operator()(std::size_t step, std::span<const std::uint8_t> infected,
                  std::span<std::uint8_t> vaccinate) const {
    std::visit([&](const auto& decide) { decide(step, infected, vaccinate); }, form_);
  }
  explicit operator bool() const {
    const auto* function = std::get_if<Function>(&form_);
    return function == nullptr || *function != nullptr;
  }
  const Form& form() const { return form_; }

 private:
  Form form_;
};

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

/// Whether it is a `BatchRule`.
inline bool is_batched(const Policy& policy) {
  const auto* feedback = std::get_if<Feedback>(&policy);
  return feedback != nullptr && std::holds_alternative<BatchRule>(feedback->form());
}

/// Whether its doses are known in advance.
inline bool is_fixed(PolicyKind kind) {
  return kind == PolicyKind::nobody || kind == PolicyKind::schedule;
}

/// Throws `InputError` unless each beta lies in [0, 1], and the costs and the risk are finite and
/// not negative.
void require_valid(const Control& control);
/// It must also have the model's nodes, and its design that model's steps and process too.
void require_valid(const Control& control, const Model& model);

/// Throws `InputError` unless the policy has the model's steps and nodes, and a schedule or a table
/// keeps within the budget.
void require_valid(const Policy& policy, const Model& model, const Control& control = {});

}  // namespace transnn
