// Reads a sheet of an .xlsx workbook.
#include <unicode/unistr.h>

#include <charconv>
#include <chrono>
#include <cmath>
#include <map>
#include <utility>

#include "base/messages.hpp"
#include "text/archive.hpp"
#include "text/markup.hpp"
#include "text/numbers.hpp"
#include "text/row_splitter.hpp"

namespace transnn::files {
namespace {

// The limits of the format itself, and one for the sheets, which it lacks.
constexpr std::size_t max_sheet_rows = 1'048'576;
constexpr std::size_t max_sheet_columns = 16'384;
constexpr std::size_t max_sheets = 1000;
// To see whether a sheet is empty costs a pass over the archive.
constexpr std::size_t most_probed_sheets = 16;

// A parsed part takes about 60 bytes for each tag or attribute, however well it was packed.
constexpr std::size_t free_markup = 2'000'000;
constexpr std::size_t markup_a_byte = 8;
// Shared strings and far columns make a sheet's text longer than its XML.
constexpr std::size_t free_sheet_bytes = std::size_t{32} << 20;

// "_x000D_" stands for that UTF-16 code unit, and so "_x005F_" for the underscore itself.
std::string without_escapes(std::string text) {
  if (!contains(text, "_x")) return text;
  icu::UnicodeString units;
  std::string_view rest = text;
  for (std::size_t at = 0; (at = rest.find("_x", at)) != npos && at + 7 <= rest.size();) {
    std::uint16_t unit = 0;
    const char* const last = &rest[at + 6];
    if (*last != '_' || std::from_chars(last - 4, last, unit, 16).ptr != last) {
      ++at;
      continue;
    }
    units.append(icu::UnicodeString::fromUTF8(rest.substr(0, at))).append(char16_t{unit});
    rest.remove_prefix(at + 7);
    at = 0;
  }
  std::string plain;
  return units.toUTF8String(plain).append(rest);
}

// A string may be made of runs with their own fonts. Phonetic guides are no part of it. It is
// trimmed here, once, since any number of cells may share it.
std::string rich_text(pugi::xml_node string) {
  std::string text;
  for (const pugi::xml_node child : string.children()) {
    if (local_name(child) == "t") text += text_of(child);
    if (local_name(child) == "r") text += text_of(child_named(child, "t"));
  }
  return std::string(trim(without_escapes(std::move(text))));
}

enum class Shown { number, date, clock, span };

Shown shown_by_code(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const std::string_view rest = code.substr(at);
    if (rest[0] == '\\' || rest[0] == '_' || rest[0] == '*') {
      ++at;
    } else if (rest[0] == '"' || rest[0] == '[') {
      const std::string bracket = lower(rest.substr(0, rest.substr(0, 5).find(']') + 1));
      if (is_one_of(bracket, {"[h]", "[hh]", "[m]", "[mm]", "[s]", "[ss]"})) return Shown::span;
      at = std::min(code.size(), code.find(rest[0] == '"' ? '"' : ']', at + 1));
    } else {
      letters += lower(rest.substr(0, 1));
    }
  }
  if (letters.find_first_of("dy") != npos) return Shown::date;
  if (letters.find_first_of("hs") != npos) return Shown::clock;
  return contains(letters, "m") ? Shown::date : Shown::number;
}

// A cell is a date only by the number format of its style.
std::vector<Shown> read_styles(pugi::xml_node root) {
  std::map<unsigned, Shown> formats;
  // Of the built-in formats, 27 to 36 and 50 to 58 are East Asian and 71 to 81 Thai. Some show a
  // date in one country and a time in another, which the value then tells apart.
  for (const auto& [first, last] : {std::pair{14U, 22U}, {27U, 36U}, {50U, 58U}, {71U, 81U}}) {
    for (unsigned id = first; id <= last; ++id) formats[id] = Shown::date;
  }
  for (const unsigned id : {18U, 19U, 20U, 21U, 32U, 33U, 45U, 47U, 75U, 76U, 78U, 80U}) {
    formats[id] = Shown::clock;
  }
  formats[46] = formats[79] = Shown::span;
  for (const pugi::xml_node format : child_named(root, "numFmts").children()) {
    formats[format.attribute("numFmtId").as_uint()] =
        shown_by_code(format.attribute("formatCode").value());
  }
  std::vector<Shown> styles;
  for (const pugi::xml_node style : child_named(root, "cellXfs").children()) {
    styles.push_back(formats[style.attribute("numFmtId").as_uint()]);
  }
  return styles;
}

// `days` count from the workbook's epoch, and are rounded to milliseconds as a spreadsheet does.
std::string written_moment(double days, Shown shown, bool from_1904) {
  constexpr long long day = 86'400'000;
  const bool dated = shown == Shown::date ? days >= 1 : shown == Shown::clock && days > 366;
  const long long all = std::llround(std::abs(days) * day);
  const long long clock = dated ? all % day : all;
  std::string text =
      fmt::format("{:02}:{:02}:{:02}", clock / 3'600'000, clock / 60'000 % 60, clock / 1000 % 60);
  if (clock % 1000 != 0) text += fmt::format(".{:03}", clock % 1000);
  if (!dated) return days < 0 ? "-" + text : text;
  // Spreadsheets count a 29 February 1900 that never was.
  const long long epoch = from_1904 ? 24'107 : days < 60 ? 25'568 : 25'569;
  const std::chrono::year_month_day date{
      std::chrono::sys_days(std::chrono::days(all / day - epoch))};
  return fmt::format("{:04}-{:02}-{:02}{}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     clock == 0 ? "" : " " + text);
}

struct CellReader {
  std::string_view name;
  std::vector<std::string> strings;
  std::vector<Shown> styles;
  bool from_1904;

  std::string read(pugi::xml_node cell, std::size_t row) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    if (type == "inlineStr") return rich_text(child_named(cell, "is"));
    std::string value = text_of(child_named(cell, "v"));
    if (value.empty() && type != "str" && child_named(cell, "f")) {
      refuse(name, row,
             "a formula in this row has no stored result; open the workbook and save it again");
    }
    if (value.empty()) return value;
    if (type == "b") return value == "0" ? "FALSE" : "TRUE";
    if (type == "s") {
      const std::uint64_t place = parse_digits(value).value_or(strings.size());
      if (place >= strings.size()) refuse(name, row, "a cell's text is lost; save it again");
      return strings[place];
    }
    const std::optional<double> number = type == "n" ? parse_number(value) : std::nullopt;
    if (!number) return std::string(trim(without_escapes(std::move(value))));
    const std::size_t style = cell.attribute("s").as_uint();
    if (style < styles.size() && styles[style] != Shown::number && std::abs(*number) < 29e5) {
      return written_moment(*number, styles[style], from_1904);
    }
    // Some programs store the label 7 as 7.0.
    return parse_digits(value) ? value : fmt::format("{}", *number);
  }
};

// From 0, of a reference such as "AB12"; none if it has no letters.
std::optional<std::size_t> column_of(std::string_view reference) {
  std::size_t column = 0;
  for (const char letter : lower(reference.substr(0, 4))) {
    if (!is_letter(letter)) break;
    column = 26 * column + static_cast<std::size_t>(letter - 'a') + 1;
  }
  return column == 0 ? std::nullopt : std::optional(column - 1);
}

// A row's cells as CSV, from its first filled column to its last.
struct SheetRow {
  std::size_t number;
  std::size_t first;
  std::size_t last;
  std::string text{};
};

// Every row gets the same columns, without the empty ones on the left.
std::string sheet_csv(pugi::xml_node sheet, const CellReader& reader, std::size_t most_bytes) {
  std::vector<SheetRow> rows;
  std::size_t left = max_sheet_columns;
  std::size_t right = 0;
  std::size_t bytes = 0;
  std::size_t row = 0;
  for (const pugi::xml_node element : child_named(sheet, "sheetData").children()) {
    if (local_name(element) != "row") continue;
    const std::size_t before = std::exchange(row, element.attribute("r").as_ullong(row + 1));
    std::size_t next = 0;
    for (const pugi::xml_node cell : element.children()) {
      if (local_name(cell) != "c") continue;
      const std::size_t column = column_of(cell.attribute("r").value()).value_or(next);
      if (row <= before || row > max_sheet_rows || column < next || column >= max_sheet_columns) {
        refuse(reader.name, 0,
               fmt::format("its cells are out of order, or past the limit of {} rows and {} "
                           "columns; save it again",
                           max_sheet_rows, max_sheet_columns));
      }
      next = column + 1;
      const std::string text = reader.read(cell, row);
      if (text.empty()) continue;
      if (rows.empty() || rows.back().number != row) rows.push_back({row, column, column});
      // Only a row's first cell can be meant as a comment, and only with a space after its mark.
      const bool remark = column == 0 && (text.starts_with("# ") || text.starts_with("% "));
      rows.back().text.append(column - std::exchange(rows.back().last, column), ',') +=
          remark && !contains(text, "\n") ? text : quoted_cell(text);
      left = std::min(left, column);
      right = std::max(right, column);
      bytes += text.size();
      if (bytes + rows.size() * (right - left) <= most_bytes) continue;
      refuse(reader.name, 0,
             fmt::format("the sheet expands to more than {} bytes, the limit for a workbook of its "
                         "size; if that is meant, save it as CSV",
                         most_bytes));
    }
    row = std::max(row, before);
  }
  std::string csv;
  std::size_t line = 1;
  for (const SheetRow& one : rows) {
    csv.append(one.number - std::exchange(line, one.number), '\n');
    csv.append(one.first - left, ',').append(one.text).append(right - one.last, ',');
  }
  return csv + '\n';
}

std::string read_part(const Archive& archive, std::span<const std::string> files,
                      std::string_view part) {
  const auto file = std::ranges::find(files, part);
  if (file != files.end()) return archive.read(static_cast<std::size_t>(file - files.begin()));
  refuse(archive.name, 0, fmt::format("it lacks the part {}; save it again", excerpt(part)));
}

// One XML file of the workbook; it has no root if `part` is empty.
class Part {
 public:
  Part(const Archive& archive, std::span<const std::string> files, std::string_view part) {
    if (part.empty()) return;
    text_ = read_part(archive, files, part);
    const std::size_t most = free_markup + markup_a_byte * archive.bytes.size();
    if (std::cmp_greater(std::ranges::count(text_, '<') + std::ranges::count(text_, '='), most)) {
      refuse(archive.name, 0,
             fmt::format("its part {} has more than {} tags and attributes, the limit for a "
                         "workbook of its size; delete its empty cells, or save the sheet as CSV",
                         excerpt(part), most));
    }
    if (!parse_xml(document_, text_, archive.name, pugi::parse_ws_pcdata_single,
                   pugi::encoding_auto)) {
      refuse(archive.name, 0, fmt::format("its part {} is damaged; save it again", excerpt(part)));
    }
  }
  pugi::xml_node root() const { return document_.document_element(); }

 private:
  std::string text_;
  pugi::xml_document document_;
};

// Where a workbook keeps what.
struct WorkbookIndex {
  Members sheets{.kind = "sheet"};
  std::vector<std::string> sheet_parts{};
  std::string strings_part{};
  std::string styles_part{};
  bool from_1904 = false;
};

WorkbookIndex read_index(const Archive& archive, std::span<const std::string> files) {
  WorkbookIndex index;
  std::map<std::string, std::string> parts;
  for (const Part list(archive, files, "xl/_rels/workbook.xml.rels");
       const auto relation : list.root()) {
    const std::string target = relation.attribute("Target").value();
    const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
    const std::string_view type = relation.attribute("Type").value();
    if (type.ends_with("/worksheet")) parts[relation.attribute("Id").value()] = part;
    if (type.ends_with("/sharedStrings")) index.strings_part = part;
    if (type.ends_with("/styles")) index.styles_part = part;
  }
  const Part book(archive, files, workbook_index);
  index.from_1904 = child_named(book.root(), "workbookPr").attribute("date1904").as_bool();
  for (const pugi::xml_node sheet : child_named(book.root(), "sheets").children()) {
    const pugi::xml_attribute id = sheet.find_attribute(
        [](pugi::xml_attribute one) { return std::string_view(one.name()).ends_with(":id"); });
    const auto part = parts.extract(id.value());
    if (!part) continue;
    if (sheet.attribute("state").as_string("visible") == std::string_view("visible")) {
      index.sheets.likely.push_back(index.sheet_parts.size());
    }
    index.sheets.names.push_back(without_escapes(sheet.attribute("name").value()));
    index.sheet_parts.push_back(part.mapped());
  }
  if (index.sheet_parts.size() <= max_sheets) return index;
  refuse(archive.name, 0,
         fmt::format("the limit is {} sheets; save the one to read as CSV", max_sheets));
}

}  // namespace

std::string read_sheet(const Archive& archive, const std::function<std::size_t(Members)>& choose) {
  const std::vector<std::string> files = archive.files();
  WorkbookIndex index = read_index(archive, files);
  const std::size_t likely = index.sheets.likely.size();
  std::size_t unpacked = 0;
  std::erase_if(index.sheets.likely, [&](std::size_t sheet) {
    if (likely == 1 || likely > most_probed_sheets || unpacked > archive.wanted.max_bytes)
      return false;
    const std::string text = read_part(archive, files, index.sheet_parts[sheet]);
    unpacked += text.size();
    return !contains(text, "v>") && !contains(text, "is>");
  });
  const std::string& chosen = index.sheet_parts[choose(index.sheets)];
  CellReader reader{archive.name,
                    {},
                    read_styles(Part(archive, files, index.styles_part).root()),
                    index.from_1904};
  for (const Part strings(archive, files, index.strings_part); const auto one : strings.root()) {
    reader.strings.push_back(rich_text(one));
  }
  return sheet_csv(
      Part(archive, files, chosen).root(), reader,
      std::min(archive.wanted.max_bytes, free_sheet_bytes + 100 * archive.bytes.size()));
}

}  // namespace transnn::files
