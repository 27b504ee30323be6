#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "transnn/monitor.hpp"
#include "transnn/text.hpp"

// From a file's bytes to its text. All is unpacked in memory.
namespace transnn::files {

/// The byte-order mark. Reading removes it from the start of any line.
inline constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

/// The most archives and compressions that may lie within one another.
inline constexpr std::size_t max_packings = 3;

/// What is looked for in a file.
struct Wanted {
  /// A network's file, a table of its nodes, or a file that no key under `network` describes.
  enum class Use { links, nodes, other };

  std::string_view member{};    ///< As in `ReadOptions::member`.
  std::string_view encoding{};  ///< As in `ReadOptions::encoding`.
  Use use = Use::links;
  std::size_t max_bytes = max_text_bytes;
  const Monitor* monitor = nullptr;

  void poll() const {
    if (monitor != nullptr) monitor->poll();
  }
};

/// Whether a file that begins so is compressed, an archive or a workbook.
bool is_packed(std::string_view head);

/// A file's bytes. Throws `InputError`, early if they are neither text nor packed.
std::string read_bytes(const std::filesystem::path& path, const Wanted& wanted = {});

/// Throws `InputError`, saying what the file is instead, unless its first bytes may be text.
void require_text(std::string_view head, std::string_view name, const Wanted& wanted);

/// Converts `text.content` from the encoding that a byte-order mark, `wanted.encoding` or XML's
/// declaration names, in that order, and else checks that it is UTF-8. Throws `InputError`.
void decode(Text& text, std::string_view name, const Wanted& wanted);

/// Unpacks `bytes` if need be, and decodes them. Throws `InputError`, as for a file that expands
/// past both 256 MiB and 100 times its size.
Text unpack_text(std::string bytes, std::string_view name, const Wanted& wanted);

/// The notice of which files or sheets were passed over; empty if there were none.
std::string member_notice(const Text& text);

}  // namespace transnn::files
