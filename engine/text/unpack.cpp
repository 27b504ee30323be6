#include "text/unpack.hpp"

#include "base/characters.hpp"
#include "base/messages.hpp"
#include "text/archive.hpp"
#include "text/encodings.hpp"
#include "text/gzip.hpp"
#include "text/workbook.hpp"

namespace transnn::files {
namespace {

std::string_view base_name(std::string_view path) { return path.substr(path.rfind('/') + 1); }

bool has_word(std::string_view name, std::initializer_list<std::string_view> words) {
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

bool is_documentation(std::string_view path) {
  const std::string base = lower(base_name(path));
  return has_word(base, {"readme", "license", "licence", "copying", "citation", "changelog",
                         "notes", "codebook", "gprops", "about", "legend"}) ||
         base.starts_with("read me") || base.starts_with("meta.") ||
         (contains(base, ".") && is_one_of(base.substr(base.rfind('.') + 1),
                                           {"md", "pdf", "html", "htm", "doc", "docx", "rtf", "png",
                                            "jpg", "svg", "bib", "tex", "py", "r", "m", "ipynb"}));
}

bool lists_nodes(std::string_view path) {
  return (base_name(path).starts_with("ent.") ||
          has_word(path, {"node", "nodes", "nodelist", "vertices", "people", "participants",
                          "metadata", "labels", "attributes"})) &&
         !has_word(path, {"edge", "edges", "edgelist", "link", "links", "contacts", "json"});
}

// The place of the wanted one among an archive's files or a workbook's sheets, which `kind` names
// in the singular. Refuses, listing them, unless there is just one.
std::size_t choose_member(std::span<const std::string> members, std::string_view kind,
                          std::string_view name, const Wanted& wanted) {
  if (members.empty()) refuse(name, 0, fmt::format("it holds no {} with anything in it", kind));
  std::vector<std::string> found;
  const auto collect = [&](const auto& fits) {
    if (found.empty())
      std::copy_if(members.begin(), members.end(), std::back_inserter(found), fits);
  };
  if (!wanted.member.empty()) {
    collect([&](const std::string& member) { return member == wanted.member; });
    collect([&](const std::string& member) { return base_name(member) == wanted.member; });
    if (found.empty()) {
      refuse(name, 0,
             fmt::format("network.member is {}, but its {}s are {}{}", excerpt(wanted.member), kind,
                         excerpts(members, 20), suggestion(wanted.member, members)));
    }
  }
  collect([&](const std::string& member) {
    return !is_documentation(member) && lists_nodes(member) == wanted.nodes;
  });
  collect([&](const std::string& member) { return !is_documentation(member); });
  if (found.empty() && kind == "sheet" && members.size() == 1) return 0;
  if (found.size() != 1) {
    const std::span<const std::string> shown = found.empty() ? members : found;
    refuse(name, 0,
           fmt::format("{} of its {}s may be the one to read: {}; {}",
                       found.empty() ? "none" : std::to_string(found.size()), kind,
                       excerpts(shown, 20),
                       wanted.nodes ? "save the list of nodes as a file of its own"
                                    : "choose one, as with network.member = " + excerpt(shown[0])));
  }
  return static_cast<std::size_t>(std::find(members.begin(), members.end(), found[0]) -
                                  members.begin());
}

// Replaces an archive by the wanted file in it, or a workbook by the wanted sheet.
void take_member(std::string& bytes, std::string_view name, Wanted& wanted, Text& text) {
  const Archive archive(bytes, name, wanted);
  std::vector<std::string> members = archive.files();
  const auto holds = [&](std::string_view file) {
    return std::find(members.begin(), members.end(), file) != members.end();
  };
  if (holds("xl/workbook.bin") || (holds("mimetype") && holds("content.xml"))) {
    refuse(name, 0, "this file is an .ods or .xlsb workbook; save it as .xlsx or CSV");
  }
  std::size_t chosen = 0;
  std::string content;
  if (holds(Workbook::index)) {
    text.container = "xlsx";
    const Workbook workbook(archive, name, wanted.max_bytes);
    members = workbook.sheets();
    chosen = choose_member(members, "sheet", name, wanted);
    content = workbook.as_csv(members[chosen]);
    wanted.member = {};
  } else {
    text.container = packing_of(bytes);
    std::erase_if(members, is_litter);
    // "book.xlsx:Links" names a sheet of a workbook in an archive.
    const std::size_t colon = holds(wanted.member) ? npos : wanted.member.find(':');
    chosen = choose_member(members, "file", name,
                           {.member = wanted.member.substr(0, colon), .nodes = wanted.nodes});
    content = archive.read(members[chosen]);
    wanted.member = colon == npos ? "" : wanted.member.substr(colon + 1);
  }
  text.member += (text.member.empty() ? "" : ":") + members[chosen];
  members.erase(members.begin() + static_cast<std::ptrdiff_t>(chosen));
  text.other_members.insert(text.other_members.end(), members.begin(), members.end());
  bytes = std::move(content);
}

}  // namespace

bool is_packed(std::string_view head) { return is_gzip(head) || !packing_of(head).empty(); }

Text unpack_text(std::string bytes, std::string_view name, const Wanted& wanted) {
  Wanted left = wanted;
  left.max_bytes = std::min(wanted.max_bytes, std::max(std::size_t{256} << 20, 100 * bytes.size()));
  Text packing;
  for (std::size_t depth = 0; is_packed(bytes) && packing.container != "xlsx"; ++depth) {
    if (depth == max_packings) {
      refuse(name, 0,
             fmt::format("it is packed more than {} times over, which is the limit; unpack it",
                         max_packings));
    }
    const std::string_view kind = packing_of(bytes);
    if (is_gzip(bytes)) {
      packing.gzipped = true;
      bytes = gunzip(bytes, name, left);
    } else if (kind == "zip" || kind == "tar") {
      take_member(bytes, name, left, packing);
    } else {
      packing.container = kind;
      bytes = Archive(bytes, name, left).read("");
    }
  }
  if (!left.member.empty()) {
    refuse(name, 0,
           fmt::format("network.member names {}, but there is no archive or workbook to hold it; "
                       "remove it",
                       excerpt(left.member)));
  }
  Text text = to_utf8(std::move(bytes), name);
  packing.content = std::move(text.content);
  packing.encoding = std::move(text.encoding);
  return packing;
}

std::string member_notice(const Text& text) {
  if (text.other_members.empty()) return "";
  return fmt::format("read {} and skipped {}", excerpt(text.member), excerpts(text.other_members));
}

}  // namespace transnn::files
