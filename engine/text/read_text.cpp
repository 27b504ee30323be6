#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "base/large_buffer.hpp"
#include "base/messages.hpp"
#include "text/encodings.hpp"
#include "text/line_guard.hpp"
#include "text/unpack.hpp"
#include "transnn/text.hpp"

namespace transnn {
namespace {

void require_size(std::size_t size, std::size_t max_bytes, std::string_view name) {
  if (size <= max_bytes) return;
  files::refuse(name, 0, fmt::format("the file is longer than the limit of {} bytes", max_bytes));
}

[[noreturn]] void refuse_unreadable(std::string_view name, int error) {
  files::refuse(name, 0,
                fmt::format("cannot read it: {}; check the path and its permissions",
                            std::generic_category().message(error)));
}

}  // namespace

std::string files::read_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const std::string name = path.string();
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(name.c_str(), "rb"), close);
  if (!file) refuse_unreadable(name, errno);
  std::error_code no_size;
  const std::size_t size = std::filesystem::file_size(path, no_size);
  if (!no_size) require_size(size, max_bytes, name);

  std::string bytes;
  files::LineGuard guard(name);
  std::vector<char> buffer(std::size_t{1} << 16);
  bool packed = false;
  for (bool more = true; more;) {
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get());
    if (std::ferror(file.get()) != 0) refuse_unreadable(name, errno);
    const std::string_view chunk(buffer.data(), count);
    if (bytes.empty()) {
      packed = files::is_packed(chunk);
      if (!packed) files::require_text(chunk, name);
      if (!no_size) files::reserve_large(bytes, size);
    }
    require_size(bytes.size() + count, max_bytes, name);
    bytes += chunk;
    if (!packed) guard.watch(chunk);
    more = count == buffer.size();
  }
  return bytes;
}

Text read_text(const std::filesystem::path& path, std::size_t max_bytes) {
  return decode_text(files::read_bytes(path, max_bytes), path.string(), max_bytes);
}

Text decode_text(std::string bytes, std::string_view name, std::size_t max_bytes) {
  require_size(bytes.size(), max_bytes, name);
  return files::unpack_text(std::move(bytes), name, {.max_bytes = max_bytes});
}

}  // namespace transnn
