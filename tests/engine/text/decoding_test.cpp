#include <doctest/doctest.h>
#include <zlib.h>

#include "transnn/error.hpp"
#include "transnn/text.hpp"

using namespace transnn;
using namespace std::string_literals;

namespace {

std::string gzipped(std::string text) {
  z_stream stream{};
  deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  std::string bytes(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = static_cast<uInt>(bytes.size());
  deflate(&stream, Z_FINISH);
  bytes.resize(stream.total_out);
  deflateEnd(&stream);
  return bytes;
}

template <typename Unit>
std::string bytes_of(std::basic_string<Unit> units, bool big_endian) {
  std::string bytes;
  for (const Unit unit : units) {
    for (std::size_t i = 0; i < sizeof unit; ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof unit - 1 - i : i));
    }
  }
  return bytes;
}

void check_undecodable(const std::string& bytes, const char* message,
                       std::size_t limit = max_text_bytes) {
  CHECK_THROWS_WITH_AS(decode_text(bytes, "f", limit), doctest::Contains(message), InputError);
}

}  // namespace

TEST_CASE("every encoding gives the same UTF-8") {
  const std::string clean = "Zoë,1\n€😀,2\n";
  CHECK(decode_text("\xEF\xBB\xBF" + clean, "f").content == clean);
  for (const bool big : {false, true}) {
    for (const std::size_t skip : {0U, 1U}) {
      const Text narrow = decode_text(bytes_of(u"\uFEFFZoë,1\r\n€😀,2\r\n"s.substr(skip), big), "f");
      CHECK(narrow.content == clean);
      CHECK(narrow.encoding == (big ? "UTF-16BE" : "UTF-16LE"));
      CHECK(decode_text(bytes_of(U"\uFEFFZoë,1\n€😀,2\n"s.substr(skip), big), "f").content == clean);
    }
  }
  const Text legacy = decode_text("Zo\xEB,\x80", "f");
  CHECK(legacy.content == "Zoë,€");
  CHECK(legacy.encoding == "Windows-1252");
}

TEST_CASE("XML may declare its code page") {
  const std::string head = "<?xml version='1.0' encoding='windows-1251'?>";
  CHECK(decode_text(head + "\xC4\xE0", "f").content == head + "Да");
}

TEST_CASE("line ends become one kind") {
  CHECK(decode_text("a\r\nb\rc\nd\r", "f").content == "a\nb\nc\nd\n");
}

TEST_CASE("what is not text is refused with its cause") {
  check_undecodable("PK\3\4....[Content_Types].xml", "zip file is damaged");
  check_undecodable("\xD0\xCF\x11\xE0", "workbook");
  check_undecodable("BZh91AY&SY", "bzip2");
  check_undecodable(std::string(100, '\0'), "binary");
  check_undecodable("a,b\nc,d\0\n"s, "f:2: a zero byte");
  check_undecodable("Zoë,a\nZo\xEB,b\n", "f:2: the text mixes");
  check_undecodable(bytes_of(u"\uFEFFa,b"s, false) + 'c', "cut short");
  CHECK_THROWS_WITH_AS(read_text("no such file"), doctest::Contains("cannot read"), InputError);
  CHECK_THROWS_WITH_AS(read_text("."), doctest::Contains("directory"), InputError);
}

TEST_CASE("gzip is read whole or not at all") {
  const std::string bytes = gzipped("a,b\nb,c\n");
  CHECK(decode_text(bytes, "f").gzipped);
  CHECK(decode_text(bytes + gzipped("c,d\n"), "f").content == "a,b\nb,c\nc,d\n");
  for (std::size_t size = 2; size < bytes.size(); ++size) {
    check_undecodable(bytes.substr(0, size), "truncated");
  }
  std::string damaged = bytes;
  damaged[damaged.size() - 6] ^= 1;
  check_undecodable(damaged, "damaged");
  check_undecodable(gzipped(gzipped(gzipped(bytes))), "more than 3 times");
}

TEST_CASE("size is limited, before and after decompression") {
  const std::string text(3'000'000, 'a');
  CHECK(decode_text(gzipped(text), "f").content.size() == text.size());
  check_undecodable(gzipped(text), "expands to more than 1000000", 1'000'000);
  check_undecodable(text, "longer than the limit", 1'000'000);
  std::string bomb;
  const std::string member = gzipped(text);
  for (int copy = 0; copy < 12; ++copy) bomb += member;
  check_undecodable(bomb, "the line at byte 0 is longer");
  bomb.clear();
  const std::string line = gzipped(text + '\n');
  for (int copy = 0; copy < 100; ++copy) bomb += line;
  check_undecodable(bomb, "expands to more than");
}
