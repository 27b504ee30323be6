#include "base/messages.hpp"
#include "formats/layout/candidates.hpp"
#include "formats/node_files/node_list.hpp"
#include "formats/readers.hpp"
#include "text/encodings.hpp"
#include "text/unpack.hpp"
#include "transnn/error.hpp"

namespace transnn {
namespace files {
namespace {

bool is_table(std::string_view format) {
  return !is_one_of(format, {"matrix-market", "graphml", "gexf", "gml", "pajek", "node-link"});
}

void require_options_fit(const std::string& format, const NetworkBuilder& builder) {
  const ReadOptions& options = builder.options();
  const auto require = [&](bool fits, std::string_view key, std::string_view kind) {
    if (fits) return;
    builder.refuse(0, fmt::format("network.{} describes {}, but the format is {}; remove it", key,
                                  kind, excerpt(format)));
  };
  const bool list = is_one_of(format, {"", "edge-list"});
  require(options.columns.empty() || list, "columns", "a list");
  require(!options.header || list || is_one_of(format, {"matrix", "adjacency-list", "sif"}),
          "header", "a table");
  require(options.separator.empty() || is_table(format), "separator", "a table");
  require(options.decimal.empty() || is_table(format), "decimal", "a table");
  if (!list && (is_table(format) || format == "matrix-market")) {
    choose_weight({}, options, builder.name());
  }
}

// Empties `text.content`, since sorting the links needs the room.
LoadedNetwork read_content(Text& text, NetworkBuilder& builder) {
  if (trim(text.content).empty()) builder.refuse(0, "the file is empty; a network needs links");
  const bool sheet = text.container == "xlsx";
  std::string format = builder.options().format;
  if (format.empty() && !sheet) format = recognise_format(text.content, builder.name());
  require_options_fit(format, builder);
  builder.reading() = {.format = format,
                       .encoding = text.encoding,
                       .gzipped = text.gzipped,
                       .container = text.container,
                       .member = text.member,
                       .options = builder.options()};
  for (std::string notice : {encoding_notice(text, "the file"), member_notice(text)}) {
    if (!notice.empty()) builder.notice(std::move(notice));
  }
  if (is_table(format)) {
    read_table(text.content, sheet, text.member.empty() ? builder.name() : text.member, builder);
  } else if (format == "matrix-market") {
    read_matrix_market(text.content, builder);
  } else if (format == "graphml") {
    read_graphml(text.content, builder);
  } else if (format == "gexf") {
    read_gexf(text.content, builder);
  } else if (format == "gml") {
    read_gml(text.content, builder);
  } else if (format == "pajek") {
    read_pajek(text.content, builder);
  } else {
    read_node_link(text.content, builder);
  }
  std::string().swap(text.content);
  return builder.finish();
}

LoadedNetwork read_file_bytes(std::string bytes, std::string_view name, const ReadOptions& options,
                              const Monitor& monitor) {
  Text text = unpack_text(std::move(bytes), name, {.member = options.member, .monitor = &monitor});
  NetworkBuilder builder(name, text.content.size(), options, monitor);
  LoadedNetwork loaded = read_content(text, builder);
  add_listed_nodes(loaded, options, monitor);
  return loaded;
}

}  // namespace
}  // namespace files

LoadedNetwork read_network(const std::filesystem::path& path, const ReadOptions& options,
                           const Monitor& monitor) {
  return files::read_file_bytes(files::read_bytes(path), path.string(), options, monitor);
}

LoadedNetwork parse_network(std::string bytes, std::string_view name, const ReadOptions& options,
                            const Monitor& monitor) {
  return files::read_file_bytes(std::move(bytes), name, options, monitor);
}

}  // namespace transnn
