#include "results/progress.hpp"

#include <array>
#include <utility>

#include "results/fields.hpp"
#include "results/outcomes.hpp"

namespace transnn::program {
namespace {

constexpr std::array cost_sums = {
    &CostSums::infections, &CostSums::vaccinations, &CostSums::infections_squared,
    &CostSums::infections_by_vaccinations, &CostSums::vaccinations_squared};

template <typename Number>
void encode_list(ByteWriter& out, const std::vector<Number>& numbers) {
  out.whole(numbers.size());
  for (const Number number : numbers) {
    if constexpr (std::is_integral_v<Number>) {
      out.whole(number);
    } else {
      out.number(number);
    }
  }
}

template <typename Number>
void decode_list(ByteReader& in, std::vector<Number>& numbers) {
  numbers.resize(in.count());
  for (Number& number : numbers) {
    if constexpr (std::is_integral_v<Number>) {
      number = static_cast<Number>(in.whole());
    } else {
      number = in.number();
    }
  }
}

template <typename Number>
void encode_table(ByteWriter& out, const Table<Number>& table) {
  out.whole(table.rows);
  encode_list(out, table.values);
}

template <typename Number>
void decode_table(ByteReader& in, Table<Number>& table) {
  table.rows = in.count();
  decode_list(in, table.values);
  table.columns = table.rows == 0 ? 0 : table.values.size() / table.rows;
  if (table.rows * table.columns != table.values.size()) throw Damaged("a table has no shape");
}

void encode_frequencies(ByteWriter& out, const std::vector<Frequency>& frequencies) {
  out.whole(frequencies.size());
  std::uint32_t before = 0;
  for (const Frequency& frequency : frequencies) {
    out.whole(frequency.infected - std::exchange(before, frequency.infected));
    out.whole(frequency.trajectories);
  }
}

void decode_frequencies(ByteReader& in, std::vector<Frequency>& frequencies) {
  frequencies.resize(in.count());
  std::uint32_t infected = 0;
  for (Frequency& frequency : frequencies) {
    infected += static_cast<std::uint32_t>(in.whole());
    frequency = {infected, in.whole()};
  }
}

void encode_tally(ByteWriter& out, const Tally& tally) {
  const Outbreaks& outbreaks = tally.outbreaks;
  out.whole(tally.trajectories);
  encode_table(out, tally.infected);
  for (const auto* steps : {&tally.totals, &outbreaks.ever_totals}) {
    out.whole(steps->size());
    for (const std::vector<Frequency>& step : *steps) encode_frequencies(out, step);
  }
  encode_table(out, outbreaks.ever);
  encode_frequencies(out, outbreaks.peak_heights);
  for (const auto* sums :
       {&outbreaks.exposed, &outbreaks.immune, &outbreaks.incidence, &outbreaks.peak_steps}) {
    encode_list(out, *sums);
  }
}

void decode_tally(ByteReader& in, Tally& tally) {
  Outbreaks& outbreaks = tally.outbreaks;
  tally.trajectories = in.whole();
  decode_table(in, tally.infected);
  for (auto* steps : {&tally.totals, &outbreaks.ever_totals}) {
    steps->resize(in.format == 1 ? tally.infected.rows : in.count());
    for (std::vector<Frequency>& step : *steps) decode_frequencies(in, step);
    if (in.format == 1) return;
  }
  decode_table(in, outbreaks.ever);
  decode_frequencies(in, outbreaks.peak_heights);
  for (auto* sums :
       {&outbreaks.exposed, &outbreaks.immune, &outbreaks.incidence, &outbreaks.peak_steps}) {
    decode_list(in, *sums);
  }
}

// Format 1 has a place for the MDP, and one for TransNN control. It does not say whether that was
// refined: the experiment does.
void decode_format_1(ByteReader& in, Solutions& solutions) {
  if (in.whole() != 0) {
    Solution& mdp = entry_named(solutions, "mdp");
    decode_table(in, mdp.actions);
    mdp.values.resize(mdp.actions.columns);
    for (double& value : mdp.values) value = in.number();
    mdp.optimum = in.number();
    mdp.seconds = in.number();
  }
  if (in.whole() == 0) return;
  Solution& transnn = entry_named(solutions, "transnn");
  decode_table(in, transnn.schedule);
  Search& search = transnn.search.emplace();
  search.cost_after = in.number();
  search.cost_before = in.number();
  const std::uint64_t outcome = in.whole();
  search.converged = outcome == 0;
  search.cycled = outcome == 1;
  search.iterations = in.whole();
  transnn.seconds = in.number();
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
  for (Tally& tally : samples.tallies) decode_tally(in, tally);
  const std::size_t policies = in.count();
  if (policies > samples.tallies.size()) throw Damaged("it has costs of unknown policies");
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
  out.whole(solutions.size());
  for (const auto& [name, solution] : solutions) {
    out.text(name);
    encode_table(out, solution.schedule);
    encode_table(out, solution.actions);
    encode_table(out, solution.prices);
    encode_list(out, solution.values);
    out.number(solution.optimum);
    out.text(pack_value(to_value(solution.search)));
    out.number(solution.seconds);
  }
}

void decode(ByteReader& in, Solutions& solutions) {
  if (in.format == 1) return decode_format_1(in, solutions);
  solutions.resize(in.count());
  for (auto& [name, solution] : solutions) {
    name = in.text();
    decode_table(in, solution.schedule);
    decode_table(in, solution.actions);
    decode_table(in, solution.prices);
    decode_list(in, solution.values);
    solution.optimum = in.number();
    solution.search = from_value<std::optional<Search>>(unpack_value(in.text()));
    solution.seconds = in.number();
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
    PointRecord& record = records[in.whole()];
    record = {in.word(), in.whole(), in.word(), std::string(in.text())};
    if (in.format == 1) record.outcome = upgraded_outcome(record.outcome);
  }
}

}  // namespace transnn::program
