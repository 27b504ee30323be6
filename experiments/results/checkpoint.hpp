#pragma once

#include <map>
#include <optional>
#include <string>

#include "plan/fingerprint.hpp"
#include "results/checkpoint_codec.hpp"
#include "support/files.hpp"
#include "transnn/job.hpp"

namespace transnn::program {

/// Such as "2/8".
std::string shard_text(const Shard& shard);

/// What migrations/ did so that work which was stored with other defaults fits its job. It is
/// handed on from checkpoint to checkpoint, and is empty for any other job.
struct Restoration {
  /// By key: the value that the job's command gives, and the one that stands for it.
  Value::Entries changes{};
  /// Why no more trajectories may be drawn, if that is so.
  std::string closed{};
  /// Hashes by which the checkpoints of the job and of each of its points are known.
  std::string job{};
  std::vector<std::string> points{};
};

template <typename Visit>
void fields(Restoration& restoration, Visit& visit) {
  visit("changes", restoration.changes);
  visit("closed", restoration.closed);
  visit("job", restoration.job);
  visit("points", restoration.points);
}

/// Which job a checkpoint belongs to.
struct CheckpointHeader {
  Experiment experiment{};
  Fingerprint fingerprint{};
  std::optional<Shard> shard{};
  double total_seconds = 0;
  std::optional<Restoration> restoration{};
};

/// How far a file of rows had come, after its header.
struct RowMark {
  std::uint64_t rows = 0;
  std::uint64_t bytes = 0;
  std::uint32_t crc = 0;
};

template <typename Visit>
void fields(RowMark& mark, Visit& visit) {
  visit("rows", mark.rows);
  visit("bytes", mark.bytes);
  visit("crc", mark.crc);
}

/// The work that a run has done.
struct SavedRun {
  Solutions solutions{};
  std::optional<Samples> samples{};
  double sampling_seconds = 0;
  /// The rows that have left the samples, by their files. A merge begins with a list for each
  /// shard.
  std::vector<std::vector<Named<RowMark>>> rows{};
  /// By `choice_key`.
  std::vector<Named<BestOrder>> orders{};
};

/// A finished point of a sweep.
struct SavedPoint {
  std::uint64_t results_hash = 0;
  std::uint64_t trajectories = 0;
  std::uint64_t files_hash = 0;  ///< Of its folder; 0 where that is not kept.
  std::string outcome{};         ///< From `point_outcome`.
  std::vector<DrawRange> draws{};
};

/// By the point's number, from 0.
using SavedPoints = std::map<std::size_t, SavedPoint>;

void encode(ByteWriter& out, const SavedPoints& points);
/// Adds to `points`, replacing those of the same numbers. Throws `Damaged`.
void decode(ByteReader& in, SavedPoints& points);

/// A run's checkpoint has `run`, and a sweep's has `points`.
struct Checkpoint {
  CheckpointHeader header{};
  SavedRun run{};
  SavedPoints points{};
};

std::string checkpoint_bytes(const Checkpoint& checkpoint);
/// Replaces the file at once. Throws `std::system_error`.
void write_checkpoint(const fs::path& path, const Checkpoint& checkpoint, Flush flush = Flush::yes);

/// Whether the file begins as a checkpoint does.
bool is_checkpoint(const fs::path& path);

enum class Part { header, all };

/// Each throws `InputError` for bytes that are damaged or of a newer format. `path` is for that.
Checkpoint parse_checkpoint(std::string_view bytes, const fs::path& path, Part part = Part::all);
Checkpoint read_checkpoint(const fs::path& path, Part part = Part::all);

/// Nothing for a file that is missing or damaged.
std::optional<Checkpoint> readable_checkpoint(const fs::path& path, Part part = Part::all);

}  // namespace transnn::program
