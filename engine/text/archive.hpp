#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "text/members.hpp"

namespace transnn::files {

/// The most files and folders in one archive.
inline constexpr std::size_t max_members = 100'000;

using ChunkHandler = std::function<void(std::string_view)>;

/// Collects what `unpack` hands on. Past 16 times the packed size, the size is only counted at
/// first, and `unpack` runs again, so that a refusal costs little memory. `expected` is a hint of
/// the size.
std::string expand(const std::function<void(const ChunkHandler&)>& unpack, std::size_t packed_bytes,
                   std::size_t expected, std::string_view name, const Wanted& wanted);

/// "zip", "tar", "bzip2", "xz" or "zstd" for a file that begins so; empty for any other.
std::string_view packing_of(std::string_view head);

inline bool is_gzip(std::string_view head) { return head.starts_with("\x1F\x8B"); }

/// The content of every member of a gzip file. It throws as `Archive` does.
std::string gunzip(std::string_view bytes, std::string_view name, const Wanted& wanted);

/// A file in memory of a kind that `packing_of` names. Its members throw `InputError` if it is
/// damaged, or if what is read expands past `wanted.max_bytes`.
struct Archive {
  std::string_view bytes;
  std::string_view name;
  Wanted wanted;

  /// The paths of the regular files of a zip or tar archive.
  std::vector<std::string> files() const;

  /// The content of the one at this place. A compressed file holds just one.
  std::string read(std::size_t place = 0) const;
};

/// The file by which an archive is known for an .xlsx workbook (ECMA-376's SpreadsheetML).
inline constexpr std::string_view workbook_index = "xl/workbook.xml";

/// The sheet that `choose` picks, as CSV with a line for each row. The likely sheets are those that
/// are neither hidden nor empty. A date is written as 2024-01-31 09:30:00, and a formula as its
/// stored result. Throws `InputError`.
std::string read_sheet(const Archive& archive, const std::function<std::size_t(Members)>& choose);

}  // namespace transnn::files
