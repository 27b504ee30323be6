
#include "reading.hpp"

using namespace transnn;
using namespace transnn::testing;

TEST_CASE("Pajek") {
  CHECK(sketch("% note\n*Network x\n*Vertices 3\n 1 \"St Mary's\" 0.1 0.2\n 2 b\n*Arcs\n*Edges\n 1 "
               "2 0.5 c Blue\n") == "St Mary's-b:0.5 3");
  CHECK(sketch("*vertices 3\n*arcs\n1 2 c Red\n*edges\n2 3\n") == "1>2 2>3 3>2");
  CHECK(sketch("A title\n*Vertices 2 1\n*Edges\n1 2\n") == "1-2");
  CHECK(sketch("A title\n*Vertices 2 % people\n*Edges\n1 2\n") == "1-2");
  CHECK(sketch("A title\n*Vertices 2 /* people */\n*Edges\n1 2\n") == "1-2");
  CHECK(sketch("source,target\n*Vertices 3 %,b\n") == "*Vertices 3 %-b");
  CHECK(sketch("source,target\n*Vertices 3 a,b\n") == "*Vertices 3 a-b");
  CHECK(sketch("*Vertices 3\n*Arcslist\n1 2 3\n") == "1>2 1>3");
  CHECK(sketch("*Vertices 2\n*Matrix\n0 2\n2 0\n") == "1-2:2");
  CHECK(sketch("*Vertices 3 1\n*Matrix\n1 2\n") == "1-2:1 1-3:2");
  CHECK(sketch("*Vertices 2\n0 a\n1 b\n*Edges\n0 1\n") == "a-b");
  CHECK(sketch("*Vertices 2\n1 a\n2 a\n*Edges\n1 2\n") == "1-2");
  CHECK(sketch("*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n2\n") == "1-2");

  CHECK(refusal_of("*Vertices 2\n*Edges\n1 3\n") == Has("f:3: this link names the node \"3\""));
  CHECK(refusal_of("*Vertices 2\n*Edges\n1\n") == Has("f:3:"));
  CHECK(refusal_of("*Vertices 2\n*Edges\n1 2 x\n") == Has("f:3: the weight"));
  CHECK(refusal_of("*Vertices 2\n*Matrix\n0 1 1\n") == Has("3 entries"));
  CHECK(refusal_of("*Vertices 9000000000\n") == Has("declares"));
  CHECK(refusal_of("*Vertices 2\n*Events\n") == Has("\"*events\""));
}

TEST_CASE("GML") {
  const std::string nodes =
      R"(node [ id 0 label "Zo&#235; &amp; [" graphics [ id 5 ] ] node [ id 1 ] )";
  CHECK(sketch("Creator \"me\"\ngraph\n[\n" + nodes + "edge [ source 1 target 0 value 2 ] ]") ==
        "1-Zoë & [:2");
  CHECK(sketch("# note\ngraph [ edge [ source 1 target 0 ] " + nodes + "directed 1 ]") ==
        "1>Zoë & [");
  CHECK(sketch("graph [" + nodes + "edge [ source 1 target 1 length 2 ] ]") == "1-1 Zoë & [");
  CHECK(sketch("graph [" + nodes + "edge [ source 1 target 1 length 2 time 7 ] ]",
               {.weight_column = "length"}) == "1-1:2@7 Zoë & [");
  CHECK(refusal_of("graph [" + nodes + "\nedge [ source 1 target 2 ] ]") ==
        Has("f:2: this link names"));
  CHECK(refusal_of("graph [" + nodes + nodes + "]") == Has("already declared"));
  CHECK(refusal_of("graph [" + nodes) == Has("cut short"));
  std::string deep = "graph [";
  for (int depth = 0; depth < 1000; ++depth) deep += " a [";
  CHECK(refusal_of(deep) == Has("deeper than"));
}

