#include "transnn/attributes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reading.hpp"
#include "transnn/generators.hpp"
#include "transnn/table_files.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

// Such as "role=NUR,,PAT age=!", where "!" is a fault.
doctest::String described(const std::string& bytes, const ReadOptions& options = {}) {
  std::string text;
  for (const auto& [name, values, fault] : parse_network(bytes, "f", options).network.attributes) {
    text +=
        fmt::format(" {}={}", name, fault.empty() ? fmt::to_string(fmt::join(values, ",")) : "!");
  }
  return text.empty() ? "" : text.c_str() + 1;
}

doctest::String from_node_list(const std::string& list, std::vector<std::string> names = {},
                               const std::string& links = "a,b\nb,c\n") {
  const ScratchFile file(list);
  return described(links, {.node_list = file.path, .attributes = std::move(names)});
}

}  // namespace

TEST_CASE("the other columns of a list of nodes are attributes, however it was saved") {
  for (const char* list :
       {"id,role,age\na,NUR,30.5\nb,,41\nc,PAT,7\n", "role;id;age\nPAT;c;7\nNUR;a;30,5\nNA;b;41\n",
        ",id,role,age\n0,a,NUR,30.5\n1,b,,41\n2,c,PAT,7\n",
        ",role,age\na,NUR,30.5\nb,,41\nc,PAT,7\n",
        "Ward 3\n\nid\trole\tage\na\t NUR\t30.5\nb\t\t41\nc\tPAT\t7\nc\tPAT\t7\n",
        "# id role age\na NUR 30.5\nb NA 41\nc PAT 7\n"}) {
    INFO(std::string(list));
    CHECK(from_node_list(list) == "role=NUR,,PAT age=30.5,41,7");
  }
  CHECK(from_node_list("\"role\" \"age\"\n\"1\" \"A\" 3\n\"2\" \"B\" 4\n", {}, "1,2\n") ==
        "role=A,B age=3,4");
  CHECK(from_node_list("id,role\nc,X\nb,Y\naa,Z\na,W\n") == "role=W,Z,Y,X");
}

TEST_CASE("network.attributes names the columns beside the labels") {
  const std::string list = "a 5B M\nb 5A F\nc 5B F\n";
  CHECK(from_node_list(list) == "");
  CHECK(from_node_list(list, {"class", "gender"}) == "class=5B,5A,5B gender=M,F,F");
  CHECK(from_node_list(list, {"id", "class", "gender"}) == "class=5B,5A,5B gender=M,F,F");
  CHECK(from_node_list(list, {"-", "gender"}) == "gender=M,F,F");
  CHECK(from_node_list("x,id,y\n1,a,2\n3,b,4\n5,c,6\n", {"p", "q"}) == "p=1,3,5 q=2,4,6");
  CHECK_THROWS_WITH(from_node_list(list, {"p", "q", "r", "s"}), Has("2 columns beside its labels"));
  CHECK_THROWS_WITH(from_node_list("a\nb\nc\n", {"p"}), Has("0 columns"));
  CHECK_THROWS_WITH(described("a,b\n", {.attributes = {"p"}}), Has("network.node_list"));
}

TEST_CASE("a faulty attribute leaves the network readable, and is refused where it is used") {
  CHECK(from_node_list("id,role,age\na,X,1\nb,X,2\nc,X,3\na,Y,1\n") == "role=! age=1,2,3");
  CHECK(from_node_list("id role age\na X 1\nb head nurse 2\nc X 3\n") == "role=! age=!");
  const Network network = parse_network("source,target,source.role\na,b,X\na,c,Y\n", "f").network;
  CHECK_THROWS_WITH(groups_by(network, "role", "key"), Has(R"("Y" at f:3 but "X" at f:2)"));
}

TEST_CASE("a list's columns may describe its ends") {
  const ReadOptions options{.columns = {"time", "source", "target", "source.role", "target.role"}};
  const std::string list = "20 7 3 MED ADM\n40 3 10 ADM NUR\n";
  CHECK(described(list, options) == "role=ADM,MED,NUR");
  CHECK(parse_network(list, "f", options).reading.options.columns == options.columns);
  CHECK(refusal_of(list + "60 10 7 PAT MED\n", options) == Has(R"("PAT" at f:3 but "NUR" at f:2)"));
  CHECK(described("source,target,source.role,target.role\nb,a,X,Y\n") == "role=Y,X");
  CHECK(described("i,j,ci,cj\n2,1,X,Y\n", {.named_columns = {{"i", "source"},
                                                             {"j", "target"},
                                                             {"ci", "source.class"},
                                                             {"cj", "target.class"}}}) ==
        "class=Y,X");
  CHECK(described("source,target,source.k,target.k\n2,1.0,B,A\n1,10.0,A,C\n-1,2.0,Z,B\n",
                  {.sentinels = {{"-1"}}}) == "k=A,B,C");
}

