#include "text/entities.hpp"

#include <charconv>
#include <cstdint>

#include "base/characters.hpp"

namespace transnn::files {
namespace {

// It is 0 for an unknown name.
std::uint32_t entity_code(std::string_view name) {
  if (name.starts_with('#')) {
    const bool hex = name.starts_with("#x");
    std::uint32_t code = 0;
    std::from_chars(name.data() + (hex ? 2 : 1), name.data() + name.size(), code, hex ? 16 : 10);
    return code;
  }
  std::string_view names =
      "amp quot lt gt apos euro sbquo fnof bdquo hellip dagger Dagger circ permil Scaron lsaquo "
      "OElig lsquo rsquo ldquo rdquo bull ndash mdash tilde trade scaron rsaquo oelig Yuml "
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
      "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 "
      "iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml "
      "Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave "
      "Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
      "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde "
      "ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
  // The names are those of these characters, and then of all from U+00A0 to U+00FF.
  for (const char32_t code : std::u32string_view(U"&\"<>'€‚ƒ„…†‡ˆ‰Š‹Œ‘’“”•–—˜™š›œŸ")) {
    if (take_word(names) == name) return code;
  }
  for (std::uint32_t code = 0xA0; code <= 0xFF; ++code) {
    if (take_word(names) == name) return code;
  }
  return 0;
}

}  // namespace

std::string decode_entities(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, 10).find(';') : npos;
    const std::uint32_t code = end == npos ? 0 : entity_code(text.substr(1, end - 1));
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