TEST_CASE("GraphML") {
  const auto file = [](const std::string& keys, const std::string& edges) {
    return "<?xml version='1.0'?>\n<graphml>" + keys +
           "<graph edgedefault='undirected'><node id='a'><data key='n'>A &amp; "
           "B</data></node><node id='b'/><node id='c'/>\n" +
           edges + "</graph></graphml>";
  };
  const std::string weight =
      "<key id='w' for='edge' attr.name='weight'><default>0.25</default></key>";
  const std::string edge = "<edge source='a' target='b'><data key='w'>\n0.5 </data></edge>";
  CHECK(sketch(file(weight, edge + "<edge source='b' target='c'/>")) == "a-b:0.5 b-c:0.25");
  CHECK(sketch(file("<key id='n' for='node' attr.name='name'/>", edge)) == "A & B-b:0.5 c");
  CHECK(
      sketch(file(
          "<key id='v' for='edge' attr.name='weight'/><key id='w' for='edge' attr.name='weight'/>",
          edge)) == "a-b:0.5 c");
  CHECK(sketch(file("<key id='w' for='edge' attr.name='distance'/>", edge)) == "a-b c");
  CHECK(sketch(file("<key id='w' for='node' attr.name='weight'/>", edge)) == "a-b:0.5 c");
  CHECK(sketch(file("", edge + "<edge source='c' target='b' directed='true'/>")) ==
        "a>b:0.5 b>a:0.5 c>b:1");
  CHECK(refusal_of(file("", "<edge source='a' target='x'/>")) == Has("f:3: this link names"));
  CHECK(refusal_of(file("", "<hyperedge/>")) == Has("hyperedge"));
  CHECK(refusal_of(file("", edge).substr(0, 150)) == Has("malformed"));
  CHECK(refusal_of("<!DOCTYPE graphml [<!ENTITY e SYSTEM 'other.txt'>]><graphml>&e;</graphml>") ==
        Has("entity"));
  std::string deep;
  for (int depth = 0; depth < 1000; ++depth) deep += "<a>";
  CHECK(refusal_of(file("", deep)) == Has("deeper than"));
}

TEST_CASE("GEXF") {
  const auto file = [](const std::string& head, const std::string& edges) {
    return "<gexf><graph " + head +
           "<nodes><node id='0.0' label='a'/><node id='1' label='b'/><node "
           "id='c'/></nodes><edges>" +
           edges + "</edges></graph></gexf>";
  };
  const std::string edge = "<edge source='1' target='0.0' ";
  CHECK(sketch(file(">", edge + "weight='2'/><edge source='1' target='c'/>")) == "a-b:2 b-c:1");
  CHECK(sketch(file("defaultedgetype='directed'>", edge + "/>")) == "b>a c");
  CHECK(sketch(file("defaultedgetype='directed'>", edge + "type='mutual'/>")) == "a-b c");
  CHECK(sketch(file(
            ">",
            edge + "><spells><spell timestamp='9'/><spell start='4' end='4'/></spells></edge>")) ==
        "a-b@4..5 a-b@9 c");

  const std::string declared =
      "><attributes class='edge'><attribute id='0' title='Weight'/></attributes>";
  const std::string value = edge + "><attvalues><attvalue for='0' value='3'/>";
  CHECK(sketch(file(declared, value + "</attvalues></edge>")) == "a-b:3 c");
  CHECK(refusal_of(file(declared, value + "<attvalue for='0' value='4'/></attvalues></edge>")) ==
        Has("several values"));
}

TEST_CASE("XML and GML as their specifications say") {
  const std::string open =
      "<g:graphml xmlns:g='urn:g'><g:key id='w' attr.name='weight'/><g:graph><g:node "
      "id='a'/><g:node id='a '/>";
  const std::string close = "</g:graph></g:graphml>";
  CHECK(sketch(open +
               "<node xmlns='urn:x' id='z'/><g:edge source='a' target='a '><g:data key='w'>"
               "<![CDATA[0.]]>2<!-- x -->5</g:data></g:edge>" +
               close) == "a-a :0.25");
  std::string attributes;
  for (int i = 0; i < 5000; ++i) attributes += " a" + std::to_string(i) + "='1'";
  CHECK(refusal_of(open + "<g:node" + attributes + "/>" + close) == Has("limit of 4096"));
  CHECK(sketch(R"(graph [ node [ id 007 label "&yuml;&euro;&x;" ] node [ id "07" ] )"
               R"(edge [ source +7 target "07" start 1 end 4 ] ])") == "07-ÿ€&x;@1..4");
}

