#include "support/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <stdexcept>

namespace transnn::program {

std::string gzipped(std::string_view bytes) {
  // zlib counts in 32 bits.
  constexpr std::size_t most = std::size_t{1} << 30;
  if (bytes.size() > most) return gzipped(bytes.substr(0, most)) + gzipped(bytes.substr(most));
  constexpr int gzip_window = 15 + 16;
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, gzip_window, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  const int status = deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  if (status != Z_STREAM_END) throw std::runtime_error("zlib could not compress a file");
  return packed;
}

}  // namespace transnn::program
