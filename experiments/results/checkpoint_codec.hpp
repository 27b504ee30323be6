#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "methods/policies.hpp"
#include "results/bytes.hpp"

// The work that a job has done, and its bytes in a checkpoint or a message.
namespace transnn::program {

struct RunProgress {
  Solutions solutions{};
  std::optional<Samples> samples{};
  double sampling_seconds = 0;
};

/// A finished point of a sweep.
struct PointRecord {
  std::uint64_t results_hash = 0;
  std::uint64_t trajectories = 0;
  std::uint64_t files_hash = 0;  ///< Of its folder; 0 where that is not kept.
  std::string outcome{};         ///< From `point_outcome`.
};

/// By the point's number, from 0.
using PointRecords = std::map<std::size_t, PointRecord>;

void encode(ByteWriter& out, const Samples& samples);
void encode(ByteWriter& out, const Solutions& solutions);
void encode(ByteWriter& out, const RunProgress& progress);
void encode(ByteWriter& out, const PointRecords& records);

// Each throws `Damaged`.
void decode(ByteReader& in, Samples& samples);
void decode(ByteReader& in, Solutions& solutions);
void decode(ByteReader& in, RunProgress& progress);
/// Adds to `records`, replacing those of the same points.
void decode(ByteReader& in, PointRecords& records);

// The parts of those.
void decode(ByteReader& in, Frequencies& frequencies);
void decode(ByteReader& in, CostSums& sums);
/// Reads all that comes before `Samples::draws` and the named counters.
void decode_members(ByteReader& in, Samples& samples);

template <typename Number>
requires std::is_arithmetic_v<Number>
void decode(ByteReader& in, Number& number) {
  if constexpr (std::is_integral_v<Number>) {
    number = static_cast<Number>(in.whole());
  } else {
    number = in.number();
  }
}

template <typename Item>
void decode(ByteReader& in, std::vector<Item>& items) {
  items.resize(in.count());
  for (Item& item : items) decode(in, item);
}

template <typename Number>
void decode(ByteReader& in, Table<Number>& table) {
  table.rows = in.count();
  decode(in, table.values);
  table.columns = table.rows == 0 ? 0 : table.values.size() / table.rows;
  if (table.rows * table.columns != table.values.size()) throw Damaged("a table has no shape");
}

template <typename Work>
std::string packed(const Work& work) {
  ByteWriter out;
  encode(out, work);
  return std::move(out.bytes);
}

template <typename Work>
Work unpacked(std::string_view bytes) {
  ByteReader in{bytes};
  Work work;
  decode(in, work);
  return work;
}

}  // namespace transnn::program
