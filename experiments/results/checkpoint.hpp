#pragma once

#include <optional>
#include <string>

#include "plan/fingerprint.hpp"
#include "results/progress.hpp"
#include "support/files.hpp"
#include "transnn/job.hpp"

namespace transnn::program {

/// Such as "2/8".
std::string shard_text(const Shard& shard);

/// Which job a checkpoint belongs to.
struct CheckpointHeader {
  Experiment experiment{};
  Fingerprint fingerprint{};
  std::optional<Shard> shard{};
  double total_seconds = 0;
};

/// A run's checkpoint has `run`, and a sweep's has `points`.
struct Checkpoint {
  CheckpointHeader header{};
  RunProgress run{};
  PointRecords points{};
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
