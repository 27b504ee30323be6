#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "transnn/model.hpp"
#include "transnn/policy.hpp"
#include "transnn/table.hpp"

// Feedback policies under which each node decides for itself, from its own state and its infected
// in-neighbours. The sampler recognises them inside a `Feedback`, and takes the same decisions
// without calling it. Below, rho_i(x, u) is the chance that node i is infected next.

namespace transnn {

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

/// Vaccinates node i at step k if v_i(k + 1) (rho_i(x, 0) - rho_i(x, 1)) > 1. It is for SIS.
struct IndexRule {
  /// A dose must gain more than this, so that rounding cannot turn a tie into a vaccination.
  static constexpr double break_even = 1 + 1e-7;

  const Model* model = nullptr;
  double beta = 1;
  /// v_i(k), for steps 0..T.
  std::shared_ptr<const Table<double>> prices{};

  /// `exposure` is summed over the node's self-loop if it is infected, and over the links from its
  /// infected in-neighbours unless it is infected in a model without reinfection.
  bool vaccinates(std::size_t step, std::size_t node, const Exposure& exposure) const {
    return (*prices)(step + 1, node) * exposure.risk_averted() > break_even;
  }

  void operator()(std::size_t step, std::span<const std::uint8_t> state,
                  std::span<std::uint8_t> vaccinate) const;
};

/// `model` must outlive the policy.
Feedback ring_policy(const Model& model);
Feedback ring_policy(Model&&) = delete;

/// `prices` come from `fit_index`, or are the caller's own. `model` must outlive the policy. Throws
/// `InputError` unless the process is SIS and the prices are T + 1 rows of n finite numbers.
Feedback index_policy(const Model& model, const Control& control, Table<double> prices);
Feedback index_policy(Model&&, const Control&, Table<double>) = delete;

}  // namespace transnn
