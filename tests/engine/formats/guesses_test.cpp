// Nothing that decides a run is guessed: the file says it, or a key is asked for.
#include <fmt/format.h>

#include "reading.hpp"

using namespace transnn;
using namespace transnn::testing;

TEST_CASE("columns may be given by their names") {
  const std::string trips = "date,n,Destination,departure\n5,2,b,a\n6,3,c,b\n";
  ReadOptions options{.directed = true,
                      .named_columns = {{"departure", "source"}, {"destination", "target"}}};
  CHECK(sketch(trips, options) == "a>b b>c");
  options.named_columns.push_back({"date", "time"});
  options.weight_column = "n";
  CHECK(sketch(trips, options) == "a>b:2@5 b>c:3@6");
  options.named_columns.push_back({"dat", "end"});
  CHECK(refusal_of(trips, options) == Has(R"(did you mean "date")"));
  CHECK(refusal_of("a,b\nb,c\n", options) == Has("no named values"));
}

TEST_CASE("a refusal shows the first rows, and what each choice gives") {
  CHECK(refusal_of("a b 0\nb c 1\n") ==
        R"(f: the table is ambiguous: no header says what the numbers in column 3 are. It begins:
    "a", "b", "0"
    "b", "c", "1"
  set network.columns = ["source", "target", "weight"] for 3 nodes and 1 link
  or set network.columns = ["source", "target", "time"] for 3 nodes and 2 contacts
  or set network.columns = ["source", "target"] for 3 nodes and 2 links)");
}

TEST_CASE("the ends are the only two columns that share their labels") {
  CHECK(sketch("ward,nurse,patient\nN,a,b\nN,b,c\nS,c,a\n") == "a-b a-c b-c");
  CHECK(choices_of("ward,nurse,patient\nN,a,x\nN,b,x\nS,b,y\n") == Has("a-x b-x b-y"));
  CHECK(refusal_of("student,course\n1,2\n2,1\n") == Has("two kinds of node"));
  CHECK(sketch("home,away,home_score,away_score\na,b,1,2\nb,c,2,3\nc,a,3,1\n") == "a-b a-c b-c");
}

TEST_CASE("a third column is a time or a weight only on evidence") {
  CHECK(sketch("a b 3\nb c 1\nc d 2\n") == "a-b:3 b-c:1 c-d:2");
  CHECK(sketch("a b 3\nb c 1\na b 2\n") == "b-c@1 a-b@2 a-b@3");
  CHECK(sketch("a b 3\nb c 1\na b 2\n", {.duplicates = "sum"}) == "a-b:5 b-c:1");
  CHECK(refusal_of("a b 0\na b 1\nb c 0\n") == Has("column 3"));
  std::string layers;
  for (int row = 0; row < 40; ++row)
    layers += fmt::format("n{} n{} {}\n", row % 20, row % 20 + 1, 1 + row / 20);
  CHECK(refusal_of(layers) == Has("column 3"));
  for (const char* sparse :
       {"a b 1\nb c 2\nc d 5\n", "a b 340\nb c 20\nc d 1500\n", "a b 3\nb c 0\n"}) {
    CHECK(refusal_of(sparse) == Has(R"(["source", "target", "time"])"));
  }
}

TEST_CASE("the direction is what the file says, or is asked for") {
  for (const std::string header :
       {"infector,infectee", "Sender,Receiver", "donor_id,recipient_id"}) {
    CHECK(sketch(header + "\nb,a\n") == "b>a");
    CHECK(sketch(header + "\nb,a\n", {.directed = false}) == "a-b");
  }
  CHECK(choices_of("infector,infectee,wave\nb,a,1\nb,a,2\n") == "b>a@1 b>a@2 | b>a");
  CHECK(sketch("infectee,infector\nb,a\n") == "a>b");
  for (const std::string comment :
       {"# directed, weighted", "% A weighted directed network", "# Directed: true"}) {
    CHECK(sketch(comment + "\nb a\n") == "b>a");
  }
  for (const std::string comment :
       {"# directed: false", "# not directed", "# films directed by Lee"}) {
    CHECK(sketch(comment + "\nb a\n") == "a-b");
  }
  CHECK(choices_of(",a,b,c\na,,1,\nb,,,2\nc,,,\n") == "a-b:1 b-c:2 | a>b:1 b>c:2");
}

TEST_CASE("contacts that are listed from both ends do not count twice unasked") {
  CHECK(choices_of("t,i,j\n1,a,b\n1,b,a\n") == "a-b@1 | a>b@1 b>a@1 | a-b@1 a-b@1");
  CHECK(sketch("t,i,j\n1,a,b\n1,a,b\n") == "a-b@1 a-b@1");
  CHECK(sketch("t,i,j\n1,a,b\n1,b,a\n2,a,b\n3,a,b\n") == "a-b@1 a-b@1 a-b@2 a-b@3");
  const std::string spells = "start,end,i,j,w\n1,4,a,b,3\n1,4,b,a,2\n1,9,a,b,1\n";
  CHECK(sketch(spells, {.duplicates = "sum"}) == "a-b:1@1..9 a-b:5@1..4");
  CHECK(refusal_of(spells, {.duplicates = "same"}) == Has("the weights 2 and 3"));
  std::string scans = "t,i,j\n";
  for (int scan = 0; scan < 9000; ++scan)
    scans += fmt::format("{0},1,{1}\n{0},{1},1\n", scan, 2 + scan % 7);
  CHECK(refusal_of(scans) == Has("both ends"));
}

