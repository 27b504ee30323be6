// Any bytes as a network file, with no options and with some that their length picks.
#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string_view>

#include "transnn/network_file.hpp"
#include "transnn/network_statistics.hpp"

namespace {

void require_same(const transnn::Network& a, const transnn::Network& b) {
  if (a.labels != b.labels || a.links != b.links || a.times != b.times || a.ends != b.ends ||
      a.directed != b.directed || a.layers != b.layers || a.layer_names != b.layer_names)
    std::abort();
  for (const transnn::Attribute& attribute : b.attributes) {
    const bool is_kept = std::ranges::count(a.attributes, attribute) == 1;
    const bool is_empty = std::ranges::all_of(attribute.values, &std::string::empty);
    if (!is_kept && !is_empty && attribute.fault.empty()) std::abort();
  }
}

// Aborts unless `bytes` is refused, or gives a network that its reading's options repeat, and that
// reads back the same once written.
void check_reading(const std::string& bytes, const transnn::ReadOptions& options) {
  transnn::LoadedNetwork loaded;
  try {
    loaded = transnn::parse_network(bytes, "input", options);
  } catch (const transnn::InputError&) {
    return;
  }
  const transnn::Network& network = loaded.network;
  if (network.labels.size() > 10'000) return;
  transnn::network_statistics(network);
  std::ostringstream out;
  transnn::write_network(out, network);
  require_same(transnn::parse_network(out.str(), "output").network, network);
  require_same(transnn::parse_network(bytes, "input", loaded.reading.options).network, network);
}

// A zip file's checksums would stop any mutation, so a sheet, its styles and its strings come as
// three lines of XML, and are packed here.
std::string as_workbook(const std::string& lines) {
  std::string bytes(lines.size() + 16'384, '\0');
  std::size_t used = 0;
  archive* const out = archive_write_new();
  archive_write_set_format_ustar(out);
  archive_write_open_memory(out, bytes.data(), bytes.size(), &used);
  const auto add = [out](const char* path, std::string_view content) {
    archive_entry* const entry = archive_entry_new();
    archive_entry_set_pathname(entry, path);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, std::ssize(content));
    archive_write_header(out, entry);
    archive_write_data(out, content.data(), content.size());
    archive_entry_free(entry);
  };
  add("xl/workbook.xml", "<workbook><sheets><sheet name='s' r:id='1'/></sheets></workbook>");
  add("xl/_rels/workbook.xml.rels",
      "<r><r Type='/worksheet' Id='1' Target='sheet'/><r Type='/styles' Target='styles'/><r "
      "Type='/sharedStrings' Target='strings'/></r>");
  std::istringstream parts(lines);
  for (const char* path : {"xl/sheet", "xl/styles", "xl/strings"}) {
    std::string part;
    std::getline(parts, part);
    add(path, part);
  }
  archive_write_free(out);
  bytes.resize(used);
  return bytes;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string bytes(data, data + size);
  if (bytes.starts_with("<worksheet")) bytes = as_workbook(bytes);
  check_reading(bytes, {});
  const std::array<transnn::ReadOptions, 26> options{
      {{.directed = true, .transpose = true},
       {.directed = false, .duplicates = "sum"},
       {.columns = {"time", "source", "target", "weight"}},
       {.header = true},
       {.header = false},
       {.format = "matrix"},
       {.format = "matrix-market"},
       {.format = "gml"},
       {.format = "pajek"},
       {.format = "graphml"},
       {.weight_column = "value"},
       {.format = "adjacency-list"},
       {.format = "multiline-adjacency-list"},
       {.format = "sif"},
       {.format = "lgl"},
       {.format = "ncol"},
       {.title_rows = 1, .bipartite = true},
       {.lasting = false},
       {.layer_column = "relation"},
       {.columns = {"source", "target", "layer", "time"}},
       {.columns = {"source", "target", "source.role", "target.role"}},
       {.dates = "spreadsheet", .timezone = "Europe/Paris"},
       {.dates = "day-first", .duration_unit = "days"},
       {.sentinels = {{"-1", ""}}, .decimal = "comma"},
       {.columns = {"source", "source", "target", "target", "day", "hour", "duration"}},
       {.columns = {"source", "alter", "alter", "intervals"}}}};
  check_reading(bytes, options[size % options.size()]);
  return 0;
}
