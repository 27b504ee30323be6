#include "text/entities.hpp"

#include <array>
#include <charconv>
#include <cstdint>

#include "base/characters.hpp"

namespace transnn::files {
namespace {

using Entity = std::pair<std::string_view, std::uint32_t>;

// Each of these gives 0 for a name that it does not know.
std::uint32_t xml_code(std::string_view name) {
  constexpr std::array<Entity, 5> named{
      {{"amp", '&'}, {"quot", '"'}, {"lt", '<'}, {"gt", '>'}, {"apos", '\''}}};
  const auto found = std::ranges::find(named, name, &Entity::first);
  std::uint32_t code = found != named.end() ? found->second : 0;
  if (name.starts_with('#')) {
    const bool hex = name.starts_with("#x");
    std::from_chars(name.data() + (hex ? 2 : 1), name.data() + name.size(), code, hex ? 16 : 10);
  }
  return code;
}

std::uint32_t latin_code(std::string_view name) {
  std::string_view from_0xa0 =
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
      "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 "
      "iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml "
      "Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave "
      "Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
      "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde "
      "ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml ";
  for (std::uint32_t code = 0xA0; code <= 0xFF; ++code) {
    if (take_word(from_0xa0) == name) return code;
  }
  constexpr std::array<Entity, 25> others{
      {{"euro", 0x20AC},   {"sbquo", 0x201A},  {"fnof", 0x192},    {"bdquo", 0x201E},
       {"hellip", 0x2026}, {"dagger", 0x2020}, {"Dagger", 0x2021}, {"circ", 0x2C6},
       {"permil", 0x2030}, {"Scaron", 0x160},  {"lsaquo", 0x2039}, {"OElig", 0x152},
       {"lsquo", 0x2018},  {"rsquo", 0x2019},  {"ldquo", 0x201C},  {"rdquo", 0x201D},
       {"bull", 0x2022},   {"ndash", 0x2013},  {"mdash", 0x2014},  {"tilde", 0x2DC},
       {"trade", 0x2122},  {"scaron", 0x161},  {"rsaquo", 0x203A}, {"oelig", 0x153},
       {"Yuml", 0x178}}};
  const auto found = std::ranges::find(others, name, &Entity::first);
  return found != others.end() ? found->second : 0;
}

}  // namespace

std::string decode_entities(std::string_view text, bool latin) {
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, 10).find(';') : npos;
    const std::string_view name = end == npos ? "" : text.substr(1, end - 1);
    std::uint32_t code = xml_code(name);
    if (code == 0 && latin && !name.empty()) code = latin_code(name);
    const bool valid = code > 0 && code <= 0x10FFFF && (code < 0xD800 || code >= 0xE000);
    if (valid) {
      append_utf8(plain, code);
    } else {
      plain += text[0];
    }
    text.remove_prefix(valid ? end + 1 : 1);
  }
  return plain;
}

}  // namespace transnn::files