TEST_CASE("a column that may order the links in time is not skipped unasked") {
  for (const std::string name : {"wave", "Year", "survey_round", "visit", "obs_time"}) {
    CHECK(choices_of("source,target," + name + "\na,b,2\nb,c,1\n") == "b-c@1 a-b@2 | a-b b-c");
  }
  CHECK(refusal_of("source,target,moved\na,b,45304\nb,c,45306\n") == Has("may say when"));
  CHECK(refusal_of("id1,id2,seconds\na,b,20\na,b,40\n") == Has("may say when"));
  CHECK(sketch("source,target,year\na,b,2020\nb,c,2020\n") == "a-b b-c");
  CHECK(choices_of("day,time,i,j\n1,9,a,b\n2,9,b,c\n") ==
        "a-b@118800 b-c@205200 | a-b@1 b-c@2 | a-b@9 b-c@9");
  CHECK(refusal_of("day,time,i,j\nMon,09:00,a,b\nTue,09:00,b,c\n") == Has("starts again"));
  CHECK(sketch("day,time,i,j\n31,9,a,b\n1,40,b,c\n") == "a-b@9 b-c@40");
  const std::string graph =
      "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 wave 3 ] ]";
  CHECK(choices_of(R"({"links": [{"source": 1, "target": 2, "spells": [[1, 3]]}]})") == "1-2");
  CHECK(choices_of(graph) == "1-2@3 | 1-2");
}

TEST_CASE("a file that is short of what it declares needs a key") {
  CHECK(choices_of("# Nodes: 2 Edges: 9\n1 2\n") == "1-2");
  CHECK(choices_of("3 3 5\n1 2\n2 3\n") == "1-2 2-3");
  CHECK(refusal_of("# Nodes: 4 Edges: 1\n10 20\n") == Has("network.node_list"));
}

TEST_CASE("a mark of a missing value is no node, and a node no comment") {
  for (const std::string mark : {"NA", "None", "#N/A", "unknown"}) {
    CHECK(choices_of("from,to\na,b\nc," + mark + "\n") == Has("a-b c | "));
  }
  CHECK(refusal_of("i,j,count\n-,-,-\n1,2,3\n") == Has(R"(the label "-")"));
  CHECK(sketch("source,target\na,#12\n#12,b\n# the end\n") == "#12-a #12-b");
  CHECK(sketch("source,target,colour\na,b,#f00\n#b,c,#0f0\n") == "a-b");
}

TEST_CASE("the role of a dictionary is that of its weight") {
  CHECK(sketch("a b {'n': 3, 'weight': 2}\n", {.columns = {"source", "target", "weight"}}) ==
        "a-b:2");
  CHECK(sketch("a b {'n': 3, 'weight': 2}\n", {.weight_column = "n"}) == "a-b:3");
}

TEST_CASE("weights that were not read, or are missing, are recorded") {
  const auto network = [](const std::string& bytes) { return parse_network(bytes, "f").network; };
  CHECK(network("id,from,to,floor,count,note\n1,a,b,2,5,x\n").unread_weights ==
        std::vector<std::string>{"count", "floor"});
  CHECK(network("from,to,weight,count\na,b,1,5\n").unread_weights.empty());
  CHECK(network("a b {'weight': 0.002}\nb c {}\n").first_missing_weight ==
        R"(the link from "b" to "c" at f:2)");
  CHECK(network("a b {}\n").first_missing_weight.empty());
}

TEST_CASE("keys for times are refused on a static file") {
  for (const ReadOptions& options : std::vector<ReadOptions>{{.lasting = false},
                                                             {.dates = "day-first"},
                                                             {.timezone = "UTC"},
                                                             {.duration_unit = "days"}}) {
    CHECK(refusal_of("a,b\n", options) == Has("these links have none"));
  }
}

TEST_CASE("a choice that leads back to its own doubt is not offered") {
  const std::string bytes = "1\nAn2n !Bo\n3 Cy\n\n#\n1 2// 3\n";
  CHECK(refusal_of(bytes) == Has("It begins"));
  CHECK(choices_of(bytes) == "");
}

TEST_CASE("a reading's options repeat it") {
  for (const char* bytes :
       {"Ward 3\nfrom;to;n\na;b;0,5\n", "# FromNodeId ToNodeId\n1 2\n", "4 4 2\n1 2\n2 3\n",
        "4\n1 2\n2 3\n", "a b {'colour': 1, 'weight': 2}\n", "3\n0 1 0\n1 0 1\n0 1 0\n",
        "a b c\na 0 1 0\nb 1 0 0\nc 1 0 0\n", ",0,1\n0,a,b\n1,b,c\n", "% bip\n1 1\n",
        "a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a,0,1,0\nb,1,0,1\nc,0,1,0\n", "# a\nb 0.5\n",
        "Source,Target,Type\na,b,Directed\nb,c,Undirected\n"}) {
    INFO(std::string(bytes));
    CHECK(sketch(bytes, parse_network(bytes, "f").reading.options) == sketch(bytes));
  }
}