TEST_CASE("every graph format gives its nodes' attributes") {
  for (
      const char* file :
      {R"(<graphml><key id="r" for="node" attr.name="role"><default>PAT</default></key>
           <key id="n" for="node" attr.name="name"/><graph><node id="1"><data key="n">b</data></node>
           <node id="2"><data key="n">a</data><data key="r">N&amp;R</data></node></graph></graphml>)",
       R"(<gexf><graph><attributes class="node"><attribute id="0" title="role">
           <default>PAT</default></attribute></attributes><nodes><node id="b"/><node id="a">
           <attvalues><attvalue for="0" value="N&amp;R"/></attvalues></node></nodes></graph></gexf>)",
       R"(graph [ node [ id 0 label "b" role "PAT" ] node [ id 1 label "a" role "N&amp;R" ] ])",
       R"({"nodes": [{"id": "b", "role": "PAT"}, {"data": {"id": "a", "role": "N&R"}}], "links": []})",
       ("*Vertices 2\n1 b 0.0 0.0 ellipse role PAT\n2 a 0.0 0.0 ellipse role \"N&R\"\n*Edges\n1 "
        "2\n")}) {
    INFO(std::string(file));
    CHECK(described(file) == "role=N&R,PAT");
  }
  CHECK(described("*Network n\n*Vertices 2\n2 a\n1 b\n*Edges\n1 2\n*Partition class.clu\n"
                  "*Vertices 2\n5\n6\n") == "class=6,5");
  CHECK(described(R"(graph [ node [ id 0 label "x" ] node [ id 1 label "x" ] ])") == "label=x,x");
}

TEST_CASE("stochastic-block gives each node its block") {
  const Network network = generate_network(
      {"stochastic-block", {{"nodes", 7}, {"blocks", 3}, {"mean_degree", 1}, {"mixing", 0}}});
  const Groups blocks = groups_by(network, "block", "key");
  CHECK(blocks.names == std::vector<std::string>{"0", "1", "2"});
  CHECK(blocks.of_node == Grouping{0, 0, 1, 1, 2, 2, 2});
}

TEST_CASE("attributes are matched by name, and a near name is suggested") {
  const Network network{
      .labels = {"a", "b", "c", "d"},
      .attributes = {{"role", {"NUR", "MED", "", "NUR"}}, {"ward", {"1.0", "1.0", "2.0", "10.0"}}}};
  CHECK(matching_nodes(network, {{"role", {"NUR", "MED"}}, {"ward", {"1"}}}, "key") ==
        std::vector<Node>{0, 1});
  CHECK(groups_by(network, "role", "key").of_node == Grouping{1, 0, no_group, 1});
  CHECK(attribute_numbers(network, "ward", "key") == std::vector<double>{1, 1, 2, 10});
  CHECK_THROWS_WITH(groups_by(network, "rol", "key"), Has(R"(did you mean "role")"));
  CHECK_THROWS_WITH(matching_nodes(network, {{"role", {"nur"}}}, "key"), Has(R"(mean "NUR")"));
  CHECK_THROWS_WITH(matching_nodes(network, {{"role", {"MED"}}, {"ward", {"2"}}}, "key"),
                    Has("matches no node"));
  const Network mistyped{.labels = {"a", "b"}, .attributes = {{"Role", {"NUR", "Nur"}}}};
  CHECK_THROWS_WITH(matching_nodes(mistyped, {{"role", {"NUR"}}}, "key"), Has(R"(but not "Nur")"));
  CHECK(matching_nodes(mistyped, {{"role", {"NUR", "Nur"}}}, "key").size() == 2);
  CHECK_THROWS_WITH(attribute_numbers(network, "role", "key"), Has("needs numbers"));
}

TEST_CASE("a set of nodes is read in its file's order") {
  const std::vector<std::string> labels{"a", "b", "c d"};
  const auto read = [&](const std::string& bytes) {
    return read_node_set(ScratchFile(bytes).path, labels);
  };
  for (const char* file : {"c d\na\n", "Staff\nnode\nc d\na\nc d\n", "node,rank\na,10\nc d,9\n",
                           "node,rank\nc d,major\na,captain\n",
                           "\"\",\"x\"\n\"1\",\"c d\"\n\"2\",\"a\"\n", "c d,a\n"}) {
    INFO(std::string(file));
    CHECK(read(file) == std::vector<Node>{2, 0});
  }
  CHECK_THROWS_WITH(read("A\nb\n"), Has(R"(did you mean "a")"));
  CHECK_THROWS_WITH(read("a,1\nb,0\n"), Has("the header"));
  CHECK_THROWS_WITH(read("node\n"), Has("no node"));
}

TEST_CASE("a step without a row has the factor 1") {
  const auto read = [](const std::string& bytes) {
    return read_step_factors(ScratchFile(bytes).path);
  };
  for (const char* file :
       {"2,3\n0,0.5\n", "value;step\n0,5;0\n3;2\n", ",step,factor\n0,0,0.5\n1,2,3\n"}) {
    CHECK(read(file) == std::vector{0.5, 1.0, 3.0});
  }
  CHECK_THROWS_WITH(read("day,value\n0,1\n"), Has("call them step and value"));
  CHECK_THROWS_WITH(read("0,1\n0,2\n"), Has("remove one"));
  CHECK_THROWS_WITH(read("0,-1\n"), Has("between 0 and"));
  CHECK_THROWS_WITH(read("0.5,1\n"), Has("whole number"));
}
