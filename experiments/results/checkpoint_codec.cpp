#include "results/checkpoint_codec.hpp"

#include <array>
#include <concepts>
#include <utility>

#include "results/fields.hpp"

namespace transnn::program {
namespace {

constexpr std::array cost_sums = {
    &CostSums::infections, &CostSums::vaccinations, &CostSums::infections_squared,
    &CostSums::infections_by_vaccinations, &CostSums::vaccinations_squared};

void write(ByteWriter& out, std::integral auto number) { out.whole(number); }
void write(ByteWriter& out, double number) { out.number(number); }

void write(ByteWriter& out, const Frequencies& frequencies) {
  out.whole(frequencies.size());
  std::uint32_t before = 0;
  for (const Frequency& frequency : frequencies) {
    out.whole(frequency.infected - std::exchange(before, frequency.infected));
    out.whole(frequency.trajectories);
  }
}

template <typename Item>
void write(ByteWriter& out, const std::vector<Item>& items) {
  out.whole(items.size());
  for (const Item& item : items) write(out, item);
}

template <typename Number>
void write(ByteWriter& out, const Table<Number>& table) {
  out.whole(table.rows);
  write(out, table.values);
}

void write(ByteWriter& out, const TrajectoryRows& rows) {
  out.whole(rows.columns);
  write(out, rows.values);
}

void write_wide(ByteWriter& out, WideInt sum) {
  out.whole(static_cast<std::uint64_t>(sum));
  out.whole(static_cast<std::uint64_t>(sum >> 64));
}

WideInt read_wide(ByteReader& in) {
  const std::uint64_t low = in.whole();
  return WideInt{static_cast<std::int64_t>(in.whole())} << 64 | low;
}

void write(ByteWriter& out, const CostSums& sums) {
  for (const auto sum : cost_sums) write_wide(out, sums.*sum);
  out.number(sums.least);
  out.number(sums.most);
}

void write(ByteWriter& out, const Counters& counters) {
  out.whole(counters.size());
  for (const auto& [name, counter] : counters) {
    out.text(name);
    out.whole(counter.index());
    std::visit([&](const auto& kind) { write(out, kind); }, counter);
  }
}

void decode(ByteReader& in, TrajectoryRows& rows) {
  rows.columns = in.whole();
  program::decode(in, rows.values);
  if (rows.columns == 0 || rows.values.size() % rows.columns != 0) throw Damaged("a row is cut");
}

template <std::size_t Kind = 0>
Counter decode_counter(ByteReader& in, std::uint64_t kind) {
  if constexpr (Kind == std::variant_size_v<Counter>) {
    throw Damaged("a counter is of an unknown kind");
  } else {
    if (kind != Kind) return decode_counter<Kind + 1>(in, kind);
    std::variant_alternative_t<Kind, Counter> counter;
    decode(in, counter);
    return counter;
  }
}

}  // namespace

void decode(ByteReader& in, Frequencies& frequencies) {
  frequencies.resize(in.count());
  std::uint32_t infected = 0;
  for (Frequency& frequency : frequencies) {
    infected += static_cast<std::uint32_t>(in.whole());
    frequency = {infected, in.whole()};
  }
}

void decode(ByteReader& in, CostSums& sums) {
  for (const auto sum : cost_sums) sums.*sum = read_wide(in);
  sums.least = in.number();
  sums.most = in.number();
}

void encode(ByteWriter& out, const Samples& samples) {
  out.whole(samples.first);
  out.whole(samples.end);
  out.whole(samples.tallies.size());
  for (const Tally& tally : samples.tallies) {
    out.whole(tally.trajectories);
    for_each_member(tally, [&](std::string_view, const auto& member) { write(out, member); });
  }
  out.whole(samples.costs.rows);
  for (const CostSums& sums : samples.costs.values) write(out, sums);
  out.whole(samples.draws.size());
  for (const DrawRange& range : samples.draws) {
    out.whole(range.first);
    out.whole(range.end);
    out.whole(range.version);
  }
  for (const Tally& tally : samples.tallies) write(out, tally.counters);
  for (const CostSums& sums : samples.costs.values) {
    for (const WideInt sum : sums.in_units) write_wide(out, sum);
  }
}

void decode_members(ByteReader& in, Samples& samples) {
  samples.first = in.whole();
  samples.end = in.whole();
  samples.tallies.resize(in.count());
  for (Tally& tally : samples.tallies) {
    tally.trajectories = in.whole();
    for_each_member(tally, [&](std::string_view, auto& member) { decode(in, member); });
  }
  const std::size_t policies = in.count();
  if (policies > samples.tallies.size()) throw Damaged("it has costs of unknown policies");
  samples.costs = Table<CostSums>(policies, policies);
  for (CostSums& sums : samples.costs.values) decode(in, sums);
}

void decode(ByteReader& in, Samples& samples) {
  decode_members(in, samples);
  samples.draws.resize(in.count());
  for (DrawRange& range : samples.draws) {
    range.first = in.whole();
    range.end = in.whole();
    range.version = static_cast<std::uint32_t>(in.whole());
  }
  for (Tally& tally : samples.tallies) {
    for (std::size_t left = in.count(); left > 0; --left) {
      std::string name(in.text());
      tally.counters[std::move(name)] = decode_counter(in, in.whole());
    }
  }
  for (CostSums& sums : samples.costs.values) {
    for (WideInt& sum : sums.in_units) sum = read_wide(in);
  }
}

void encode(ByteWriter& out, const Solutions& solutions) {
  out.whole(solutions.size());
  for (const auto& [name, solution] : solutions) {
    out.text(name);
    write(out, solution.schedule);
    write(out, solution.actions);
    write(out, solution.prices);
    write(out, solution.values);
    out.number(solution.optimum);
    out.text(pack_value(to_value(solution.search)));
    out.number(solution.seconds);
  }
}

void decode(ByteReader& in, Solutions& solutions) {
  solutions.resize(in.count());
  for (auto& [name, solution] : solutions) {
    name = in.text();
    decode(in, solution.schedule);
    decode(in, solution.actions);
    decode(in, solution.prices);
    decode(in, solution.values);
    solution.optimum = in.number();
    solution.search = from_value<std::optional<Search>>(unpack_value(in.text()));
    solution.seconds = in.number();
  }
}

}  // namespace transnn::program
