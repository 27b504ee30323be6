// Archives, compressed files and workbooks.
#include <archive.h>
#include <archive_entry.h>

#include "reading.hpp"
#include "text/numbers.hpp"
#include "transnn/text.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

using Members = std::vector<std::pair<std::string, std::string>>;

// `format` and `filter` are libarchive's names.
std::string packed(const Members& members, const char* format = "zip",
                   const char* filter = nullptr) {
  std::string bytes(std::size_t{1} << 20, '\0');
  std::size_t used = 0;
  archive* const out = archive_write_new();
  archive_write_set_format_by_name(out, format);
  if (filter != nullptr) archive_write_add_filter_by_name(out, filter);
  archive_write_set_bytes_in_last_block(out, 1);
  archive_write_open_memory(out, bytes.data(), bytes.size(), &used);
  for (const auto& [path, content] : members) {
    archive_entry* const entry = archive_entry_new();
    archive_entry_set_pathname(entry, path.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, std::ssize(content));
    archive_write_header(out, entry);
    archive_write_data(out, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(out);
  bytes.resize(used);
  return bytes;
}

// Each sheet has a name and the XML of its rows. Style 1 shows a date, and style 2 is `style`.
// String 2 is `shared`. A sheet called "Old" is hidden.
std::string workbook(const Members& sheets, const std::string& style = "",
                     const std::string& shared = "") {
  Members parts{
      {"xl/s.xml", "<sst><si><t>source</t></si><si><r><t>tar</t></r><r><t>get</t></r></si><si><t>" +
                       shared + "</t></si></sst>"},
      {"xl/y.xml", "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='" + style +
                       "'/></numFmts><cellXfs><xf/><xf numFmtId='14'/><xf numFmtId='" +
                       (files::parse_digits(style) ? style : "164") +
                       "'/></cellXfs></styleSheet>"}};
  std::string index = "<workbook><sheets>";
  std::string relations =
      "<r><r Type='/sharedStrings' Target='s.xml'/><r Type='/styles' Target='y.xml'/>";
  for (const auto& [name, rows] : sheets) {
    index.append("<sheet name='").append(name).append("' r:id='").append(name) +=
        name == "Old" ? "' state='hidden'/>" : "'/>";
    relations.append("<r Type='/worksheet' Id='").append(name).append("' Target='").append(name) +=
        "'/>";
    parts.emplace_back("xl/" + name, "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
  }
  parts.emplace_back("xl/workbook.xml", index + "</sheets></workbook>");
  parts.emplace_back("xl/_rels/workbook.xml.rels", relations + "</r>");
  return packed(parts);
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  for (; times > 0; --times) all += text;
  return all;
}

std::string row_of(const std::string& source, const std::string& target) {
  return "<row><c t='inlineStr'><is><t>" + source + "</t></is></c><c t='str'><v>" + target +
         "</v></c></row>";
}

}  // namespace

TEST_CASE("every packing gives the same network, or is refused when cut short") {
  const Members one{{"ward/links.csv", "a,b\nb,c\n"}};
  for (const std::string& bytes :
       {packed(one), packed(one, "ustar", "gzip"), packed(one, "pax", "xz"),
        packed(one, "raw", "bzip2"), packed(one, "raw", "xz"), packed(one, "raw", "zstd")}) {
    CHECK(sketch(bytes) == "a-b b-c");
    for (std::size_t size = 10; size < bytes.size(); size += 3) {
      CHECK_THROWS_AS(parse_network(bytes.substr(0, size), "f"), InputError);
    }
  }
  CHECK(sketch(packed(one, "ustar")) == "a-b b-c");
}

TEST_CASE("an archive's one network is found, and several are listed") {
  Members members{{"README", "Ward 3"},
                  {"__MACOSX/._a", "x"},
                  {"nodes.csv", "a\nb\nc\n"},
                  {"may.csv", "a,b\n"}};
  CHECK(sketch(packed(members)) == "a-b");
  CHECK(notices_of(packed(members)) == Has(R"(read "may.csv" and skipped "README", "nodes.csv")"));
  const ScratchFile archive(packed(members));
  CHECK(sketch(packed(members), {.node_list = archive.path}) == "a-b c");
  members.emplace_back("data/june.csv", "b,c\n");
  CHECK(choices_of(packed(members)) == "a-b | b-c");
  CHECK(sketch(packed(members), {.member = "june.csv"}) == "b-c");
  CHECK(refusal_of(packed(members), {.member = "july.csv"}) ==
        Has(R"(no file called "july.csv"; set network.member = "may.csv")"));
  CHECK(refusal_of("a,b\n", {.member = "may.csv"}) == Has("no archive"));
}

TEST_CASE("each member that a refusal offers can be chosen") {
  const std::string folder(200, 'x');
  for (const auto& names : Members{{folder + "/1.csv", folder + "/2.csv"},
                                   {"day.csv", "day.csv"},
                                   {"a/day.csv", "b/day.csv"},
                                   {"day", "day:2"},
                                   {"caf\x82.csv", "say \"hi\"\n.csv"},
                                   {"contact notes.csv", "other.csv"}}) {
    CAPTURE(names.first);
    CHECK(choices_of(packed({{names.first, "a,b\n"}, {names.second, "c,d\n"}}, "gnutar")) ==
          "a-b | c-d");
  }
  CHECK(choices_of(packed({{"a", "a,b\n"}, {"a", "c,d\n"}, {"a#1", "e,f\n"}})) ==
        "a-b | c-d | e-f");
}

TEST_CASE("joined streams are read whole or not at all") {
  for (const char* filter : {"bzip2", "xz", "zstd"}) {
    const std::string first = packed({{"a", "a,b\n"}}, "raw", filter);
    const std::string both = first + packed({{"a", "b,c\n"}}, "raw", filter);
    CHECK(sketch(both) == "a-b b-c");
    for (std::size_t size = first.size() + 1; size < both.size(); ++size) {
      CAPTURE(filter);
      CAPTURE(size);
      CHECK(refusal_of(both.substr(0, size)) == Has("damaged or truncated"));
    }
  }
}

TEST_CASE("a method that libarchive lacks is not called damage") {
  std::string zip = packed({{"a", "a,b\n"}});
  zip[8] = zip[zip.find("PK\1\2") + 10] = 9;  // Deflate64.
  // One raw block in a frame with a window of 2^28 bytes, as `zstd --long=28` writes.
  const std::string zstd(
      "\x28\xB5\x2F\xFD\x00\x90\x21\x00\x00"
      "a,b\n",
      13);
  for (const std::string& bytes : {zip, zstd}) CHECK(refusal_of(bytes) == Has("unpack it first"));
}

TEST_CASE("expansion and nesting are limited") {
  std::string line(std::size_t{1} << 20, 'a');
  line.back() = '\n';
  const std::string frame = packed({{"a", line}}, "raw", "zstd");
  std::string frames;
  for (int copy = 0; copy < 300; ++copy) frames += frame;
  CHECK(refusal_of(frames) == Has("expands to more than 268435456 bytes"));
  std::string nested = "a,b\n";
  for (int depth = 0; depth < 4; ++depth) nested = packed({{"a", nested}});
  CHECK(refusal_of(nested) == Has("more than 3 times"));
}

TEST_CASE("workbooks") {
  const std::string header =
      "<row r='2'><c r='B2' t='s'><v>0</v></c><c t='s'><v>1</v></c><c "
      "t='str'><v>date</v></c></row>";
  const auto link = [](const std::string& target) {
    return "<row><c r='B3' t='inlineStr'><is><t>a, \"b\"</t></is></c><c>" + target +
           "</c><c s='1'><v>25570.5</v></c></row>";
  };
  const std::string sheet = header + link("<f>3+4</f><v>7.0</v>");
  const char* const contact = "7-a, \"b\"@129600";
  CHECK(sketch(workbook({{"Empty", ""}, {"May", sheet}})) == contact);
  const std::string two = workbook({{"May", sheet}, {"June", header + link("<v>8</v>")}});
  CHECK(refusal_of(two) == Has(R"(network.member = "May", or set network.member = "June")"));
  CHECK(refusal_of(packed({{"book.xlsx", two}})) == Has(R"(network.member = "book.xlsx:June")"));
  CHECK(sketch(two, {.member = "May"}) == contact);
  CHECK(sketch(packed({{"book.xlsx", two}}), {.member = "book.xlsx:May"}) == contact);
  CHECK(refusal_of(workbook({{"May", header + link("<f>3+4</f>")}})) == Has("f:3: a formula"));
  CHECK(refusal_of(workbook({{"May", "<row r='9999999'><c><v>1</v></c></row>"}})) == Has("limit"));
}

TEST_CASE("a workbook's hidden sheets and escapes") {
  const std::string book = workbook({{"Old", row_of("x", "y")}, {"Notes", row_of("a", "b")}});
  CHECK(sketch(book) == "a-b");
  CHECK(sketch(book, {.member = "Old"}) == "x-y");
  const std::string rows =
      row_of("bob_x000D_\n", "P_x005F_x0041_1") + row_of("_xD83D__xDE00_é_x1", "bob_x000d_");
  CHECK(sketch(workbook({{"May", rows}}), {.encoding = "windows-1252"}) ==
        "P_x0041_1-bob bob-😀é_x1");
}

TEST_CASE("a cell's number format says whether it is a date, a time or a span") {
  const auto shown = [](const std::string& style, const std::string& value) {
    const std::string book =
        workbook({{"May", "<row><c s='2'><v>" + value + "</v></c></row>"}}, style);
    return split_csv_row(decode_text(book, "f").content)[0];
  };
  for (const char* style :
       {"34", "35", "50", "51", "52", "53", "54", "55", "56", "71", "81", "[$-409]d/m/yy"}) {
    CAPTURE(style);
    CHECK(shown(style, "45322.5") == "2024-01-31 12:00:00");
    CHECK(shown(style, "0.5") == "12:00:00");
  }
  for (const char* style : {"46", "[m]", "[S]", "[mm]:ss", "[Red][h]:mm"}) {
    CAPTURE(style);
    CHECK(shown(style, "1.25") == "30:00:00");
    CHECK(shown(style, "400") == "9600:00:00");
    CHECK(shown(style, "-0.5") == "-12:00:00");
  }
  CHECK(shown("[Magenta]0.00", "1.25") == "1.25");
}

TEST_CASE("a small workbook cannot ask for much work") {
  // Were the blanks copied for each cell, this would take 10^11 steps.
  const std::string blanks =
      repeated("<row>" + repeated("<c t='s'><v>2</v></c>", 100) + "</row>", 1000);
  CHECK(sketch(workbook({{"May", row_of("a", "b") + blanks}}, "", std::string(1'000'000, ' '))) ==
        "a-b");
  CHECK(refusal_of(workbook({{"May", blanks}}, "", std::string(1'000'000, 'x'))) ==
        Has("the sheet expands"));
  const std::string empty = repeated("<row>" + repeated("<c/>", 10'000) + "</row>", 250);
  CHECK(refusal_of(workbook({{"May", empty}})) == Has("tags and attributes, the limit"));
}

TEST_CASE("the keys of dictionaries, JSON and GML are limited") {
  std::string dictionary = "a b {";
  std::string json = "[";
  std::string gml = "graph [ node [ id 1 ] ";
  for (int key = 0; key < 5000; ++key) {
    gml += "edge [ source 1 target 1 k" + std::to_string(key) + " 1 ] ";
    if (key < 300) dictionary += "'k" + std::to_string(key) + "': 1, ";
    json += R"({"source": "a", "target": "b", "k)" + std::to_string(key) + R"(": 1},)";
  }
  json.back() = ']';
  CHECK(refusal_of(dictionary + "}\n") == Has("the limit of 250"));
  CHECK(refusal_of(json) == Has("different attributes than the limit of 4096"));
  CHECK(refusal_of(gml + "]") == Has("different attributes than the limit of 4096"));
  CHECK(refusal_of(std::string(100'000, '[')) == Has("the limit of 256"));
}

TEST_CASE("a short file cannot multiply its links by its times without limit") {
  std::string targets;
  std::string times = "0";
  for (int i = 1; i < 4000; ++i) {
    targets += " 2";
    times += ',' + std::to_string(2 * i);
  }
  CHECK(refusal_of("*Vertices 2\n*Arcslist\n1" + targets + " [" + times + "]\n") ==
        Has("contacts, the limit for a file of its size"));
}
