#include "text/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>
#include <new>
#include <vector>

#include "base/characters.hpp"
#include "base/large_buffer.hpp"
#include "base/messages.hpp"
#include "text/encodings.hpp"
#include "text/line_guard.hpp"
#include "text/unpack.hpp"

namespace transnn::files {
namespace {

// Returns the expanded size, having appended to `content` as far as its first `keep` bytes.
std::size_t inflate_members(std::string_view bytes, std::string_view name, const Wanted& wanted,
                            std::size_t keep, std::string& content) {
  z_stream stream{};
  constexpr int gzip_only = 16 + MAX_WBITS;
  if (inflateInit2(&stream, gzip_only) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> release(&stream, inflateEnd);
  std::vector<char> buffer(std::size_t{1} << 17);
  std::size_t size = 0;
  bool packed = false;
  LineGuard guard(name);
  while (true) {
    wanted.poll();
    const auto offered = static_cast<uInt>(std::min<std::size_t>(bytes.size(), 1U << 30));
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = static_cast<uInt>(buffer.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    bytes.remove_prefix(offered - stream.avail_in);
    const std::size_t produced = buffer.size() - stream.avail_out;
    const std::string_view chunk(buffer.data(), produced);
    if (size == 0 && !(packed = is_packed(chunk))) require_text(chunk, name);
    if (!packed) guard.watch(chunk);
    size += produced;
    if (size <= keep) content.append(buffer.data(), produced);
    if (size > wanted.max_bytes) {
      refuse(name, 0,
             fmt::format("it expands to more than {} bytes, the limit for a gzip file of its size; "
                         "if that is meant, decompress it first",
                         wanted.max_bytes));
    }
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    // With room for output, zlib can fail to progress only for want of input.
    if (status == Z_BUF_ERROR) {
      refuse(name, 0, "the gzip file is truncated; download or copy it again");
    }
    if (status == Z_STREAM_END) {
      if (bytes.find_first_not_of('\0') == npos) return size;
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
  // Past a usual ratio the size is only counted at first, so that a refusal costs little memory.
  const std::size_t usual = usual_expansion(bytes.size());
  std::string content;
  reserve_large(content, std::min(usual, claimed_size(bytes)));
  const std::size_t size = inflate_members(bytes, name, wanted, usual, content);
  if (size > usual) {
    content.clear();
    reserve_large(content, size);
    inflate_members(bytes, name, wanted, size, content);
  }
  return content;
}

}  // namespace transnn::files
