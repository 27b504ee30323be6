#include "results/progress.hpp"

#include <array>
#include <utility>

namespace transnn::program {
namespace {

constexpr std::array cost_sums = {
    &CostSums::infections, &CostSums::vaccinations, &CostSums::infections_squared,
    &CostSums::infections_by_vaccinations, &CostSums::vaccinations_squared};

template <typename Value>
void encode_table(ByteWriter& out, const Table<Value>& table) {
  out.whole(table.rows);
  out.whole(table.values.size());
  for (const Value value : table.values) out.whole(value);
}

template <typename Value>
Table<Value> decode_table(ByteReader& in) {
  const std::size_t rows = in.count();
  const std::size_t size = in.count();
  if (rows == 0 || size % rows != 0) throw std::out_of_range("a table has no shape");
  Table<Value> table(rows, size / rows);
  for (Value& value : table.values) value = static_cast<Value>(in.whole());
  return table;
}

void encode_tally(ByteWriter& out, const Tally& tally) {
  out.whole(tally.trajectories);
  encode_table(out, tally.infected);
  for (const std::vector<Frequency>& step : tally.totals) {
    out.whole(step.size());
    std::uint32_t before = 0;
    for (const Frequency& frequency : step) {
      out.whole(frequency.infected - std::exchange(before, frequency.infected));
      out.whole(frequency.trajectories);
    }
  }
}

Tally decode_tally(ByteReader& in) {
  Tally tally{.trajectories = in.whole(), .infected = decode_table<std::uint64_t>(in)};
  tally.totals.resize(tally.infected.rows);
  for (std::vector<Frequency>& step : tally.totals) {
    step.resize(in.count());
    std::uint32_t infected = 0;
    for (Frequency& frequency : step) {
      infected += static_cast<std::uint32_t>(in.whole());
      frequency = {infected, in.whole()};
    }
  }
  return tally;
}

}  // namespace

void encode(ByteWriter& out, const Samples& samples) {
  out.whole(samples.first);
  out.whole(samples.end);
  out.whole(samples.tallies.size());
  for (const Tally& tally : samples.tallies) encode_tally(out, tally);
  out.whole(samples.costs.rows);
  for (const CostSums& sums : samples.costs.values) {
    for (const auto sum : cost_sums) {
      out.whole(static_cast<std::uint64_t>(sums.*sum));
      out.whole(static_cast<std::uint64_t>(sums.*sum >> 64));
    }
    out.number(sums.least);
    out.number(sums.most);
  }
}

void decode(ByteReader& in, Samples& samples) {
  samples.first = in.whole();
  samples.end = in.whole();
  samples.tallies.resize(in.count());
  for (Tally& tally : samples.tallies) tally = decode_tally(in);
  const std::size_t policies = in.count();
  samples.costs = Table<CostSums>(policies, policies);
  for (CostSums& sums : samples.costs.values) {
    for (const auto sum : cost_sums) {
      const std::uint64_t low = in.whole();
      sums.*sum = WideInt{static_cast<std::int64_t>(in.whole())} << 64 | low;
    }
    sums.least = in.number();
    sums.most = in.number();
  }
}

void encode(ByteWriter& out, const Solutions& solutions) {
  out.whole(solutions.mdp ? 1 : 0);
  if (const auto& mdp = solutions.mdp) {
    encode_table(out, mdp->actions);
    for (const double value : mdp->values) out.number(value);
    out.number(mdp->cost);
    out.number(solutions.mdp_seconds);
  }
  out.whole(solutions.transnn ? 1 : 0);
  if (const auto& transnn = solutions.transnn) {
    encode_table(out, transnn->schedule);
    out.number(transnn->cost);
    out.number(transnn->rule_cost);
    out.whole(static_cast<std::uint64_t>(transnn->outcome));
    out.whole(transnn->rule_sweeps);
    out.number(solutions.transnn_seconds);
  }
}

void decode(ByteReader& in, Solutions& solutions) {
  if (in.whole() != 0) {
    MdpSolution mdp{.actions = decode_table<std::uint32_t>(in)};
    mdp.values.resize(mdp.actions.columns);
    for (double& value : mdp.values) value = in.number();
    mdp.cost = in.number();
    solutions.mdp = std::move(mdp);
    solutions.mdp_seconds = in.number();
  }
  if (in.whole() != 0) {
    solutions.transnn = TransnnSolution{.schedule = decode_table<std::uint8_t>(in),
                                        .cost = in.number(),
                                        .rule_cost = in.number(),
                                        .outcome = static_cast<RuleOutcome>(in.whole()),
                                        .rule_sweeps = in.whole()};
    solutions.transnn_seconds = in.number();
  }
}

void encode(ByteWriter& out, const RunProgress& progress) {
  encode(out, progress.solutions);
  out.number(progress.sampling_seconds);
  out.whole(progress.samples ? 1 : 0);
  if (progress.samples) encode(out, *progress.samples);
}

void decode(ByteReader& in, RunProgress& progress) {
  decode(in, progress.solutions);
  progress.sampling_seconds = in.number();
  if (in.whole() != 0) decode(in, progress.samples.emplace());
}

void encode(ByteWriter& out, const PointRecords& records) {
  out.whole(records.size());
  for (const auto& [point, record] : records) {
    out.whole(point);
    out.word(record.results_hash);
    out.whole(record.trajectories);
    out.word(record.files_hash);
    out.text(record.outcome);
  }
}

void decode(ByteReader& in, PointRecords& records) {
  for (std::size_t left = in.count(); left > 0; --left) {
    const std::size_t point = in.whole();
    records[point] = {in.word(), in.whole(), in.word(), std::string(in.text())};
  }
}

}  // namespace transnn::program
