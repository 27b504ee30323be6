#include "sampling/block_runner.hpp"

#include <algorithm>
#include <utility>

namespace transnn::sampling {
namespace {

/// The row of the first kept step that is not before this one.
std::size_t next_kept_row(const KeptSteps& kept, std::size_t step) {
  return std::min((step + kept.every - 1) / kept.every, kept.rows() - 1);
}

}  // namespace

BlockRunner::BlockRunner(const Setup& setup, const Monitor& monitor,
                         std::function<void(std::uint64_t)> on_steps)
    : setup_(setup),
      monitor_(monitor),
      on_steps_(std::move(on_steps)),
      recording_(setup.model, setup.settings),
      frontier_(setup.sparse, recording_.totals()),
      dosing_(setup, frontier_, recording_.totals(), monitor) {
  if (setup.in_links) histories_.emplace(setup.model, setup.settings, *setup.in_links);
}

DenseBlock& BlockRunner::dense() {
  return dense_ ? *dense_
                : dense_.emplace(setup_.model, setup_.kernel, recording_.totals(), monitor_);
}

Batch BlockRunner::run(std::uint64_t first, std::uint64_t end) {
  const bool has_costs = setup_.settings.control.has_value();
  Batch batch(setup_.model, setup_.settings, first, end);
  std::vector<BlockCosts> costs(has_costs ? setup_.policies.size() : 0);
  std::vector<Recorders> recorders(batch.policies.size());
  for (Recorders& own : recorders)
    own = make_recorders(setup_.model, setup_.settings, setup_.recorders);
  for (std::uint64_t block = first / block_lanes; block * block_lanes < end; ++block) {
    const std::uint64_t offset = block * block_lanes;
    keys_ = {setup_.settings.seed, block};
    used_ = {std::max(first, offset) - offset, std::min<std::uint64_t>(end - offset, block_lanes)};
    recording_.totals().first_trajectory = offset;
    if (setup_.settings.given_final_size > 0) batch.counted -= drop_small_outbreaks();
    for (policy_ = 0; policy_ < setup_.policies.size(); ++policy_) {
      counts_ = &batch.policies[policy_];
      run_policy(recorders[policy_]);
      if (has_costs) costs[policy_] = dosing_.costs();
    }
    add_block_costs(batch.costs, costs, used_, recording_.totals().dropped, setup_.control,
                    setup_.costs);
  }
  for (std::size_t policy = 0; policy < recorders.size(); ++policy) {
    batch.policies[policy].counters = counters_of(recorders[policy], batch.counted);
  }
  on_steps_(std::exchange(unreported_steps_, 0));
  return batch;
}

std::size_t BlockRunner::drop_small_outbreaks() {
  LaneTotals& totals = recording_.totals();
  totals.dropped = no_lanes;
  const std::size_t ever_rows = row_of(setup_.model.process).immunity ? 2 : 0;
  PolicyCounts unread = {std::vector<NodeCounts>(2), std::vector<NodeCounts>(ever_rows)};
  policy_ = 0;
  counts_ = &unread;
  is_trial_ = true;
  run_policy({});
  is_trial_ = false;
  counts_ = nullptr;
  std::size_t dropped = 0;
  for (std::size_t lane = used_.first; lane < used_.last; ++lane) {
    totals.dropped.set(lane, totals.ever[lane] < setup_.settings.given_final_size);
    dropped += totals.dropped.test(lane) ? 1U : 0U;
  }
  return dropped;
}

void BlockRunner::run_policy(const Recorders& recorders) {
  const std::size_t steps = setup_.model.steps;
  const ModePlan& modes = setup_.modes;
  const bool reads_planes = policy().reads_planes;
  recording_.begin(recorders);
  if (histories_) histories_->begin(is_trial_ ? Lanes{} : used_, recording_.totals());
  dosing_.begin(policy_, used_);
  steps_done_ = 0;
  std::size_t step = 0;
  if (setup_.start.needs_planes()) {
    start_in_planes();
  } else {
    if (steps > 0 && !modes.is_dense(0) && !reads_planes) step = modes.end_of_stretch(0);
    run_sparse(0, step, true);
  }
  while (step < steps && !is_finished()) {
    if (modes.is_dense(step)) {
      run_dense(step++);
    } else {
      const std::size_t end = reads_planes ? step + 1 : modes.end_of_stretch(step);
      run_sparse(std::exchange(step, end), end, false);
    }
  }
  dosing_.finish(recording_.infections());
  for (const auto& recorder : recorders) recorder->finish(used_, recording_.totals());
  if (histories_) histories_->show(recorders, monitor_);
  report(steps + 1, block_lanes);
}

// Without a case, only waning can change a state.
bool BlockRunner::is_finished() {
  if (is_trial_) {
    const LaneTotals& totals = recording_.totals();
    for (std::size_t lane = used_.first; lane < used_.last; ++lane) {
      if (totals.has_case(lane) && totals.ever[lane] < setup_.settings.given_final_size)
        return false;
    }
    return true;
  }
  return recording_.is_over() && !setup_.moves_without_cases() && dosing_.is_idle();
}

void BlockRunner::start_in_planes() {
  const std::size_t nodes = setup_.model.nodes();
  draw_start(setup_.start, keys_, used_, frontier_, dense(), monitor_);
  const std::span<std::uint16_t> infected = counts_->infected.front().table(nodes);
  std::span<std::uint16_t> first_infections;
  if (!counts_->first_infections.empty())
    first_infections = counts_->first_infections.front().table(nodes);
  if (setup_.dense && setup_.dense->table) {
    dense().enter_table(*setup_.dense, keys_.of(Purpose::dense_start, 1), infected,
                        first_infections);
  } else {
    dense().count(infected);
    if (!first_infections.empty()) dense().count(first_infections);
  }
  recording_.follow(used_);
  record_dense(0);
}

void BlockRunner::record_dense(std::size_t step, const Protection& protection) {
  const Planes& planes = dense().state();
  const std::size_t nodes = setup_.model.nodes();
  dosing_.charge(step, {.plane = std::span(planes.infected).first(nodes)});
  recording_.record(step, {.plane = std::span(planes.infected).first(nodes),
                           .ever = std::span(planes.ever).first(planes.ever.empty() ? 0 : nodes),
                           .frequencies = dense().frequencies()});
  if (histories_) histories_->note(step, planes, protection);
}

void BlockRunner::run_sparse(std::size_t step, std::size_t end, bool is_start) {
  const bool stores = end < setup_.model.steps;
  Doses decided;
  if (step < end && policy().reads_planes) decided = dosing_.from_planes(step, dense().state());
  for (std::size_t first = 0; first < block_lanes; first += frontier_.lanes()) {
    const Lanes lanes = used_.within({first, first + frontier_.lanes()});
    if (lanes.empty() && !(is_start && stores)) continue;
    if (is_start) {
      frontier_.start(keys_.of(Purpose::sparse_start, 0), lanes);
    } else {
      frontier_.load(dense().state(), first, dense().ages());
    }
    recording_.follow(lanes);
    if (is_start) record_sparse(0);
    run_group(step, end, decided);
    if (stores) frontier_.store(dense().state(), first, dense().ages());
    report(step + (end - step) * (first + frontier_.lanes()) / block_lanes,
           stores || !is_start ? setup_.model.nodes() : 0);
  }
  if (!stores) return;
  recording_.follow(used_);
  recording_.drop_ended();
}

void BlockRunner::run_group(std::size_t step, std::size_t end, const Doses& decided) {
  for (; step < end && frontier_.size() > 0; ++step) {
    const Doses doses = policy().reads_planes ? decided : dosing_.from_lists(step);
    const Protection protection = {setup_.doses_act ? doses : Doses{}, &setup_.control};
    frontier_.advance(step, keys_.of(Purpose::sparse_step, step), protection);
    record_sparse(step + 1, protection);
    report(steps_done_, frontier_.size() + 16);
  }
}

void BlockRunner::record_sparse(std::size_t step, const Protection& protection) {
  dosing_.charge(step, {.list = frontier_.infected()});
  const KeptSteps kept = this->kept();
  const std::size_t nodes = setup_.model.nodes();
  const std::size_t row = next_kept_row(kept, step);
  if (kept.step_of(row) == step) counts_->infected[row].add(frontier_.infected(), nodes);
  if (!counts_->first_infections.empty())
    counts_->first_infections[row].add(frontier_.first_infections(), nodes);
  const Moves moves = step == 0 ? Moves{frontier_.infected()} : frontier_.moves();
  const bool is_latent = step > 0 && row_of(setup_.model.process).latency;
  recording_.record(step, {.list = frontier_.infected(),
                           .joined = is_latent ? moves.activated : moves.caught,
                           .left = moves.recovered,
                           .first_infections = frontier_.first_infections()});
  if (histories_) histories_->note(step, moves, protection);
}

void BlockRunner::run_dense(std::size_t step) {
  const KeptSteps kept = this->kept();
  const std::size_t nodes = setup_.model.nodes();
  const std::size_t row = next_kept_row(kept, step + 1);
  std::span<std::uint16_t> infected;
  std::span<std::uint16_t> first_infections;
  if (kept.step_of(row) == step + 1) infected = counts_->infected[row].table(nodes);
  if (!counts_->first_infections.empty())
    first_infections = counts_->first_infections[row].table(nodes);
  const Doses doses = dosing_.from_planes(step, dense().state());
  const Protection protection = {setup_.doses_act ? doses : Doses{}, &setup_.control};
  if (histories_) histories_->remember(dense().state());
  dense().advance(*setup_.dense, step, keys_.of(Purpose::dense_step, step),
                  protection.acts() ? keys_.of(Purpose::dense_doses, step) : StreamKey{},
                  protection.doses, infected, first_infections);
  record_dense(step + 1, protection);
  report(step + 1, 32 * nodes + block_lanes);
}

void BlockRunner::report(std::size_t steps_done, std::size_t work) {
  constexpr std::size_t work_a_report = 1 << 17;
  unreported_steps_ += is_trial_ ? 0 : steps_done - steps_done_;
  steps_done_ = steps_done;
  unreported_work_ += work;
  if (unreported_work_ < work_a_report) return;
  unreported_work_ = 0;
  on_steps_(std::exchange(unreported_steps_, 0));
}

}  // namespace transnn::sampling
