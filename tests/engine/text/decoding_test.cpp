#include <doctest/doctest.h>
#include <zlib.h>

#include "text/unpack.hpp"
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

std::string decoded(const std::string& bytes, std::string_view encoding) {
  return files::unpack_text(bytes, "f", {.encoding = encoding}).content;
}

void check_undecodable(const std::string& bytes, const char* message,
                       std::size_t limit = max_text_bytes) {
  CHECK_THROWS_WITH_AS(decode_text(bytes, "f", limit), doctest::Contains(message), InputError);
}

}  // namespace

TEST_CASE("a byte-order mark names the encoding, whatever the key says") {
  const std::string clean = "Zoë,1\n€😀,2\n";
  CHECK(decoded("\xEF\xBB\xBF" + clean, "windows-1252") == clean);
  for (const bool big : {false, true}) {
    const Text narrow = decode_text(bytes_of(u"\uFEFFZoë,1\r\n€😀,2\r\n"s, big), "f");
    CHECK(narrow.content == clean);
    CHECK(narrow.encoding == (big ? "UTF-16BE" : "UTF-16LE"));
    CHECK(decode_text(bytes_of(U"\uFEFFZoë,1\n€😀,2\n"s, big), "f").content == clean);
  }
}

TEST_CASE("the key or XML's declaration names any other encoding") {
  CHECK(decoded("\xA3ukasz", "windows-1250") == "Łukasz");
  CHECK(decoded(gzipped("Zo\xEB,\x80"), "CP1252") == "Zoë,€");
  CHECK(decoded("\x93\xFA\x96\x7B", "Shift_JIS") == "日本");
  CHECK(decoded(gzipped(bytes_of(u"Да,1"s, false)), "UTF-16LE") == "Да,1");
  const std::string head = "<?xml version='1.0' encoding='windows-1251'?>";
  CHECK(decode_text(head + "\xC4\xE0", "f").content == head + "Да");
  CHECK(decoded(head + "\xC4", "latin1") == head + "Ä");
  const std::string untrue = "<?xml version='1.0' encoding='utf-16'?>é";
  CHECK(decode_text(untrue, "f").content == untrue);
  for (const char* unknown : {"klingon", "../tables/mine"}) {
    CHECK_THROWS_WITH_AS(decoded("a,b", unknown), doctest::Contains("is unknown"), InputError);
  }
}

TEST_CASE("characters are whole across the pieces of a long conversion") {
  std::u16string wide = u"\uFEFF";
  std::string clean;
  for (int i = 0; i < 50'000; ++i) {
    wide += u"😀日\n";
    clean += "😀日\n";
  }
  CHECK(decode_text(bytes_of(wide, false), "f").content == clean);
  check_undecodable(bytes_of(wide + u'\xD800' + u"a\n", false), "f:50001: this line is not text");
}

TEST_CASE("no encoding is guessed") {
  for (const std::string& bytes : {"a,b\r\xA3ukasz,b\r"s, "Zoë,a\nZo\xEB,b\n"s, "a,b\nc,d\0\n"s}) {
    for (const char* words : {"f:2: ", "network.encoding", "CSV UTF-8"}) {
      CHECK_THROWS_WITH_AS(decoded(bytes, ""), doctest::Contains(words), InputError);
    }
  }
  check_undecodable(bytes_of(u"a,b\n"s, false), "UTF-16LE with no byte-order mark");
  CHECK_THROWS_WITH_AS(decoded("a\n\x93", "Shift_JIS"), doctest::Contains("f:2: "), InputError);
}

TEST_CASE("line ends become one kind") {
  CHECK(decode_text("a\r\nb\rc\nd\r", "f").content == "a\nb\nc\nd\n");
}

TEST_CASE("what is not text is refused with its cause") {
  check_undecodable("PK\3\4....[Content_Types].xml", "zip file is damaged");
  check_undecodable("\xD0\xCF\x11\xE0", "workbook");
  check_undecodable("BZh91AY&SY", "bzip2");
  check_undecodable(std::string(100, '\0'), "binary");
  check_undecodable(bytes_of(u"\uFEFFa,b"s, false) + 'c', "not text in UTF-16LE");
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
