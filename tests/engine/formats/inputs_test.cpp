// Files that are easily misread. inputs/expected.tsv gives the right reading of each.
#include <sstream>

#include "reading.hpp"
#include "transnn/network_statistics.hpp"
#include "transnn/text.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

std::filesystem::path input(const std::string& name) {
  return std::filesystem::path(TRANSNN_INPUTS) / name;
}

std::string text_of(const std::string& name) { return read_text(input(name)).content; }

doctest::String sketch_input(const std::string& name) { return sketch(text_of(name)); }

bool are_same(const Network& a, const Network& b) {
  return a.labels == b.labels && a.links == b.links && a.times == b.times && a.ends == b.ends &&
         a.directed == b.directed;
}

}  // namespace

TEST_CASE("each input is read rightly, or is refused with remedies that work") {
  const std::string table = text_of("expected.tsv");
  std::string_view rows = table;
  take_csv_row(rows, '\t');
  while (!rows.empty()) {
    const std::vector<std::string> row = take_csv_row(rows, '\t');
    CAPTURE(row[0]);
    ReadOptions options;
    if (!row[2].empty()) options.directed = row[2].ends_with("true");
    LoadedNetwork loaded;
    try {
      loaded = read_network(input(row[0]), options);
    } catch (const InputError&) {
      CHECK(row[1] != "read");
      refusal_of(text_of(row[0]), options);
      continue;
    }
    const Network& network = loaded.network;
    CHECK(std::to_string(network.labels.size()) == row[3]);
    CHECK(std::to_string(network_statistics(network).arcs) == row[4]);
    CHECK(network.temporal() == (row[5] == "true"));
    CHECK(are_same(read_network(input(row[0]), loaded.reading.options).network, network));
    std::ostringstream written;
    write_network(written, network);
    CHECK(are_same(parse_network(written.str(), "again").network, network));
  }
}

TEST_CASE("a refusal names the cause, and offers the right reading") {
  for (const auto& [name, cause, right] : std::vector<std::array<const char*, 3>>{
           {"routes_ends_not_first.dat", "several pairs", "AAA-BBB AAA-CCC AAA-DDD BBB-CCC"},
           {"scan_sentinels.csv", R"(sentinels = ["-1", "-2"])", "0-1@300 2-3@300"},
           {"multiplex_layer_as_time.edges", "column 1", "1-2:1 1-3:1 1-5:1 2-3:1 2-4:1"},
           {"node_layer_pairs.edges", "ambiguous", "1-4:5 1-5:4 1-6:1"},
           {"ragged_tags.tsv", "f:1: this row has 6 cells", "1-2@1700000000 2-3@1700000600"},
           {"na_among_names.csv", R"(f:2: the label "NA")", "p1-p2 p1-p3 p4-p5 p6"},
           {"two_names_header.csv", "one way", "p1>p2 p1>p3 p2>p4 p4>p5"},
           {"people_and_places.csv", "location_id", "L1-R1 L1-R3 L2-R1 L2-R2 L3-R2 L4-R3"},
           {"two_mode_matrix.csv", "two-mode", "ann-fair:1 ann-school:1 bob-fair:1 bob-market:1"},
           {"start_end_no_header.txt", "column 3", "201-202@20880..20920"},
           {"household_member_ids.csv", "duration", "E:1-E:2@118800..118820"}}) {
    const std::string bytes = text_of(name);
    CAPTURE(bytes);
    CHECK(refusal_of(bytes) == Has(cause));
    CHECK(choices_of(bytes) == Has(right));
  }
  CHECK(choices_of(text_of("node_edge_records.txt")) == "");
  CHECK(refusal_of(text_of("graphml_two_roots.graphml")) == Has("f:2: a second root"));
  CHECK(refusal_of(text_of("matrix_typo.csv")) == Has(R"(the row "De")"));
}

TEST_CASE("the inputs' times, weights and labels") {
  CHECK(sketch_input("id_column_as_time.csv") ==
        "B-C@1578182400 C-D@1580515200 A-B@1580688000 A-B@1583712000");
  CHECK(sketch_input("contacts.xlsx") == "a-b@1709542800 7-b@1709629200 7-a@1709802000");
  CHECK(choices_of(text_of("dynetx_interactions.txt")) == Has("1-2@0..3 2-3@0..5 3-4@4..6 | "));
  CHECK(sketch_input("gexf_dynamic_weight.gexf") ==
        "a-b:3@0..901 b-c:5@900..1801 a-b:2@1800..2701");
  CHECK(sketch_input("gexf13_timestamps.gexf") == "a-b@1 a-b@2 b-c@3");
  CHECK(sketch_input("gexf_node_spells.gexf") == "a-b@1..2 b-c@8..9");
  CHECK(sketch_input("gexf_timezone.gexf") == "a-b@1347487441 a-b@1347487461");
  CHECK(sketch_input("pajek_space_times.net") == "1-2:1@1..3 2-3:1@8..10");
  CHECK(sketch_input("gml_entities.gml") == "Müller-René");
  CHECK(sketch_input("graphml_comment_in_data.graphml") == "a-b:0.5");
  CHECK(sketch_input("graphml_weight_key_for_node.graphml") == "1>2:0.5 2>3:0.2");
  CHECK(sketch_input("nan_weights.graphml") == "a-b b-c");
  CHECK(sketch_input("savetxt_labels.txt") == "0-1:0.5 0-4:0.2 1-2:0.25 2-3:0.1 3-4:0.3");
}
