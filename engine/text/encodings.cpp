// Turns bytes into UTF-8, from an encoding that is named and never guessed.
#include <unicode/ucnv.h>

#include <array>
#include <pugixml.hpp>

#include "base/characters.hpp"
#include "base/messages.hpp"
#include "text/unpack.hpp"

namespace transnn::files {
namespace {

std::string named_encoding(std::string_view bytes, const Wanted& wanted) {
  const std::string_view head = bytes.substr(0, 256);
  UErrorCode status = U_ZERO_ERROR;
  const char* const marked = ucnv_detectUnicodeSignature(
      head.data(), static_cast<std::int32_t>(head.size()), nullptr, &status);
  if (marked != nullptr) return marked;
  if (!wanted.encoding.empty()) return std::string(wanted.encoding);
  pugi::xml_document declaration;
  if (head.starts_with("<?xml")) {
    declaration.load_buffer(head.data(), head.find('>') + 1, pugi::parse_declaration,
                            pugi::encoding_utf8);
  }
  const std::string declared = declaration.first_child().attribute("encoding").value();
  // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
  return declared.empty() || lower(declared).starts_with("utf") ? "UTF-8" : declared;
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

// `before` is the text up to the fault. `usual` says that Windows-1252 would convert it.
[[noreturn]] void refuse_bytes(std::string before, std::string_view problem, bool usual,
                               std::string_view name, const Wanted& wanted) {
  std::vector<Remedy> remedies{advice(R"(save it as UTF-8 ("CSV UTF-8" in a spreadsheet))")};
  if (wanted.use == Wanted::Use::links && usual) {
    remedies.push_back({{{"network.encoding", toml_string("windows-1252")}},
                        "if it was saved in Western Europe or the Americas (others are "
                        "windows-1250, windows-1251, Shift_JIS, GBK and macintosh)"});
  } else if (wanted.use != Wanted::Use::other) {
    remedies.push_back({{{"network.encoding", ""}},
                        wanted.use == Wanted::Use::links
                            ? "to the encoding that it has"
                            : "to its encoding, if the network's file has the same"});
  }
  unify_line_ends(before);
  refuse(name, line_at(before, before.size()), problem, std::move(remedies));
}

void refuse_zero_byte(std::string_view text, std::string_view name, const Wanted& wanted) {
  const std::size_t zero = text.find('\0');
  if (zero == npos) return;
  refuse_bytes(std::string(text.substr(0, zero)),
               "a zero byte is not text, so the file is binary, damaged, or in an encoding such as "
               "UTF-16LE with no byte-order mark",
               false, name, wanted);
}

icu::LocalUConverterPointer open_converter(const std::string& encoding, std::string_view name,
                                           const Wanted& wanted) {
  UErrorCode status = U_ZERO_ERROR;
  // ICU would take a name that it does not list for the path of a table to load.
  const bool listed = ucnv_countAliases(encoding.c_str(), &status) > 0;
  icu::LocalUConverterPointer converter(listed ? ucnv_open(encoding.c_str(), &status) : nullptr);
  if (converter.isNull()) {
    refuse_bytes("",
                 fmt::format("the encoding {} is unknown; known ones have names such as "
                             "windows-1252, ISO-8859-2 and UTF-16LE",
                             excerpt(encoding)),
                 false, name, wanted);
  }
  // Without this, ICU would substitute for bad bytes in silence.
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                      &status);
  return converter;
}

std::string converted(std::string_view bytes, const std::string& encoding, std::string_view name,
                      const Wanted& wanted) {
  const icu::LocalUConverterPointer from = open_converter(encoding, name, wanted);
  const icu::LocalUConverterPointer to = open_converter("UTF-8", name, wanted);
  std::array<UChar, 1024> pivot{};
  UChar* pivot_begin = pivot.data();
  UChar* pivot_end = pivot.data();
  std::vector<char> buffer(std::size_t{1} << 16);
  std::string text;
  UErrorCode status = U_ZERO_ERROR;
  // ICU takes at most 2 GiB at once, so it is given pieces.
  while (status == U_BUFFER_OVERFLOW_ERROR || (status <= U_ZERO_ERROR && !bytes.empty())) {
    const std::size_t piece = std::min(bytes.size(), buffer.size());
    const char* in = bytes.data();
    char* out = buffer.data();
    status = U_ZERO_ERROR;
    ucnv_convertEx(to.getAlias(), from.getAlias(), &out, out + buffer.size(), &in, in + piece,
                   pivot.data(), &pivot_begin, &pivot_end, pivot.data() + pivot.size(), 0,
                   static_cast<UBool>(piece == bytes.size()), &status);
    text.append(buffer.data(), out);
    bytes.remove_prefix(static_cast<std::size_t>(in - bytes.data()));
  }
  if (status <= U_ZERO_ERROR) return text;
  for (const UChar unit : std::span(pivot_begin, pivot_end)) append_utf8(text, unit);
  const bool ascii = std::ranges::none_of(text, [](char c) { return (c & 0x80) != 0; });
  refuse_bytes(std::move(text), fmt::format("this line is not text in {}", encoding),
               ascii && encoding == "UTF-8", name, wanted);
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

}  // namespace

void require_text(std::string_view head, std::string_view name, const Wanted& wanted) {
  constexpr std::array<std::array<std::string_view, 2>, 5> binaries{
      {{"\xD0\xCF\x11\xE0", "an .xls workbook, or one with a password; save it as .xlsx or CSV"},
       {"7z\xBC\xAF", "a 7-Zip archive; extract the file from it"},
       {"Rar!\x1A", "a RAR archive; extract the file from it"},
       {"\x93NUMPY", "a NumPy array; write it with numpy.savetxt"},
       {"%PDF-", "a PDF document; save the data as CSV"}}};
  for (const auto& [signature, kind] : binaries) {
    if (head.starts_with(signature)) refuse(name, 0, fmt::format("this file is {}", kind));
  }
  if (head.find('\0') == npos) return;
  const auto converter = open_converter(named_encoding(head, wanted), name, wanted);
  if (ucnv_getMinCharSize(converter.getAlias()) == 1) refuse_zero_byte(head, name, wanted);
}

void decode(Text& text, std::string_view name, const Wanted& wanted) {
  std::string& content = text.content;
  require_text(std::string_view(content).substr(0, 4096), name, wanted);
  text.encoding = named_encoding(content, wanted);
  if (text.encoding != "UTF-8" || !is_utf8(content)) {
    content = converted(content, text.encoding, name, wanted);
  }
  refuse_zero_byte(content, name, wanted);
  unify_line_ends(content);
  remove_marks(content);
  if (content.ends_with('\x1A')) content.pop_back();  // DOS's end of file.
}

}  // namespace transnn::files
