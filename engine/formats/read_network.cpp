#include "base/messages.hpp"
#include "formats/node_files/node_list.hpp"
#include "formats/readers.hpp"
#include "text/unpack.hpp"

namespace transnn {
namespace files {
namespace {

void require_options_fit(const GraphFormat* graph, const Text& text,
                         const NetworkBuilder& builder) {
  const ReadOptions& options = builder.options();
  const std::string_view format = graph != nullptr ? graph->name : options.format;
  const auto require = [&](bool fits, std::string_view key, std::string_view kind) {
    if (fits) return;
    throw InputError(Refusal{
        builder.name(),
        fmt::format("network.{}", key),
        fmt::format("network.{} describes {}, but the format is {}", key, kind, excerpt(format)),
        {advice("remove it")}});
  };
  const bool attributed = graph != nullptr && graph->has_attributes;
  const bool list = is_one_of(format, {"", "edge-list", "ncol"});
  const bool rows = list || is_one_of(format, {"matrix", "adjacency-list", "sif"});
  require((options.columns.empty() && options.named_columns.empty()) || list || attributed,
          "columns", "a list");
  require(is_one_of(options.weight_column, {"", "-"}) || list || attributed, "weight_column",
          "a list");
  require(!options.header || rows, "header", "a table");
  require(!options.title_rows || rows, "title_rows", "a table");
  require(options.bipartite != true || list || format == "matrix", "bipartite",
          "a list or a matrix");
  require(options.separator.empty() || graph == nullptr, "separator", "a table");
  require(options.decimal.empty() || graph == nullptr, "decimal", "a table");
  if (text.graph.empty() || attributed) return;
  throw InputError(
      Refusal{builder.name(),
              "network.member",
              fmt::format("network.member names {}, but there is no archive or workbook to hold it",
                          excerpt(text.graph)),
              {advice("remove it")}});
}

Wanted wanted_by(const ReadOptions& options, const Monitor& monitor) {
  return {.member = options.member, .encoding = options.encoding, .monitor = &monitor};
}

}  // namespace
}  // namespace files

LoadedNetwork read_network(const std::filesystem::path& path, const ReadOptions& options,
                           const Monitor& monitor) {
  return parse_network(files::read_bytes(path, files::wanted_by(options, monitor)), path.string(),
                       options, monitor);
}

LoadedNetwork parse_network(std::string bytes, std::string_view name, const ReadOptions& options,
                            const Monitor& monitor) {
  using namespace files;
  Text text = unpack_text(std::move(bytes), name, wanted_by(options, monitor));
  NetworkBuilder builder(name, text.content.size(), options, monitor);
  if (trim(text.content).empty()) builder.refuse(0, "it is empty; a network needs links");
  const bool sheet = text.container == "xlsx";
  const GraphFormat* graph = sheet ? nullptr : find_graph_format(text.content, builder);
  require_options_fit(graph, text, builder);
  Reading& reading = builder.reading();
  reading.encoding = text.encoding;
  reading.gzipped = text.gzipped;
  reading.container = text.container;
  reading.member = text.member;
  builder.wanted_graph = text.graph;
  if (std::string notice = member_notice(text); !notice.empty()) builder.notice(std::move(notice));
  if (graph != nullptr) {
    reading.format = graph->name;
    graph->read(text.content, builder);
  } else {
    read_table(text.content, sheet, text.member.empty() ? name : text.member, builder);
  }
  reading.options.format = reading.format;
  reading.options.member = reading.member;
  std::string().swap(text.content);  // Sorting the links needs the room.
  LoadedNetwork loaded = builder.finish();
  add_listed_nodes(loaded, options, monitor);
  return loaded;
}

}  // namespace transnn
