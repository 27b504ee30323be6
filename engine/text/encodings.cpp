#include "text/encodings.hpp"

#include <iconv.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <memory>

#include "base/characters.hpp"
#include "base/messages.hpp"

namespace transnn::files {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view legacy_encoding = "Windows-1252";

struct WideEncoding {
  std::string_view name;
  std::string_view mark;
  bool big_endian;

  char32_t unit(std::string_view bytes, std::size_t offset) const {
    char32_t code = 0;
    for (std::size_t i = 0; i < mark.size(); ++i) {
      const char byte = bytes[offset + (big_endian ? i : mark.size() - 1 - i)];
      code = code << 8 | static_cast<unsigned char>(byte);
    }
    return code;
  }
};

// UTF-32LE's mark begins with UTF-16LE's, so it comes first.
constexpr std::array<WideEncoding, 4> wide_encodings{{{"UTF-32LE", "\xFF\xFE\0\0"sv, false},
                                                      {"UTF-32BE", "\0\0\xFE\xFF"sv, true},
                                                      {"UTF-16LE", "\xFF\xFE"sv, false},
                                                      {"UTF-16BE", "\xFE\xFF"sv, true}}};

const WideEncoding* find_wide_encoding(std::string_view bytes) {
  for (const WideEncoding& encoding : wide_encodings) {
    if (bytes.starts_with(encoding.mark)) return &encoding;
  }
  // Without a mark, digits and separators give the encoding away.
  const std::string_view head = bytes.substr(0, 4096);
  for (const WideEncoding& encoding : wide_encodings) {
    const std::size_t units = head.size() / encoding.mark.size();
    std::size_t ascii = 0;
    std::size_t controls = 0;
    for (std::size_t i = 0; i < units; ++i) {
      const char32_t code = encoding.unit(head, i * encoding.mark.size());
      if (code < 0x80) ++ascii;
      if (code < '\t') ++controls;
    }
    if (controls == 0 && 4 * ascii > units) return &encoding;
  }
  return nullptr;
}

std::string from_wide(std::string_view bytes, const WideEncoding& encoding, std::string_view name) {
  const std::size_t width = encoding.mark.size();
  std::string text;
  text.reserve(bytes.size() / width);
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    const auto unit = [&](std::size_t offset) -> char32_t {
      return offset + width <= bytes.size() ? encoding.unit(bytes, offset) : 0xFFFFFFFF;
    };
    char32_t code = unit(at);
    if (width == 2 && code >> 10 == 0x36 && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) {
      refuse(name, line_at(text, text.size()),
             fmt::format("this {} text is damaged or cut short; save it again", encoding.name));
    }
    append_utf8(text, code);
  }
  return text;
}

std::string from_legacy(std::string_view bytes, std::string_view name) {
  // Where Windows-1252 differs from Latin-1; 0 marks a byte that it leaves undefined.
  constexpr std::array<char16_t, 32> from_0x80{
      0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178};
  std::string text;
  text.reserve(bytes.size());
  for (const char byte : bytes) {
    char32_t code = static_cast<unsigned char>(byte);
    if (code >= 0x80 && code < 0xA0) code = from_0x80[code - 0x80];
    if (code == 0) {
      refuse(name, line_at(text, text.size()),
             "the text is in neither UTF-8, UTF-16 nor Windows-1252; save it as UTF-8");
    }
    append_utf8(text, code);
  }
  return text;
}

// The encoding that an XML declaration names, if it is a code page.
std::string declared_code_page(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  std::string_view rest = bytes.substr(0, bytes.substr(0, 200).find('>')).substr(0, 200);
  rest.remove_prefix(std::min(rest.size(), rest.find("encoding")));
  rest.remove_prefix(std::min(rest.size(), rest.find_first_of("\"'") + 1));
  const std::string_view page = rest.substr(0, rest.find_first_of("\"'"));
  const bool plain = std::all_of(page.begin(), page.end(), [](char c) {
    return is_letter(c) || is_digit(c) || c == '-' || c == '_';
  });
  return plain && !lower(page).starts_with("utf") ? std::string(page) : "";
}

