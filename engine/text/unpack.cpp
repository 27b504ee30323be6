#include "text/unpack.hpp"

#include <utility>

#include "base/characters.hpp"
#include "base/messages.hpp"
#include "text/archive.hpp"
#include "text/members.hpp"

namespace transnn::files {
namespace {

std::string_view base_name(std::string_view path) { return path.substr(path.rfind('/') + 1); }

bool is_called(std::string_view name, std::initializer_list<std::string_view> words) {
  const std::string plain = lower(base_name(name));
  for (auto first = plain.begin(); first != plain.end();) {
    const auto last = std::find_if_not(first, plain.end(), is_letter);
    if (is_one_of({first, last}, words)) return true;
    first = std::find_if(last, plain.end(), is_letter);
  }
  return false;
}

// What an operating system or an editor leaves beside the files.
bool is_litter(std::string_view path) {
  return contains(path, "__MACOSX/") || base_name(path).starts_with('.') ||
         base_name(path).starts_with("~$") || base_name(path) == "Thumbs.db";
}

bool lists_links(std::string_view path) {
  return is_called(path, {"edge", "edges", "edgelist", "link", "links", "contact", "contacts"});
}

bool is_documentation(std::string_view path) {
  const std::string base = lower(base_name(path));
  return is_called(base, {"readme", "license", "licence", "codebook"}) ||
         (is_called(base,
                    {"copying", "citation", "changelog", "notes", "gprops", "about", "legend"}) &&
          !lists_links(base)) ||
         base.starts_with("read me") || base.starts_with("meta.") ||
         (contains(base, ".") && is_one_of(base.substr(base.rfind('.') + 1),
                                           {"md", "pdf", "html", "htm", "doc", "docx", "rtf", "png",
                                            "jpg", "svg", "bib", "tex", "py", "r", "m", "ipynb"}));
}

bool lists_nodes(std::string_view path) {
  return (base_name(path).starts_with("ent.") ||
          is_called(path, {"node", "nodes", "nodelist", "vertices", "people", "participants",
                           "metadata", "labels", "attributes"})) &&
         !lists_links(path) && !is_called(path, {"json"});
}

// Chooses among an archive's files or a workbook's sheets, and records that in `text`. The likely
// ones are first narrowed by their names, as far as that leaves any.
std::size_t choose_by_name(Members members, std::string_view name, Wanted& wanted, Text& text) {
  const auto narrow = [&members](const auto& is_unwanted) {
    const auto test = [&](std::size_t place) { return is_unwanted(members.names[place]); };
    if (!std::ranges::all_of(members.likely, test)) std::erase_if(members.likely, test);
  };
  const bool nodes = wanted.use == Wanted::Use::nodes;
  narrow(is_documentation);
  narrow([nodes](std::string_view path) { return lists_nodes(path) != nodes; });
  members.outer = text.member;
  const std::size_t chosen = choose_member(members, name, wanted);
  text.member = members.path(chosen);
  for (std::size_t place = 0; place < members.names.size(); ++place) {
    const std::string& other = members.names[place];
    if (place != chosen && !is_litter(other)) text.other_members.push_back(other);
  }
  return chosen;
}

// The wanted file of the archive in `text.content`, or the wanted sheet of a workbook.
std::string take_member(Text& text, std::string_view name, Wanted& wanted) {
  const Archive archive{text.content, name, wanted};
  Members files{.kind = "file", .names = archive.files()};
  const auto holds = [&](std::string_view file) {
    return std::ranges::count(files.names, file) > 0;
  };
  if (holds("xl/workbook.bin") || (holds("mimetype") && holds("content.xml"))) {
    refuse(name, 0, "this file is an .ods or .xlsb workbook; save it as .xlsx or CSV");
  }
  if (holds(workbook_index)) {
    text.container = "xlsx";
    return read_sheet(archive, [&](Members sheets) {
      return choose_by_name(std::move(sheets), name, wanted, text);
    });
  }
  text.container = packing_of(text.content);
  for (std::size_t place = 0; place < files.names.size(); ++place) {
    const std::string& path = files.names[place];
    if (!is_litter(path) && !is_documentation(path)) files.likely.push_back(place);
  }
  return archive.read(choose_by_name(std::move(files), name, wanted, text));
}

}  // namespace

bool is_packed(std::string_view head) { return is_gzip(head) || !packing_of(head).empty(); }

Text unpack_text(std::string bytes, std::string_view name, const Wanted& wanted) {
  Wanted left = wanted;
  left.max_bytes = std::min(wanted.max_bytes, std::max(std::size_t{256} << 20, 100 * bytes.size()));
  Text text{.content = std::move(bytes)};
  for (std::size_t depth = 0; is_packed(text.content) && text.container != "xlsx"; ++depth) {
    if (depth == max_packings) {
      refuse(name, 0,
             fmt::format("it is packed more than {} times over, which is the limit; unpack it",
                         max_packings));
    }
    const std::string_view kind = packing_of(text.content);
    if (is_gzip(text.content)) {
      text.gzipped = true;
      text.content = gunzip(text.content, name, left);
    } else if (kind == "zip" || kind == "tar") {
      text.content = take_member(text, name, left);
    } else {
      text.container = kind;
      text.content = Archive{text.content, name, left}.read();
    }
  }
  text.graph = left.member;
  // A workbook's parts state their own encodings.
  decode(text, name, text.container == "xlsx" ? Wanted{.use = Wanted::Use::other} : left);
  return text;
}

std::string member_notice(const Text& text) {
  if (text.other_members.empty()) return "";
  return fmt::format("read {} and skipped {}", excerpt(text.member), excerpts(text.other_members));
}

}  // namespace transnn::files
