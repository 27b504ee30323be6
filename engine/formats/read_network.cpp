#include "base/messages.hpp"
#include "formats/node_files/node_list.hpp"
#include "formats/readers.hpp"
#include "text/unpack.hpp"

namespace transnn {
namespace files {
namespace {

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
  builder.set_format(graph != nullptr ? graph->name : options.format);
  if (!text.graph.empty() && (graph == nullptr || graph->name == "matrix-market")) {
    throw InputError(Refusal{
        builder.name(),
        "network.member",
        fmt::format("network.member names {}, but there is no archive or workbook to hold it",
                    excerpt(text.graph)),
        {advice("remove it")}});
  }
  Reading& reading = builder.reading();
  reading.encoding = text.encoding;
  reading.gzipped = text.gzipped;
  reading.container = text.container;
  reading.member = text.member;
  builder.wanted_graph = text.graph;
  if (std::string notice = member_notice(text); !notice.empty()) builder.notice(std::move(notice));
  if (graph != nullptr) {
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
