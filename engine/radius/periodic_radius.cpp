// The spectral radius of a time-varying network: rho(W(P-1)...W(0))^(1/P), block by block. The
// product may lie far outside the range of a double, so its powers are taken in logarithms.

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <vector>

#include "radius/perron.hpp"

namespace transnn::radius {
namespace {

constexpr double minus_infinity = -std::numeric_limits<double>::infinity();

/// Runs a circuit whose weights and values are logarithms.
void multiply_logs(const Circuit& circuit, std::vector<double>& logs) {
  for (std::size_t row = 0; row < circuit.rows(); ++row) {
    const auto term_log = [&](std::size_t term) {
      return circuit.weights[term] + logs[circuit.sources[term]];
    };
    double largest = minus_infinity;
    for (std::size_t term = circuit.starts[row]; term < circuit.starts[row + 1]; ++term) {
      largest = std::max(largest, term_log(term));
    }
    double sum = 0;
    for (std::size_t term = circuit.starts[row]; term < circuit.starts[row + 1]; ++term) {
      const double relative = term_log(term) - largest;
      sum += relative == 0 ? 1 : std::exp(relative);
    }
    logs[circuit.ports + row] = largest + std::log(sum);
  }
}

/// Turns logarithms into plain weights, measuring each value against its entry in `logs` and the
/// outputs against the inputs times e^growth. That divides the eigenvalues by e^growth.
void balance(Circuit& circuit, const std::vector<double>& logs, double growth) {
  const std::size_t inner = circuit.inner_rows();
  for (std::size_t row = 0; row < circuit.rows(); ++row) {
    const double unit = row < inner ? logs[circuit.ports + row] : logs[row - inner] + growth;
    for (std::size_t term = circuit.starts[row]; term < circuit.starts[row + 1]; ++term) {
      circuit.weights[term] = std::exp(circuit.weights[term] + logs[circuit.sources[term]] - unit);
    }
  }
}

/// The radius per step by Arnoldi iteration, on the block as scaled by the powers in `logs`.
SpectralRadius balanced_radius(Circuit& circuit, const std::vector<double>& logs, double growth,
                               double period, const Goal& goal, Pacer& pacer) {
  const auto of_product = [&](double radius) {
    return std::exp(period * std::log(radius) - growth);
  };
  const auto per_step = [&](double root) { return std::exp((growth + std::log(root)) / period); };
  std::vector<double> logarithms = circuit.weights;
  balance(circuit, logs, growth);
  const Goal product_goal{of_product(goal.to_beat), of_product(goal.threshold),
                          -std::expm1(-goal.tolerance * period / 2)};
  const SpectralRadius root = irreducible_root(circuit, product_goal, pacer);
  circuit.weights = std::move(logarithms);
  return {per_step(root.value), root.converged, per_step(root.lower), per_step(root.upper)};
}

/// The radius per step of an irreducible block, or 0 if it cannot exceed `to_beat`. The
/// least and greatest growth of an entry enclose the radius (Collatz and Wielandt).
SpectralRadius product_radius(Circuit& circuit, double period, const Goal& goal, Pacer& pacer) {
  std::vector<double> logs(circuit.ports + circuit.rows());
  const double* output = logs.data() + circuit.rows();
  SpectralRadius known;
  double most = 0;
  for (int power = 0;; ++power) {
    pacer.poll(8 * circuit.work());
    multiply_logs(circuit, logs);
    const double previous = most;
    double least = most = output[0] - logs[0];
    for (std::size_t port = 1; port < circuit.ports; ++port) {
      least = std::min(least, output[port] - logs[port]);
      most = std::max(most, output[port] - logs[port]);
    }
    narrow(known, std::exp(least / period), std::exp(most / period));
    if (known.upper <= goal.to_beat) return exactly(0);
    if (most - least <= 1e-12 * period) {
      return settled({std::exp((least + most) / 2 / period), true, known.lower, known.upper}, goal);
    }
    if (power == 300 || (power >= 6 && power % 3 == 0 && previous - most < 0.01)) break;
    // Every third power is a half step, which damps the oscillation of a periodic block.
    const double stride = power % 3 == 2 ? 0.5 : 1;
    for (std::size_t port = 0; port < circuit.ports; ++port) {
      logs[port] += stride * (output[port] - logs[port] - most);
    }
  }
  SpectralRadius radius = balanced_radius(circuit, logs, most, period, goal, pacer);
  narrow(radius, known.lower, known.upper);
  if (!goal.is_met_for(radius, circuit)) narrow_by_elimination(circuit, period, radius, pacer);
  return settled(radius, goal);
}

SpectralRadius radius_of_blocks(const Circuit& circuit, double period, Pacer& pacer) {
  SpectralRadius radius = exactly(0);
  for_each_component(circuit, pacer, [&](Circuit& block) {
    include_block(radius, product_radius(block, period, {.to_beat = radius.lower}, pacer));
  });
  return radius;
}

/// The sum of the links of one period, as a circuit of one step.
Circuit summed_links(const Model& model) {
  std::vector<Link> links;
  for (const Snapshot& snapshot : model.snapshots) {
    const auto uses = static_cast<double>(snapshot_uses(model, snapshot, model.period));
    for (const Link& link : snapshot.links)
      links.push_back({link.source, link.target, uses * link.weight});
  }
  std::stable_sort(links.begin(), links.end(), [](const Link& one, const Link& other) {
    return std::tie(one.target, one.source) < std::tie(other.target, other.source);
  });
  Circuit sum{.ports = model.nodes()};
  for (auto link = links.begin(); sum.rows() < sum.ports; sum.end_row()) {
    for (; link != links.end() && link->target == sum.rows(); ++link) {
      if (sum.sources.size() == sum.starts.back() || sum.sources.back() != link->source) {
        sum.add_term(link->source, 0);
      }
      sum.weights.back() += link->weight;
    }
  }
  return sum;
}

/// Measures each input and output against e^u, which leaves the eigenvalues as they are.
void change_units(Circuit& logarithms, const std::vector<double>& u) {
  const std::size_t inner = logarithms.inner_rows();
  for (std::size_t row = 0; row < logarithms.rows(); ++row) {
    for (std::size_t term = logarithms.starts[row]; term < logarithms.starts[row + 1]; ++term) {
      const std::size_t source = logarithms.sources[term];
      if (source < logarithms.ports) logarithms.weights[term] += u[source];
      if (row >= inner) logarithms.weights[term] -= u[row - inner];
    }
  }
}

}  // namespace

SpectralRadius periodic_radius(const Model& model, Pacer& pacer) {
  const auto period = static_cast<double>(model.period);
  Circuit circuit = period_circuit(model);
  SpectralRadius radius = radius_of_blocks(circuit, period, pacer);
  if (Goal().is_met_for(radius, circuit)) return radius;
  // A drift that lasts over the periods shows in their sum, and balancing that takes it out.
  const std::vector<double> u = balancing_logs(summed_links(model), pacer);
  if (std::ranges::all_of(u, [](double entry) { return std::abs(entry) < 1; })) return radius;
  change_units(circuit, u);
  learn(radius, radius_of_blocks(circuit, period, pacer));
  return settled(radius, {});
}

}  // namespace transnn::radius
