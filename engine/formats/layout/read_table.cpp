// Decides how a table is read, or refuses it with its choices.
#include <set>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/layout/layout.hpp"
#include "formats/readers.hpp"
#include "formats/tables/edge_list.hpp"

namespace transnn::files {
namespace {

void record_choice(NetworkBuilder& builder, std::string description, bool stated,
                   std::vector<std::string> evidence, const Setting& option) {
  builder.reading().candidates = {{std::move(description), stated ? "stated" : "likely",
                                   std::move(evidence), spelled(option), true}};
}

// Without a header, rows of several lengths may be another format's.
void doubt_ragged(const ListLayout& layout) {
  const ListTable& table = layout.table;
  const std::size_t width = table.heading.width;
  // Spaces also part the words of a last column of text.
  const bool open_end =
      table.body.dialect().separator == ' ' && width > 2 && table.contents.back() == Content::text;
  const auto odd = std::ranges::find_if(table.sample, [&](const Row& row) {
    return row.width < std::max<std::size_t>(width, 2) || (row.cells.size() > width && !open_end);
  });
  if (odd == table.sample.end()) return;
  std::vector<ReadOptions> choices;
  if (may_be_adjacency_list(table.sample, table.body.dialect()))
    choices.push_back({.format = "adjacency-list"});
  if (width == 3 && odd->cells.size() == 2 && is_number(table.contents[2]))
    choices.push_back({.format = "ncol"});
  if (width > 2 && table.contents[1] == Content::text && count_common(table, {0, 2}) > 0) {
    choices.push_back({.format = "sif"});
  }
  if (width > 1 && count_common(table, {0, 1}) > 0) {
    ListLayout ends = layout;
    ends.assign({0, 1});
    std::ranges::move(ends.number_choices(), std::back_inserter(choices));
  }
  throw Doubt(fmt::format("this row has {} where {} are expected, with a {} between them",
                          counted(odd->cells.size(), "cell"), std::max<std::size_t>(width, 2),
                          separator_name(table.body.dialect().separator)),
              choices, odd->line, "give every row the same columns");
}

// TGF lists the nodes with their names, then has a lone "#", and then the links.
void doubt_node_block(const ListTable& table) {
  const Row& first = table.sample[0];
  if (content_of(first.at(0), {}) == content_of(first.at(1), {})) return;
  const std::size_t end = table.body.rest().find("\n#\n");
  if (end == npos) return;
  const std::size_t nodes =
      Rows(table.body.rest().substr(0, end), "", table.body.dialect()).count();
  throw Doubt(R"(the rows above its lone "#" look like a list of the nodes, not of links)",
              {{.title_rows = table.heading.rows() + nodes}}, 0,
              "move them to a file for network.node_list");
}

// Names such as "V1" and "V2" say nothing, so the values decide, past any column of row numbers.
void lay_out_unnamed(ListLayout& layout) {
  ListTable unnamed = layout.table;
  unnamed.heading.names.clear();
  if (layout.name(0).empty() && !layout.name(1).empty()) unnamed.contents[0] = Content::nothing;
  ListLayout found{unnamed, layout.builder};
  doubt_node_block(unnamed);
  doubt_ragged(found);
  lay_out_by_values(found);
  layout.roles = found.roles;
  layout.evidence = found.evidence;
}

ListLayout lay_out(const ListTable& table, NetworkBuilder& builder) {
  const std::span<const std::string> names = table.heading.names;
  std::string& reason = builder.reading().columns_reason;
  ListLayout layout{table, builder};
  if (has_columns(builder.options())) {
    reason = "from network.columns";
    Roles roles = stated_roles(names, builder, true);
    if (table.keys_from != npos && roles.size() > names.size()) {
      builder.refuse(
          0, fmt::format(
                 "network.columns has {}, but with its dictionaries' keys the list has only {}",
                 counted(roles.size(), "role"), excerpts(names)));
    }
    // The third cell is a whole dictionary, so a weight there is the key of that name.
    if (table.keys_from != npos && std::ssize(builder.options().columns) == 3 &&
        roles[2] == Role::weight && builder.options().weight_column.empty()) {
      std::swap(roles[2], roles[find_name(names, {"weight"}).value_or(2)]);
    }
    return {table, builder, roles, {"network.columns says so"}, true};
  }
  const bool weight_told = take_weight_column(layout.roles, names, builder);
  if (table.sample.empty()) return {table, builder, {Role::source, Role::target}};
  const bool layer_told = !is_one_of(builder.options().layer_column, {"", "-"});
  if (layer_told) take_layer_column(layout.roles, names, builder);
  if (is_konect(table.rows.rest())) {
    reason = "as KONECT orders them";
    layout.roles = konect_roles(table.rows.rest(), table.heading.width);
    layout.stated = true;
    layout.evidence = {"it has KONECT's first line"};
  } else if (names.empty() || (!weight_told && !layer_told &&
                               are_placeholders(names.subspan(names[0].empty() ? 1 : 0)))) {
    reason = "from the values";
    lay_out_unnamed(layout);
  } else {
    reason = "from the header";
    lay_out_by_names(layout);
  }
  take_weight_column(layout.roles, names, builder);
  return layout;
}

void read_as_list(const Rows& rows, NetworkBuilder& builder) {
  const ReadOptions& options = builder.options();
  const ListTable table = survey_list(rows, options);
  const Heading& heading = table.heading;
  if (options.format.empty() && !has_columns(options) && has_packed_neighbours(table.sample)) {
    throw Doubt("the table is ambiguous: each second cell may be a list of nodes, or one label",
                {{.format = "adjacency-list", .header = heading.has_row},
                 {.columns = {"source", "target"}}});
  }
  const ListLayout layout = lay_out(table, builder);
  const std::string roles = toml_list(role_texts(heading.names, layout.roles, builder));
  record_choice(builder, "a list with the columns " + roles, layout.stated, layout.evidence,
                {"network.columns", roles});
  for (const NamedPair& pair : named_ends(heading.names)) {
    if (pair.one_way && layout.ends().has(pair.first) && layout.ends().has(pair.second)) {
      builder.set_direction(Way::one, "the header says who acts on whom");
    }
  }
  builder.reading().options.header = heading.has_row;
  builder.reading().options.title_rows = heading.titles;
  if (heading.titles > 0 && !options.title_rows)
    builder.notice(titles_notice(rows.sample(), heading.titles));
  read_list(table, layout.roles, builder);
}

void read_rows(const Rows& rows, std::string_view file, NetworkBuilder& builder) {
  const ReadOptions& options = builder.options();
  builder.set_escaped_labels();
  const bool list = options.format == "edge-list" || has_columns(options) ||
                    !is_one_of(options.weight_column, {"", "-"}) ||
                    !is_one_of(options.layer_column, {"", "-"}) || is_konect(rows.rest());
  const bool open = options.format.empty() && !list;
  Rows body = rows;
  body.skip(options.title_rows.value_or(0));
  const std::string_view format = open ? find_neighbour_format(body, file) : options.format;
  if (!is_one_of(format, {"", "edge-list", "matrix"})) {
    record_choice(builder, fmt::format("a file in the format {}", format), true,
                  {open ? "its name or its first rows show it" : "network.format says so"},
                  {"network.format", toml_string(format)});
    if (options.header == true) body.next();
    return read_neighbours(body, format, builder);
  }
  const std::optional<MatrixShape> shape =
      open || format == "matrix" ? find_matrix(rows, options) : std::nullopt;
  if (!shape) return read_as_list(rows, builder);
  const bool labelled = shape->row_labels || !shape->column_labels.empty();
  record_choice(builder, labelled ? "a matrix with labels" : "a matrix with no labels", !open,
                {open ? "the numbers form a square" : "network.format says so"},
                {"network.format", R"("matrix")"});
  builder.reading().options.header = !shape->column_labels.empty();
  builder.reading().options.title_rows = shape->titles;
  read_matrix(rows, *shape, builder);
}

// Adds `choice` to `options`, and returns it as settings.
std::vector<Setting> adopt(const ReadOptions& choice, ReadOptions& options) {
  std::vector<Setting> settings;
  const auto add = [&](const char* key, std::string value) {
    settings.push_back({key, std::move(value)});
  };
  if (!choice.format.empty()) add("network.format", toml_string(options.format = choice.format));
  if (!choice.columns.empty()) add("network.columns", toml_list(options.columns = choice.columns));
  if (choice.title_rows)
    add("network.title_rows", std::to_string(*(options.title_rows = choice.title_rows)));
  for (const auto& [key, flag] : {std::pair{"network.header", &ReadOptions::header},
                                  {"network.directed", &ReadOptions::directed},
                                  {"network.bipartite", &ReadOptions::bipartite}}) {
    if (choice.*flag) add(key, (options.*flag = choice.*flag) == true ? "true" : "false");
  }
  return settings;
}

// `depth` choices have been made on trial.
void read_or_refuse(const Rows& rows, std::string_view file, NetworkBuilder& builder, int depth);

// The remedy for a choice, with whatever else it needs; none if nothing makes it work.
std::optional<Remedy> try_choice(const ReadOptions& choice, const Rows& rows, std::string_view file,
                                 const NetworkBuilder& builder, int depth) {
  constexpr std::size_t most_tried_bytes = std::size_t{16} << 20;
  // A choice may lead back to the doubt that offered it.
  constexpr int most_choices = 4;
  if (depth == most_choices) return std::nullopt;
  ReadOptions options = builder.options();
  Remedy remedy{adopt(choice, options)};
  if (builder.bytes() > most_tried_bytes) return remedy;
  try {
    NetworkBuilder trial(builder.name(), builder.bytes(), options, builder.monitor());
    read_or_refuse(rows, file, trial, depth + 1);
    const Network network = trial.finish().network;
    if (network.links.empty()) return std::nullopt;
    remedy.purpose =
        fmt::format("for {} and {}", counted(network.labels.size(), "node"),
                    counted(network.links.size(), network.temporal() ? "contact" : "link"));
  } catch (const InputError& error) {
    const std::vector<Remedy>& further = error.refusal().remedies;
    if (further.empty() || further[0].settings.empty()) return std::nullopt;
    for (const Setting& setting : further[0].settings) {
      if (setting.value.empty() ||
          std::ranges::count(remedy.settings, setting.key, &Setting::key) > 0) {
        return std::nullopt;
      }
      remedy.settings.push_back(setting);
    }
    remedy.purpose = further[0].purpose;
  }
  return remedy;
}

std::string first_rows(Rows rows) {
  std::string text;
  for (int shown = 0; shown < 4 && rows.next(); ++shown) {
    const std::vector<std::string> cells(rows.cells().begin(), rows.cells().end());
    text += "\n    " + excerpts(cells, 10);
  }
  return text;
}

void read_or_refuse(const Rows& rows, std::string_view file, NetworkBuilder& builder, int depth) {
  try {
    read_rows(rows, file, builder);
  } catch (const Doubt& doubt) {
    std::vector<Remedy> remedies;
    std::set<std::string> offered;
    for (const ReadOptions& choice : doubt.choices) {
      const std::optional<Remedy> remedy = try_choice(choice, rows, file, builder, depth);
      if (remedy && offered.insert(message_of({.remedies = {*remedy}})).second)
        remedies.push_back(*remedy);
    }
    if (!doubt.advice.empty()) remedies.push_back(advice(doubt.advice));
    builder.refuse(doubt.line, fmt::format("{}. It begins:{}", doubt.problem, first_rows(rows)),
                   std::move(remedies));
  }
}

}  // namespace

void read_table(std::string_view text, bool sheet, std::string_view file, NetworkBuilder& builder) {
  ReadOptions options = builder.options();
  if (sheet) options.separator = "comma";
  const Rows rows = open_table(text, builder.name(), is_list_header, &options);
  Reading& reading = builder.reading();
  if (!sheet)
    reading.options.separator = reading.separator = separator_name(rows.dialect().separator);
  read_or_refuse(rows, file, builder, 0);
}

}  // namespace transnn::files
