#include <fmt/format.h>

#include <sstream>

#include "reading.hpp"
#include "transnn/network_statistics.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

// Each link's layer, in the order of `sketch`.
doctest::String layers_of(const std::string& bytes, const ReadOptions& options = {}) {
  const Network network = parse_network(bytes, "f", options).network;
  std::string text;
  for (const std::uint8_t layer : network.layers) text += " " + network.layer_names[layer];
  return text.empty() ? "" : text.c_str() + 1;
}

std::string as_file(const Network& network) {
  std::ostringstream out;
  write_network(out, network);
  return out.str();
}

LoadedNetwork joined(const std::vector<Named<std::string>>& files) {
  std::vector<Named<LoadedNetwork>> layers;
  layers.reserve(files.size());
  for (const auto& [name, bytes] : files) layers.push_back({name, parse_network(bytes, name)});
  return join_layers(std::move(layers));
}

}  // namespace

TEST_CASE("a pair may stand once in each layer") {
  const std::string list =
      "source,target,weight,layer\na,b,1,work\nb,a,2,home\na,b,2,home\nb,c,3,home\n";
  CHECK(sketch(list) == "a-b:2 a-b:1 b-c:3");
  CHECK(layers_of(list) == "home work home");
  CHECK(notices_of(list) == Has("several layers"));
  CHECK(network_statistics(parse_network(list, "f").network).arcs == 4);
  CHECK(sketch(list, {.duplicates = "sum"}) == "a-b:4 a-b:1 b-c:3");
  CHECK(sketch(list, {.duplicates = "sum", .layer_column = "-"}) == "a-b:5 b-c:3");
  CHECK(layers_of("from,to,setting\na,b,x\nb,c,y\n", {.layer_column = "setting"}) == "x y");
  CHECK(layers_of("2 a b\n10 a b\n", {.columns = {"layer", "source", "target"}}) == "2 10");
  CHECK(layers_of("a b {'layer': 'y'}\na b {'layer': 'x'}\n") == "x y");
}

TEST_CASE("contacts keep their layers") {
  const std::string list = "time,source,target,layer\n9,a,b,home\n2,a,b,work\n2,b,a,home\n";
  CHECK(sketch(list) == "a-b@2 a-b@2 a-b@9");
  CHECK(layers_of(list) == "home work home");
  const std::string events = "1 a b + x\n2 a b + y\n3 a b - x\n5 a b - y\n";
  const ReadOptions options{.columns = {"time", "source", "target", "event", "layer"}};
  CHECK(sketch(events, options) == "a-b@1..3 a-b@2..5");
  CHECK(layers_of(events, options) == "x y");
}

TEST_CASE("a link without a layer is refused only where layers were asked for") {
  const std::string list = "source,target,layer\na,b,home\nb,c,\n";
  CHECK(layers_of(list) == "");
  CHECK(notices_of(list) == Has("without their layers"));
  CHECK(sketch(list, parse_network(list, "f").reading.options) == "a-b b-c");
  CHECK(refusal_of(list, {.layer_column = "layer"}) == Has("f:3: a link has no layer"));
  std::string many = "source,target,layer\n";
  for (int layer = 0; layer < 256; ++layer) many += fmt::format("a,b,x{}\n", layer);
  CHECK(sketch(many) == "a-b");
  CHECK(refusal_of(many, {.layer_column = "layer"}) == Has("limit of 255"));
}

TEST_CASE("a graph's attribute gives the layers") {
  for (
      const char* file :
      {R"(<graphml><key id="l" for="edge" attr.name="layer"><default>y</default></key><graph>
           <node id="a"/><node id="b"/><edge source="a" target="b"/>
           <edge source="a" target="b"><data key="l">x</data></edge></graph></graphml>)",
       R"(<gexf><graph><attributes class="edge"><attribute id="0" title="layer"><default>y</default>
           </attribute></attributes><nodes><node id="a"/><node id="b"/></nodes><edges>
           <edge source="a" target="b"/><edge source="a" target="b"><attvalues>
           <attvalue for="0" value="x"/></attvalues></edge></edges></graph></gexf>)",
       R"(graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 layer "y" ]
                   edge [ source 0 target 1 layer "x" ] ])",
       R"([{"source": 0, "target": 1, "layer": "y"}, {"source": 0, "target": 1, "layer": "x"}])",
       "*vertices 2\n*edges\n1 2 0.5 layer y\n1 2 0.2 layer \"x\"\n"}) {
    INFO(std::string(file));
    CHECK(layers_of(file) == "x y");
  }
  const std::string pajek = "*Vertices 2\n*Edges :1 \"y\"\n1 2\n*Edges :2 \"x\"\n1 2\n";
  CHECK(layers_of(pajek) == "");
  CHECK(layers_of(pajek, {.layer_column = "relation"}) == "x y");
}

TEST_CASE("joined layers may differ in their nodes, direction and times") {
  const LoadedNetwork both =
      joined({{"school", "time,source,target\n3,b,c\n5,c,d\n"},
              {"home", "# Directed graph\nsource,target,source.age\na,b,7\n"}});
  const std::string file = as_file(both.network);
  CHECK(sketch(file) == "a>b@-inf..inf b>c@3 c>b@3 c>d@5 d>c@5");
  CHECK(layers_of(file) == "home school school school school");
  CHECK(both.network.attributes == std::vector<Attribute>{{"age", {"7", "", "", ""}}});
  CHECK_THROWS_WITH(
      joined({{"x", "time,source,target\n3,a,b\n"}, {"y", "date,source,target\n2024-01-31,a,b\n"}}),
      Has("do not count time in the same way"));
  CHECK_THROWS_WITH(joined({{"x", "time (s),source,target\n3,a,b\n"},
                            {"y", "time (min),source,target\n3,a,b\n"}}),
                    Has("do not count time in the same way"));
  CHECK(joined({{"x", "a,b,0.5\n"}, {"y", "a,b\n"}}).network.unweighted_layer == "y");
}

TEST_CASE("a written network keeps its attributes and layers, whatever their names") {
  const std::vector<std::string> odd{"NA", " a",   "=1", "a,b", "\"",         "%013",
                                     "#",  "x\ny", "\r", "-",   "2024-01-31", "on"};
  for (const std::string& text : odd) {
    INFO(text);
    Network network =
        make_network({{text, "b", 0.5, 1, {}, text}, {"b", "c", 0.5, 2, {}, text}}, {}, odd)
            .network;
    network.layer_names.emplace_back("~ with no links");
    network.attributes = {{text, network.labels}, {"rare", {}}};
    network.attributes[1].values.resize(network.labels.size());
    network.attributes[1].values[3] = text;
    const Network read = parse_network(as_file(network), "f").network;
    CHECK(read.labels == network.labels);
    CHECK(read.links == network.links);
    CHECK(read.times == network.times);
    CHECK(read.layers == network.layers);
    CHECK(read.layer_names == network.layer_names);
    CHECK(read.attributes == network.attributes);
  }
}
