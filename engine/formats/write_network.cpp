#include <ostream>

#include "base/messages.hpp"
#include "formats/readers.hpp"
#include "text/row_splitter.hpp"
#include "text/unpack.hpp"
#include "transnn/text.hpp"

namespace transnn {
namespace {

// What would not survive on a trimmed line is written as a percent sign and three digits.
std::string escape_label(std::string_view label) {
  const bool padded = files::trim(label).size() != label.size();
  std::string escaped;
  for (const char c : label) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = !padded && byte >= ' ' && !files::contains("%,;\"", {&c, 1});
    escaped += plain ? std::string(1, c) : fmt::format("%{:03}", byte);
  }
  return escaped;
}

// Decoding changes or refuses these, even inside quotes.
bool needs_escapes(std::string_view label) {
  return label.find_first_of(std::string_view("\r\0", 2)) != files::npos ||
         files::contains(label, files::utf8_mark);
}

std::string escaped_cell(const std::string& label) {
  return files::quoted_cell(escape_label((files::resembles_formula(label) ? "'" : "") + label));
}

// An escape also keeps a spreadsheet from taking it for a formula.
std::string layer_cell(const std::string& name) {
  std::string text = escape_label(name);
  if (files::resembles_formula(text)) text.replace(0, 1, fmt::format("%{:03}", int{text[0]}));
  return files::quoted_cell(text);
}

void write_names(std::ostream& out, std::string_view mark, std::span<const std::string> names) {
  for (const std::string& name : names) {
    out << (&name == names.data() ? mark : ",") << escape_label(name);
  }
  if (!names.empty()) out << '\n';
}

void write_attributes(std::ostream& out, const Network& network) {
  std::vector<const Attribute*> sound;
  std::vector<std::string> cells;
  for (const Attribute& attribute : network.attributes) {
    if (!attribute.fault.empty() || attribute.values.size() != network.labels.size()) continue;
    sound.push_back(&attribute);
    cells.push_back(attribute.name);
  }
  write_names(out, files::attributes_mark, cells);
  for (std::size_t node = 0; node < network.labels.size() && !sound.empty(); ++node) {
    cells = {network.labels[node]};
    for (const Attribute* attribute : sound) cells.push_back(attribute->values[node]);
    write_names(out, files::node_mark, cells);
  }
}

}  // namespace

void write_network(std::ostream& out, const Network& network) {
  const bool escaped = std::ranges::any_of(network.labels, needs_escapes);
  std::vector<std::string> cells;
  cells.reserve(network.labels.size());
  for (const std::string& label : network.labels) {
    cells.push_back(escaped ? escaped_cell(label) : csv_cell(label));
  }
  if (files::needs_verbatim(network)) out << files::verbatim_comment << '\n';
  if (escaped) out << files::escaped_mark << '\n';
  if (network.temporal() && network.time_kind != TimeKind::numbers) {
    out << "# times: "
        << (network.time_kind == TimeKind::steps  ? "steps"
            : network.time_kind == TimeKind::days ? "days"
                                                  : "seconds")
        << '\n';
  }
  if (!network.timezone.empty()) out << "# timezone: " << network.timezone << '\n';
  write_names(out, files::layers_mark, network.layer_names);
  std::vector<std::string> layers;
  std::ranges::transform(network.layer_names, std::back_inserter(layers), layer_cell);
  std::vector<bool> linked(network.labels.size());
  const bool lasting = !network.ends.empty();
  std::string text = fmt::format("{}{}source,target{}{},type\n", network.temporal() ? "time," : "",
                                 lasting ? "end," : "", network.weighted ? ",weight" : "",
                                 layers.empty() ? "" : ",layer");
  for (std::size_t i = 0; i < network.links.size(); ++i) {
    const Link& link = network.links[i];
    linked[link.source] = linked[link.target] = true;
    if (network.temporal()) text += fmt::format("{},", network.times[i]);
    if (lasting) text += fmt::format("{},", network.ends[i]);
    text += fmt::format("{},{}", cells[link.source], cells[link.target]);
    if (network.weighted) text += fmt::format(",{}", link.weight);
    if (!layers.empty()) text.append(",").append(layers[network.layers[i]]);
    text += network.directed ? ",directed\n" : ",undirected\n";
    if (text.size() > 65'536) {
      out << text;
      text.clear();
    }
  }
  out << text;
  if (network.links.empty() && network.directed) out << "# Directed graph\n";
  for (std::size_t node = 0; node < linked.size(); ++node) {
    if (!linked[node]) out << files::isolated_mark << escape_label(network.labels[node]) << '\n';
  }
  write_attributes(out, network);
}

}  // namespace transnn
