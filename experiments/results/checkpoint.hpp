#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "results/progress.hpp"
#include "support/files.hpp"

namespace transnn::program {

/// Part `index`, from 1, of `count`.
struct Shard {
  std::uint64_t index = 1;
  std::uint64_t count = 1;
  bool operator==(const Shard&) const = default;
};

/// Such as "2/8".
std::string shard_text(const Shard& shard);

/// Which job a checkpoint belongs to.
struct CheckpointHeader {
  Settings settings{};
  Fingerprint fingerprint{};
  std::optional<Shard> shard{};
  double total_seconds = 0;
  std::string version = TRANSNN_VERSION;
  std::uint32_t draws = draws_version;
};

/// A run's checkpoint has `run`, and a sweep's has `points`.
struct Checkpoint {
  CheckpointHeader header{};
  RunProgress run{};
  PointRecords points{};
};

/// Replaces the file at once. Throws `std::system_error`.
void write_checkpoint(const fs::path& path, const Checkpoint& checkpoint, Flush flush = Flush::yes);

/// Throws `InputError` for a file that is damaged or of a newer format.
Checkpoint read_checkpoint(const fs::path& path);

}  // namespace transnn::program
