// zlib reads gzip because libarchive 3.6 does not check its CRC, and so would accept damaged data.
#define ZLIB_CONST
#include <zlib.h>

#include <memory>
#include <new>
#include <vector>

#include "base/characters.hpp"
#include "base/messages.hpp"
#include "text/archive.hpp"

namespace transnn::files {
namespace {

void inflate_members(std::string_view bytes, std::string_view name, const ChunkHandler& take) {
  z_stream stream{};
  constexpr int gzip_only = 16 + MAX_WBITS;
  if (inflateInit2(&stream, gzip_only) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> release(&stream, inflateEnd);
  std::vector<char> buffer(std::size_t{1} << 17);
  while (true) {
    const auto offered = static_cast<uInt>(std::min<std::size_t>(bytes.size(), 1U << 30));
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = static_cast<uInt>(buffer.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    bytes.remove_prefix(offered - stream.avail_in);
    take({buffer.data(), buffer.size() - stream.avail_out});
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    // With room for output, zlib can fail to progress only for want of input.
    if (status == Z_BUF_ERROR) {
      refuse(name, 0, "the gzip file is truncated; download or copy it again");
    }
    if (status == Z_STREAM_END) {
      if (bytes.find_first_not_of('\0') == npos) return;
      inflateReset(&stream);
    } else if (status != Z_OK) {
      refuse(name, 0,
             fmt::format("the gzip file is damaged ({}); download or copy it again",
                         stream.msg != nullptr ? stream.msg : "invalid data"));
    }
  }
}

// A gzip file ends with the size of its last member, modulo 2^32.
std::size_t claimed_size(std::string_view bytes) {
  std::size_t size = 0;
  for (std::size_t i = 1; i <= std::min<std::size_t>(4, bytes.size()); ++i) {
    size = size << 8 | static_cast<unsigned char>(bytes[bytes.size() - i]);
  }
  return size;
}

}  // namespace

std::string gunzip(std::string_view bytes, std::string_view name, const Wanted& wanted) {
  return expand([&](const ChunkHandler& take) { inflate_members(bytes, name, take); }, bytes.size(),
                claimed_size(bytes), name, wanted);
}

}  // namespace transnn::files
