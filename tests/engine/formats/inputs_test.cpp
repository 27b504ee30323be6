// Files that release 1.0 misread or refused. inputs/expected.tsv gives the right reading of each.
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

doctest::String sketch_input(const std::string& name, const ReadOptions& options = {}) {
  return sketch(read_text(input(name)).content, options);
}

}  // namespace

TEST_CASE("each input is read rightly, or is one of four that are refused") {
  const std::string table = read_text(input("expected.tsv")).content;
  std::string_view rows = table;
  take_csv_row(rows, '\t');
  std::vector<std::string> refused;
  while (!rows.empty()) {
    const std::vector<std::string> row = take_csv_row(rows, '\t');
    CAPTURE(row[0]);
    ReadOptions options;
    if (!row[2].empty()) options.directed = true;
    try {
      const Network network = read_network(input(row[0]), options).network;
      CHECK(std::to_string(network.labels.size()) == row[3]);
      CHECK(std::to_string(network_statistics(network).arcs) == row[4]);
      CHECK(network.temporal() == (row[5] == "true"));
      std::ostringstream written;
      write_network(written, network);
      const Network again = parse_network(written.str(), "again").network;
      CHECK((again.labels == network.labels && again.links == network.links &&
             again.times == network.times && again.ends == network.ends));
    } catch (const InputError&) {
      refused.push_back(row[0]);
    }
  }
  CHECK(refused == std::vector<std::string>{"routes_ends_not_first.dat", "scan_sentinels.csv",
                                            "graphml_two_roots.graphml", "matrix_typo.csv"});
}

TEST_CASE("a refusal names the cause, and the option that reads the file") {
  CHECK(sketch_input("routes_ends_not_first.dat") == Has(R"(["-", "-", "source", "-", "target"])"));
  CHECK(
      sketch_input("routes_ends_not_first.dat", {.columns = {"-", "-", "source", "-", "target"}}) ==
      "AAA-BBB AAA-CCC AAA-DDD BBB-CCC");
  CHECK(sketch_input("scan_sentinels.csv") == Has(R"(network.sentinels = ["-1", "-2"])"));
  CHECK(sketch_input("scan_sentinels.csv", {.sentinels = {{"-1", "-2"}}}) == "0-1@300 2-3@300");
  CHECK(sketch_input("graphml_two_roots.graphml") == Has("f:2: a second root"));
  CHECK(sketch_input("matrix_typo.csv") == Has(R"(the row "De")"));
}

TEST_CASE("the inputs' times, weights and labels") {
  CHECK(sketch_input("id_column_as_time.csv") ==
        "B-C@1578182400 C-D@1580515200 A-B@1580688000 A-B@1583712000");
  CHECK(sketch_input("contacts.xlsx") == "a-b@1709542800 7-b@1709629200 7-a@1709802000");
  CHECK(sketch_input("dynetx_interactions.txt") == "1-2@0..3 2-3@0..5 3-4@4..6");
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
