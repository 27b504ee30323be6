#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "transnn/monitor.hpp"
#include "transnn/text.hpp"

// Compressed files, archives and workbooks. All is unpacked in memory.
namespace transnn::files {

/// The most archives and compressions that may lie within one another.
inline constexpr std::size_t max_packings = 3;

/// What is looked for in a packed file.
struct Wanted {
  std::string_view member{};    ///< As in `ReadOptions::member`.
  std::string_view encoding{};  ///< As in `ReadOptions::encoding`.
  bool nodes = false;           ///< A list of nodes, not of links.
  std::size_t max_bytes = max_text_bytes;
  const Monitor* monitor = nullptr;

  void poll() const {
    if (monitor != nullptr) monitor->poll();
  }
};

/// Whether a file that begins so is compressed, an archive or a workbook.
bool is_packed(std::string_view head);

/// The size up to which a packed file is unpacked at once. Past it the size is only counted at
/// first, so that a refusal costs little memory.
inline std::size_t usual_expansion(std::size_t packed_bytes) {
  return (std::size_t{1} << 20) + 16 * packed_bytes;
}

/// A file's bytes. Throws `InputError`, early if they are neither text nor packed.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes = max_text_bytes);

inline std::string read_bytes(const std::filesystem::path& path, const Wanted& wanted) {
  return read_bytes(path, wanted.max_bytes);
}

/// Unpacks `bytes` if need be, and decodes them. Throws `InputError`, as for a file that expands
/// past both 256 MiB and 100 times its size.
Text unpack_text(std::string bytes, std::string_view name, const Wanted& wanted);

/// The notice of which files or sheets were passed over; empty if there were none.
std::string member_notice(const Text& text);

}  // namespace transnn::files
