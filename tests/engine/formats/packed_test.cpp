// Archives, compressed files and workbooks.
#include <archive.h>
#include <archive_entry.h>

#include "reading.hpp"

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

// Each sheet has a name and the XML of its rows. Style 1 shows a date.
std::string workbook(const Members& sheets) {
  Members parts{
      {"xl/s.xml", "<sst><si><t>source</t></si><si><r><t>tar</t></r><r><t>get</t></r></si></sst>"},
      {"xl/y.xml", "<styleSheet><cellXfs><xf/><xf numFmtId='14'/></cellXfs></styleSheet>"}};
  std::string index = "<workbook><sheets>";
  std::string relations =
      "<r><r Type='/sharedStrings' Target='s.xml'/><r Type='/styles' Target='y.xml'/>";
  for (const auto& [name, rows] : sheets) {
    index.append("<sheet name='").append(name).append("' r:id='").append(name) += "'/>";
    relations.append("<r Type='/worksheet' Id='").append(name).append("' Target='").append(name) +=
        "'/>";
    parts.emplace_back("xl/" + name, "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
  }
  parts.emplace_back("xl/workbook.xml", index + "</sheets></workbook>");
  parts.emplace_back("xl/_rels/workbook.xml.rels", relations + "</r>");
  return packed(parts);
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
  CHECK(sketch(packed(members)) ==
        Has(R"("may.csv", "data/june.csv"; choose one, as with network.member)"));
  CHECK(sketch(packed(members), {.member = "june.csv"}) == "b-c");
  CHECK(sketch(packed(members), {.member = "july.csv"}) == Has("its files are"));
  CHECK(sketch("a,b\n", {.member = "may.csv"}) == Has("no archive"));
}

TEST_CASE("expansion and nesting are limited") {
  std::string line(std::size_t{1} << 20, 'a');
  line.back() = '\n';
  const std::string frame = packed({{"a", line}}, "raw", "zstd");
  std::string frames;
  for (int copy = 0; copy < 300; ++copy) frames += frame;
  CHECK(sketch(frames) == Has("expands to more than 268435456 bytes"));
  std::string nested = "a,b\n";
  for (int depth = 0; depth < 4; ++depth) nested = packed({{"a", nested}});
  CHECK(sketch(nested) == Has("more than 3 times"));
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
  CHECK(sketch(two) == Has(R"("May", "June"; choose one)"));
  CHECK(sketch(two, {.member = "May"}) == contact);
  CHECK(sketch(packed({{"book.xlsx", two}}), {.member = "book.xlsx:May"}) == contact);
  CHECK(sketch(workbook({{"May", header + link("<f>3+4</f>")}})) == Has("f:3: a formula"));
  CHECK(sketch(workbook({{"May", "<row r='9999999'><c><v>1</v></c></row>"}})) == Has("limit"));
}

TEST_CASE("the keys of dictionaries, JSON and GML are limited") {
  std::string dictionary = "a b {";
  std::string json = "[";
  std::string gml = "graph [ node [ id 1 ] ";
  for (int key = 0; key < 300; ++key) {
    gml += "edge [ source 1 target 1 k" + std::to_string(key) + " 1 ] ";
    dictionary += "'k" + std::to_string(key) + "': 1, ";
    json += R"({"source": "a", "target": "b", "k)" + std::to_string(key) + R"(": 1},)";
  }
  json.back() = ']';
  CHECK(sketch(dictionary + "}\n") == Has("the limit of 250"));
  CHECK(sketch(json) == Has("different keys than the limit of 256"));
  CHECK(sketch(gml + "]") == Has("different keys than the limit of 256"));
  CHECK(sketch(std::string(100'000, '[')) == Has("the limit of 256"));
}

TEST_CASE("a short file cannot multiply its links by its times without limit") {
  std::string targets;
  std::string times = "0";
  for (int i = 1; i < 4000; ++i) {
    targets += " 2";
    times += ',' + std::to_string(2 * i);
  }
  CHECK(sketch("*Vertices 2\n*Arcslist\n1" + targets + " [" + times + "]\n") ==
        Has("contacts, the limit for a file of its size"));
}
