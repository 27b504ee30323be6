// Takes in a file's bytes, or what they unpack to, within the limits.
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "base/characters.hpp"
#include "base/large_buffer.hpp"
#include "base/messages.hpp"
#include "text/archive.hpp"
#include "text/row_splitter.hpp"

namespace transnn::files {

namespace {

// Watches a file's bytes as they arrive, so that what is not text, or is one endless line, is
// refused before all of it is in memory. Packed files pass, and so do XML, GML and JSON, which need
// no line breaks.
struct TextGuard {
  std::string_view name;
  const Wanted& wanted;
  std::size_t seen = 0;
  std::size_t unbroken = 0;
  bool needs_lines = true;

  void watch(std::string_view chunk) {
    wanted.poll();
    const bool packed = seen == 0 && is_packed(chunk);
    if (seen == 0 && !packed) require_text(chunk, name, wanted);
    if (packed || (seen < 4096 && chunk.substr(0, 4096).find_first_of("<[{") != npos)) {
      needs_lines = false;
    }
    seen += chunk.size();
    if (!needs_lines) return;
    unbroken = chunk.find('\n') == npos && chunk.find('\r') == npos ? unbroken + chunk.size() : 0;
    // A character may take four bytes before it is decoded.
    if (unbroken <= 4 * max_row_bytes) return;
    refuse(name, 0,
           fmt::format("the line at byte {} is longer than the limit of {} bytes; check the file's "
                       "line ends",
                       seen - unbroken, max_row_bytes));
  }
};

void require_size(std::size_t size, std::size_t max_bytes, std::string_view name) {
  if (size <= max_bytes) return;
  refuse(name, 0, fmt::format("the file is longer than the limit of {} bytes", max_bytes));
}

[[noreturn]] void refuse_unreadable(std::string_view name, int error) {
  refuse(name, 0,
         fmt::format("cannot read it: {}; check the path and its permissions",
                     std::generic_category().message(error)));
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, const Wanted& wanted) {
  const std::string name = path.string();
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(name.c_str(), "rb"), close);
  if (!file) refuse_unreadable(name, errno);
  std::error_code no_size;
  const std::size_t size = std::filesystem::file_size(path, no_size);
  if (!no_size) require_size(size, wanted.max_bytes, name);

  std::string bytes;
  TextGuard guard{name, wanted};
  std::vector<char> buffer(std::size_t{1} << 16);
  while (std::feof(file.get()) == 0) {
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get());
    if (std::ferror(file.get()) != 0) refuse_unreadable(name, errno);
    guard.watch({buffer.data(), count});
    require_size(guard.seen, wanted.max_bytes, name);
    if (bytes.empty() && !no_size) reserve_large(bytes, size);
    bytes.append(buffer.data(), count);
  }
  return bytes;
}

std::string expand(const std::function<void(const ChunkHandler&)>& unpack, std::size_t packed_bytes,
                   std::size_t expected, std::string_view name, const Wanted& wanted) {
  for (std::size_t room = (std::size_t{1} << 20) + 16 * packed_bytes;;) {
    std::string content;
    reserve_large(content, std::min(room, expected));
    TextGuard guard{name, wanted};
    unpack([&](std::string_view chunk) {
      guard.watch(chunk);
      if (guard.seen <= room) content += chunk;
      if (guard.seen <= wanted.max_bytes) return;
      refuse(name, 0,
             fmt::format("it expands to more than {} bytes, the limit for a packed file of its "
                         "size; if that is meant, unpack it first, or save a workbook as CSV",
                         wanted.max_bytes));
    });
    if (guard.seen <= room) return content;
    room = expected = guard.seen;
  }
}

}  // namespace transnn::files

namespace transnn {

Text read_text(const std::filesystem::path& path, std::size_t max_bytes) {
  const files::Wanted wanted{.use = files::Wanted::Use::other, .max_bytes = max_bytes};
  return files::unpack_text(files::read_bytes(path, wanted), path.string(), wanted);
}

Text decode_text(std::string bytes, std::string_view name, std::size_t max_bytes) {
  files::require_size(bytes.size(), max_bytes, name);
  return files::unpack_text(std::move(bytes), name,
                            {.use = files::Wanted::Use::other, .max_bytes = max_bytes});
}

}  // namespace transnn
