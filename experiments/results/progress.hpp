#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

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

void decode(ByteReader& in, Samples& samples);
void decode(ByteReader& in, Solutions& solutions);
void decode(ByteReader& in, RunProgress& progress);
/// Adds to `records`, replacing those of the same points.
void decode(ByteReader& in, PointRecords& records);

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