TEST_CASE("node-link JSON") {
  CHECK(
      sketch(
          R"({"graph": {"directed": false}, "directed": true, "nodes": [{"id": 0}, {"id": 1}, {"id": 2}],
      "edges": [{"weight": 0.5, "source": 0, "target": 1, "time": 3},
                {"weight": NaN, "source": 1, "target": 2, "time": 4}]})") == "0>1:0.5@3 2");
  CHECK(
      sketch(
          R"({"links": [{"source": 1, "target": 0, "value": 2}], "nodes": [{"name": "a"}, {"name": "b"}]})") ==
      "a-b:2");
  CHECK(
      sketch(
          R"({"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "links": [{"source": [0, 0], "target": [0, 1]}]})") ==
      "(0, 0)-(0, 1)");
  CHECK(sketch(R"({"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],
      "edges": [{"data": {"source": "a", "target": "b"}}]}})") == "a-b");
  CHECK(sketch(R"([{"source": "a", "target": "b"}])") == "a-b");
  CHECK(refusal_of(R"({"nodes": ["a"], "links": [{"source": "a", "target": "z"}]})") ==
        Has("f, link 1: this link names"));
  CHECK(refusal_of(R"({"nodes": [{"id": "a"}], "adjacency": [[]]})") == Has("has no \"links\""));
  CHECK(refusal_of("{\"nodes\":\n[{\"id\": \"a\"}") == Has("f:2: the JSON is malformed"));
  CHECK(refusal_of(std::string(100'000, '[')) == Has("deeper than"));
}

TEST_CASE("only a JSON graph's own lists count, and Python's numbers are read") {
  CHECK(sketch(R"({"graph": {"nodes": ["q"], "links": ["x"], "edges": [[1, 2]]},
      "nodes": [{"id": "a", "cap": Infinity}, {"id": "NaN \" Infinity", "cap": -Infinity}],
      "edges": [{"source": "a", "target": "NaN \" Infinity", "x": NaN}]})") == "NaN \" Infinity-a");
  CHECK(refusal_of(R"([{"source": "a", "target": "b", "weight": Infinity}])") == Has("finite"));
  CHECK(sketch(R"({"graph": {"directed": true, "nodes": {"a": {"label": "Ann"}, "b": {}, "c": {}},
      "edges": [{"source": "b", "target": "a"}]}})") == "b>Ann c");
}

TEST_CASE("GEXF includes the end of an interval of whole numbers or dates, unless it is open") {
  const auto with = [](const std::string& graph, const std::string& edge,
                       const std::string& node = "", decltype(&sketch) read = sketch) {
    return read("<gexf><graph " + graph + "><nodes><node id='a' " + node +
                    "/><node id='b'/></nodes><edges><edge source='a' target='b' " + edge +
                    "/></edges></graph></gexf>",
                {});
  };
  for (const char* format : {"", "timeformat='integer'", "timeformat='long'"}) {
    CHECK(with(format, "start='1' end='3'") == "a-b@1..4");
    CHECK(with(format, "startopen='1' endopen='3'") == "a-b@2..3");
    CHECK(with(format, "intervals='&lt;[1, 3); (5, 7]>'") == "a-b@1..3 a-b@6..8");
    CHECK(with(format, "start='1' end='9'", "start='2' end='4'") == "a-b@2..5");
    CHECK(with(format, "timestamps='[4, 5]'", "start='2' end='4'") == "a-b@4");
    CHECK(with(format, "startopen='1' endopen='2'", "", refusal_of) == Has("no time lies between"));
  }
  CHECK(with("timeformat='double'", "start='1' end='3'") == "a-b@1..3");
  CHECK(with("timeformat='double'", "timestamp='4'", "start='2' end='4'") == "a-b@4");
  CHECK(with("", "start='1.5' end='3'") == "a-b@1.5..3");
  CHECK(with("timeformat='date'", "start='1970-01-02' end='1970-01-02'") == "a-b@86400..172800");
  CHECK(with("timeformat='date'", "start='1970-01-01' end='1970-01-01T00:01'") == "a-b@0..60");
  // This day has 23 hours.
  CHECK(with("timezone='Europe/Paris'", "start='2024-03-31' end='2024-03-31'") ==
        "a-b@1711839600..1711922400");
  CHECK(with("start='0' end='9'", "start='4'") == "a-b@4..10");
  CHECK(with("", "start='4'") == "a-b@4..inf");
}

TEST_CASE("a link without a weight takes the file's default, or is recorded") {
  const auto missing = [](const std::string& bytes) {
    return doctest::String(parse_network(bytes, "f").network.first_missing_weight.c_str());
  };
  const std::string json =
      R"("links": [{"source": "a", "target": "b", "weight": 0.5}, {"source": "b", "target": "c"}]})";
  const std::string gml =
      "node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 0.5 ] edge [ source 2 target 2 "
      "] ]";
  const std::string gexf =
      "<graph><nodes><node id='a'/><node id='b'/></nodes><edges><edge source='a' target='b' "
      "weight='0.5'/><edge source='b' target='b'/></edges></graph></gexf>";
  CHECK(sketch(R"({"graph": {"edge_default": {"weight": 0.25}}, )" + json) == "a-b:0.5 b-c:0.25");
  CHECK(sketch("graph [ edge_default [ weight 0.25 ] " + gml) == "1-2:0.5 2-2:0.25");
  CHECK(missing("{" + json) == Has(R"(from "b" to "c")"));
  CHECK(missing("graph [ " + gml) == Has(R"(from "2" to "2")"));
  CHECK(missing("*Vertices 3\n*Edges\n1 2 0.5\n2 3\n") == Has("f:4"));
  CHECK(missing("<gexf>" + gexf) == "");
  CHECK(missing("<gexf><meta><creator>NetworkX 3.6</creator></meta>" + gexf) == Has(R"(from "b")"));
}

TEST_CASE("a graph's attributes give times as a list's columns do") {
  const auto with = [](const std::string& first, const std::string& second) {
    return "graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 " + first +
           " ] edge [ source 1 target 2 " + second + " ] ]";
  };
  CHECK(sketch(with("start 1 duration 2", "start 5 duration 1")) == "1-2@1..3 1-2@5..6");
  CHECK(sketch(with("start 1 end 2", "start 5")) == "1-2@1..2 1-2@5..inf");
  CHECK(sketch(with(R"(start "1970-01-02")", R"(end "1970-01-03")")) ==
        "1-2@-inf..172800 1-2@86400..inf");
  CHECK(sketch(with(R"(time "02/01/1970")", R"(time "13/01/1970")")) == "1-2@86400 1-2@1036800");
  CHECK(refusal_of(with(R"(time "02/01/1970")", R"(time "03/01/1970")")) == Has("network.dates"));
  CHECK(refusal_of(with("time 1", "")) == Has("f:2: this link has no time"));
  CHECK(refusal_of(with("time 1", "time soon")) == Has("f:2: the time is"));
}

TEST_CASE("one of several graphs has to be chosen") {
  for (const char* bytes :
       {"<graphml><graph><node id='a'/></graph><graph id='2'><node id='b'/></graph></graphml>",
        "<gexf><graph><node id='a'/></graph><graph><node id='b'/></graph></gexf>",
        "graph [ node [ id a ] ] graph [ node [ id b ] ]",
        "*Network x\n*Vertices 1\n1 a\n*Network y\n*Vertices 1\n1 b\n"}) {
    CAPTURE(bytes);
    CHECK(refusal_of(bytes) == Has(R"(network.member = "1", or set network.member = "2")"));
    CHECK(sketch(bytes, {.member = "1"}) == "a");
    CHECK(sketch(bytes, {.member = "2"}) == "b");
    CHECK(refusal_of(bytes, {.member = "3"}) == Has("no graph called"));
    CHECK(refusal_of(bytes, {.member = "2:1"}) == Has("no member"));
  }
  const char* const json = R"({"may": {"links": [{"source": "a", "target": "b"}]},
      "june": {"directed": true, "links": [{"source": "b", "target": "c"}]}})";
  CHECK(refusal_of(json) == Has(R"(network.member = "june", or set network.member = "may")"));
  CHECK(sketch(json, {.member = "june"}) == "b>c");
}

TEST_CASE("a graph with less than it declares needs network.incomplete") {
  for (const char* bytes : {"<graphml><graph parse.edges='2'><node id='1'/><node id='2'/><edge "
                            "source='1' target='2'/></graph></graphml>",
                            "<gexf><graph><nodes count='3'><node id='1'/><node "
                            "id='2'/></nodes><edge source='1' target='2'/></graph></gexf>",
                            "<gexf><graph><node id='1'/><node id='2'/><edges count='2'><edge "
                            "source='1' target='2'/></edges></graph></gexf>",
                            "*Vertices 2\n*Edges 2\n1 2\n",
                            "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n"}) {
    CAPTURE(bytes);
    CHECK(refusal_of(bytes) == Has("network.incomplete = true"));
    CHECK(sketch(bytes, {.incomplete = true}) == "1-2");
  }
}