// None if the system does not know the code page, or the text is not in it.
std::optional<std::string> from_code_page(std::string& bytes, const std::string& page) {
  iconv_t converter = iconv_open("UTF-8", page.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> release(converter, iconv_close);
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  text.resize(text.size() - out_left);
  if (in_left > 0 || !is_utf8(text) || contains(text, "\0"sv)) return std::nullopt;
  return text;
}

// Whether `bytes` is in a legacy code page. A mixture is refused, since one label could then have
// two spellings.
bool is_legacy(std::string_view bytes, bool marked, std::string_view name) {
  std::size_t valid = 0;
  std::size_t invalid = 0;
  std::size_t first_invalid = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    std::uint64_t word = 0x80;
    if (at + sizeof word <= bytes.size()) std::memcpy(&word, &bytes[at], sizeof word);
    if ((word & 0x8080808080808080) == 0) {
      at += sizeof word;
      continue;
    }
    const std::size_t length = utf8_length(bytes.substr(at));
    if (length > 1) ++valid;
    if (length == 0 && invalid++ == 0) first_invalid = at;
    at += std::max<std::size_t>(length, 1);
  }
  if (invalid > 0 && (marked || 10 * valid >= invalid)) {
    refuse(name, line_at(bytes, first_invalid),
           "the text mixes encodings, or is in a code page other than Windows-1252; save all of it "
           "as UTF-8");
  }
  return invalid > 0;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == npos) return;
  char* const data = text.data();
  const std::size_t size = text.size();
  for (std::size_t at = kept; at < size; ++at) {
    if (data[at] != '\r') {
      data[kept++] = data[at];
    } else if (data[at + 1] != '\n') {
      data[kept++] = '\n';
    }
  }
  text.resize(kept);
}

// Joined files leave a mark at the start of a later line too.
void remove_marks(std::string& text) {
  std::size_t kept = text.find(utf8_mark);
  if (kept == npos) return;
  for (std::size_t at = kept; at < text.size();) {
    if ((kept == 0 || text[kept - 1] == '\n') && text.compare(at, 3, utf8_mark) == 0) {
      at += utf8_mark.size();
    } else {
      text[kept++] = text[at++];
    }
  }
  text.resize(kept);
}

std::string_view describe_binary(std::string_view head) {
  if (head.starts_with(verbatim_mark)) return "";
  if (head.starts_with("\xD0\xCF\x11\xE0")) {
    return "an .xls workbook, or one with a password; save it as .xlsx or CSV";
  }
  if (head.starts_with("7z\xBC\xAF") || head.starts_with("Rar!\x1A")) {
    return "a 7-Zip or RAR archive; extract the file from it";
  }
  if (head.starts_with("\x93NUMPY")) return "a NumPy array; write it with numpy.savetxt";
  if (head.starts_with("%PDF-")) return "a PDF document; save the data as CSV";
  const auto controls = std::count_if(head.begin(), head.end(),
                                      [](char c) { return static_cast<unsigned char>(c) < '\b'; });
  const bool binary = 50 * controls > std::ssize(head) + 100;
  return binary && find_wide_encoding(head) == nullptr ? "binary, not text; save the data as CSV"
                                                       : "";
}

}  // namespace

void require_text(std::string_view bytes, std::string_view name) {
  const std::string_view kind = describe_binary(bytes.substr(0, 4096));
  if (!kind.empty()) refuse(name, 0, fmt::format("this file is {}", kind));
}

Text to_utf8(std::string bytes, std::string_view name) {
  require_text(bytes, name);
  Text text{.encoding = "UTF-8"};
  if (const WideEncoding* wide = find_wide_encoding(bytes)) {
    text.encoding = wide->name;
    bytes = from_wide(bytes, *wide, name);
  }
  unify_line_ends(bytes);
  if (const std::size_t zero = bytes.find('\0'); zero != npos) {
    refuse(name, line_at(bytes, zero), "a zero byte is not text; the file may be damaged");
  }
  if (const std::string page = declared_code_page(bytes); !page.empty() && !is_utf8(bytes)) {
    if (std::optional<std::string> converted = from_code_page(bytes, page)) {
      text.encoding = page + ", as declared";
      bytes = std::move(*converted);
    }
  }
  if (is_legacy(bytes, bytes.starts_with(utf8_mark), name)) {
    text.encoding = legacy_encoding;
    bytes = from_legacy(bytes, name);
  }
  remove_marks(bytes);
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // DOS's end of file.
  text.content = std::move(bytes);
  return text;
}

std::string encoding_notice(const Text& text, std::string_view name) {
  if (text.encoding != legacy_encoding) return "";
  return fmt::format(
      "{} is not UTF-8, so Windows-1252 is assumed; if labels look wrong, save it as UTF-8", name);
}

}  // namespace transnn::files
