#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "base/large_buffer.hpp"
#include "base/messages.hpp"
#include "text/intake.hpp"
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

std::string files::read_bytes(const std::filesystem::path& path, const Wanted& wanted) {
  const std::string name = path.string();
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(name.c_str(), "rb"), close);
  if (!file) refuse_unreadable(name, errno);
  std::error_code no_size;
  const std::size_t size = std::filesystem::file_size(path, no_size);
  if (!no_size) require_size(size, wanted.max_bytes, name);

  std::string bytes;
  TextGuard guard(name, wanted);
  std::vector<char> buffer(std::size_t{1} << 16);
  while (std::feof(file.get()) == 0) {
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get());
    if (std::ferror(file.get()) != 0) refuse_unreadable(name, errno);
    guard.watch({buffer.data(), count});
    require_size(guard.seen(), wanted.max_bytes, name);
    if (bytes.empty() && !no_size) reserve_large(bytes, size);
    bytes.append(buffer.data(), count);
  }
  return bytes;
}

Text read_text(const std::filesystem::path& path, std::size_t max_bytes) {
  const files::Wanted wanted{.use = files::Wanted::Use::other, .max_bytes = max_bytes};
  return files::unpack_text(files::read_bytes(path, wanted), path.string(), wanted);
}

Text decode_text(std::string bytes, std::string_view name, std::size_t max_bytes) {
  require_size(bytes.size(), max_bytes, name);
  return files::unpack_text(std::move(bytes), name,
                            {.use = files::Wanted::Use::other, .max_bytes = max_bytes});
}

}  // namespace transnn
