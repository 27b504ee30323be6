// The forward and backward sweeps of TransNN control, where m_ij = beta^u_i(k) w_ij(k):
//
//   p_i(k+1) = 1 - prod_j (1 - m_ij p_j(k))
//   J2       = sum_{k < T} sum_i [ c_i p_i(k) + dose_i u_i(k) ] + sum_i terminal_i p_i(T)
//   mu_j(k)  = dJ2 / dp_j(k) = c_j + sum_i mu_i(k+1) m_ij prod_{l != j} (1 - m_il p_l(k))

#include "control/open_loop/horizon.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "control/costs.hpp"

namespace transnn::open_loop {
namespace {

double next_probability(const SparseRows& into, std::size_t row, const double* p, double scale) {
  Chance chance;
  into.each(row, [&](Node source, double weight) { chance.add(scale * (weight * p[source])); });
  return chance.probability();
}

}  // namespace

double DoseDecision::delta_h() const {
  if (is_certain()) return dose_cost - gain();
  const double lambda = mu * (current ? vaccinated : exposed).healthy;
  return dose_cost - lambda * std::log1p(protection(exposed, vaccinated) / exposed.healthy);
}

Horizon::Horizon(const Dynamics& dynamics, const Control& control, std::size_t first_step,
                 std::size_t steps, std::vector<double> start, const Monitor& monitor,
                 double expected_work)
    : dynamics_(&dynamics),
      control_(&control),
      first_step_(first_step),
      steps_(steps),
      start_(std::move(start)),
      monitor_(&monitor),
      pacer_(monitor),
      expected_work_(expected_work),
      mu_(nodes()),
      carried_(nodes()),
      past_certain_(nodes()),
      trial_(2 * nodes()) {
  for (std::size_t step = 0; step < steps; ++step) {
    sweep_work_ += is_terminal(step) ? nodes() : matrix(step).work();
  }
  if (!is_rationed(control, nodes())) return;
  decisions_.resize(nodes());
  gains_.resize(nodes());
}

double Horizon::cost_of_row(std::size_t step, std::span<const double> p) const {
  return is_terminal(step) ? terminal_cost(*control_, p) : infection_cost(*control_, p);
}

void Horizon::ration(std::span<std::uint8_t> doses) {
  const auto end = std::partition(gains_.begin(), gains_.end(),
                                  [](const DoseGain& dose) { return dose.gain > 0; });
  for (const DoseGain& dose : beyond_budget({gains_.begin(), end}, control_->budget.value_or(0))) {
    doses[dose.node] = 0;
  }
}

Schedule Horizon::uniform_schedule(bool vaccinate) const {
  Schedule schedule(steps_, nodes());
  if (vaccinate) std::fill_n(schedule.values.begin(), (steps_ - 1) * nodes(), 1);
  return schedule;
}

Rollout Horizon::roll_out(Schedule schedule) {
  Rollout rollout = blank_rollout();
  rollout.schedule = std::move(schedule);
  forward(rollout);
  return rollout;
}

Rollout Horizon::blank_rollout() const {
  Rollout rollout{uniform_schedule(false), zero_table<double>(steps_, nodes(), *monitor_),
                  std::vector<double>(steps_)};
  std::copy(start_.begin(), start_.end(), rollout.p.values.begin());
  rollout.infected[0] = cost_of_row(0, start_);
  return rollout;
}

void Horizon::forward(Rollout& rollout, std::size_t from) {
  for (std::size_t step = from; step + 1 < steps_; ++step) {
    const std::span<double> next = rollout.p.row(step + 1);
    advance(step, rollout.schedule.row(step).data(), rollout.p.row(step).data(), next.data());
    rollout.infected[step + 1] = cost_of_row(step + 1, next);
  }
  rollout.vaccinations = count_vaccinations(rollout.schedule);
  rollout.doses = dose_cost(*control_, rollout.schedule);
  rollout.cost = sum_of(rollout.infected) + rollout.doses;
}

double Horizon::flip_change(const Rollout& rollout, std::size_t step, std::size_t node) {
  const bool vaccinate = rollout.schedule(step, node) == 0;
  double* now = trial_.data();
  double* next = now + nodes();
  std::copy_n(rollout.p.row(step + 1).data(), nodes(), now);
  const SparseRows& into = matrix(step).into;
  const auto row = std::find(into.nodes.begin(), into.nodes.end(), node) - into.nodes.begin();
  now[node] = next_probability(into, static_cast<std::size_t>(row), rollout.p.row(step).data(),
                               vaccinate ? control_->beta_of(node) : 1);
  double infections = cost_at(step + 1, node) * (now[node] - rollout.p(step + 1, node));
  for (std::size_t later = step + 1; later + 1 < steps_; ++later, std::swap(now, next)) {
    advance(later, rollout.schedule.row(later).data(), now, next);
    infections += cost_of_row(later + 1, {next, nodes()}) - rollout.infected[later + 1];
  }
  return infections + (vaccinate ? 1 : -1) * control_->dose_cost_of(node);
}

void Horizon::advance(std::size_t step, const std::uint8_t* actions, const double* p,
                      double* next) {
  const StepMatrix& links = matrix(step);
  count_work(links.work());
  for_pieces(nodes(), links.work(), [&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row) {
      const Node node = links.into.nodes[row];
      const std::array scales = {1.0, control_->beta_of(node)};
      next[node] = next_probability(links.into, row, p, scales[actions[node]]);
    }
  });
}

void Horizon::gather(const StepMatrix& matrix, const double* p) {
  for_pieces(nodes(), matrix.work(), [&](std::size_t first, std::size_t last) {
    for (std::size_t row = first; row < last; ++row) {
      const Node node = matrix.out_of.nodes[row];
      double mu = control_->cost_of(node);
      matrix.out_of.each(row, [&](Node target, double weight) {
        // The very factor that went into the product, so that dividing takes it out again.
        const double miss = 1 - carried_[target].scale * (weight * p[node]);
        mu += miss > 0 ? carried_[target].weight * weight / miss : past_certain_[target];
      });
      mu_[node] = std::min(mu, saturation);
    }
  });
}

void Horizon::count_work(std::size_t work) {
  if (expected_work_ == 0) {
    pacer_.poll(work);
    return;
  }
  // The number of sweeps is not known, so the last fifth is approached and never reached.
  work_done_ += static_cast<double>(work);
  pacer_.report(work, [&] {
    const double share = work_done_ / expected_work_;
    return share < 0.8 ? share : 1 - 0.04 / (share - 0.6);
  });
}

}  // namespace transnn::open_loop
