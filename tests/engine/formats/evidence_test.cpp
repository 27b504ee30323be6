// A table is read only on evidence, and is refused where two readings are as good.
#include <fmt/format.h>

#include "reading.hpp"

using namespace transnn;
using namespace transnn::testing;

TEST_CASE("a column that numbers the records is no time and no node") {
  CHECK(sketch("record,owner,visitor\n101,a,b\n102,b,c\n") == "a-b b-c");
  CHECK(sketch("no,giver,taker\n1,11,12\n2,12,13\n3,13,14\n") == "11-12 12-13 13-14");
  CHECK(sketch("1,A,B,1970-01-03\n2,B,C,1970-01-02\n") == "B-C@86400 A-B@172800");
  CHECK(sketch("1,1970-01-03,A,B\n2,1970-01-02,B,C\n") == "B-C@86400 A-B@172800");
  CHECK(refusal_of("5,1970-01-03,7,1\n7,1970-01-02,9,1\n") ==
        Has(R"(["source", "time", "target"])"));
  CHECK(refusal_of("0,0,3\n1,0,1\n2,0,4\n3,1,4\n4,2,4\n5,3,4\n") ==
        Has(R"(["-", "source", "target"])"));
  CHECK(sketch("9f,a,b\n7c,b,c\n0e,c,d\n1a,d,a\n") == "a-b a-d b-c c-d");
  CHECK(sketch("pair,x,y\n1,a,b\n2,b,c\n3,c,d\n") == "a-b b-c c-d");
  CHECK(refusal_of("1,a,b\n2,b,c\n3,c,d\n4,a,d\n") ==
        Has(R"(columns = ["-", "source", "target"])"));
}

TEST_CASE("the ends need not come first") {
  CHECK(sketch("begin,finish,who,whom\n0.5,1.5,11,12\n2,3,12,13\n") == "11-12@0.5..1.5 12-13@2..3");
  CHECK(choices_of("stop_time,who,whom\n5,11,12\n7,12,13\n9,13,11\n") ==
        Has("11-12@5 12-13@7 11-13@9"));
  CHECK(sketch("id,age,contact_id,contact_age\n1,30,2,31\n2,31,3,5\n") == "1-2 2-3");
  for (const std::string header : {"layerID nodeID nodeID weight", "# layer node node weight"}) {
    CHECK(sketch(header + "\n1 1 2 3\n1 2 3 4\n2 1 3 5\n") == "1-2:3 1-3:5 2-3:4");
  }
  CHECK(sketch("# node node hours\n1 2 3.5\n2 3 4\n") == "1-2 2-3");
  CHECK(sketch("e 1 2\ne 2 3\ne 3 4\n") == "1-2 2-3 3-4");
  CHECK(sketch("person,partner,from,to\na,b,0,5\nb,c,3,9\n") == "a-b@0..5 b-c@3..9");
  CHECK(refusal_of("source,target\na,a\nb,b\n") == Has("every link is a self-loop"));
}

TEST_CASE("a rising first column, or a first row that stands apart, is doubted") {
  CHECK(refusal_of("1,7,5\n4,3,1\n5,1,5\n8,1,5\n11,7,4\n12,7,5\n12,1,5\n13,3,1\n14,4,3\n") ==
        Has(R"(["time", "source", "target"])"));
  std::string star;
  for (char leaf = 'b'; leaf < 'n'; ++leaf) star += std::string("a,") + leaf + '\n';
  CHECK(refusal_of("Hof,Kunde\n" + star) == Has("may be a header"));
  CHECK(sketch("Hof,Kunde\n" + star + "Hof,a\n") == Has("Hof-Kunde"));
}

TEST_CASE("a column that describes a node is no end") {
  const std::string aged = "1,34,2,40\n2,40,3,34\n3,34,4,8\n";
  CHECK(sketch("part_id,part_age,cont_id,cnt_age\n" + aged) == "1-2 2-3 3-4");
  CHECK(sketch("id,age,partner,partner_age\n" + aged) == "1-2 2-3 3-4");
  CHECK(sketch("kid,grade,playmate\n1,2,3\n1,2,4\n2,1,3\n3,2,4\n3,2,5\n") == "1-3 1-4 2-3 3-4 3-5");
  CHECK(sketch("kid,mum,brood\n2,1,1\n3,1,2\n4,2,1\n") == "1-2 1-3 2-4");
  std::string tagged;
  for (int row = 0; row < 12; ++row) {
    tagged += fmt::format("{},ward,{},{}\n", 900 + 20 * row, 10 + row % 5, 10 + (row + 2) % 5);
  }
  CHECK(sketch(tagged) == Has("10-12@900 11-13@920"));
  const std::string wards = "patient,ward,roommate\na,N,b\na,N,c\nb,S,c\nc,N,d\nd,S,a\nd,S,b\n";
  CHECK(sketch(wards) == "a-b a-c a-d b-c b-d c-d");
  CHECK(sketch(wards, {.format = "sif", .header = true}) == "a-b a-c a-d b-c b-d c-d");
}

TEST_CASE("a table of nodes is no network") {
  std::string pupils;
  for (int pupil = 0; pupil < 8; ++pupil) {
    pupils += fmt::format("{} {} {}\n", 1400 + pupil, pupil < 4 ? "1A" : "1B", "MF"[pupil % 2]);
  }
  for (const std::string& table : std::vector<std::string>{
           "Id,Label\n0,Ann\n1,Bo\n2,Cy\n", "id,name,age\n1,Ann,34\n2,Bo,2\n3,Cy,8\n",
           "node,value\na,0.1\nb,0.2\nc,0.3\n", "id class sex\n" + pupils, pupils,
           "1 Ann\n2 Bo\n3 Cy\n#\n1 2\n2 3\n"}) {
    CAPTURE(table);
    CHECK(refusal_of(table) == Has("network.node_list"));
  }
  CHECK(sketch("Id,Label\n0,a\n1,b\n2,c\n", {.columns = {"source", "target"}}) == "0-a 1-b 2-c");
  CHECK(sketch("person,group\na,X\nb,X\nb,Y\n") == "X-a X-b Y-b");
  CHECK(sketch("1 2\n2 3\n# later\n1 2\n") == "1-2 2-3");
  CHECK(sketch("1 5\n2 6\n# the end\n") == "1-5 2-6");
}

TEST_CASE("two columns may name a node") {
  const std::string rows = "A,1,A,2\nA,2,B,1\nB,1,B,2\n";
  const char* const chain = "A:1-A:2 A:2-B:1 B:1-B:2";
  CHECK(sketch("hh1,member1,hh2,member2\n" + rows) == chain);
  CHECK(sketch(rows, {.columns = {"source", "source", "target", "target"}}) == chain);
  for (const std::string header :
       {"", "herd,cow,herd2,cow2\n", "village_i,id_i,village_j,id_j\n"}) {
    CHECK(refusal_of(header + rows) == Has(R"(["source", "source", "target", "target"])"));
  }
  for (const std::string header :
       {"hhid,pid,alter_hhid,alter_pid\n", "household,member,contact_household,contact_member\n"}) {
    CHECK(sketch(header + rows) == chain);
  }
  CHECK(refusal_of("1 1 1 2\n1 2 1 3\n2 1 2 2\n3 1 3 2\n3 2 2 1\n") ==
        Has(R"(["source", "source", "target", "target"])"));
  std::string classes;  // Here the last two columns describe the pupils before them.
  for (int row = 0; row < 40; ++row) {
    const int pupil = row % 4;
    const int other = (pupil + 1 + row / 4 % 3) % 4;
    for (const int cell : {1000 + 20 * row, pupil, other, pupil % 3, other % 3})
      classes += std::to_string(cell) + ' ';
    classes += '\n';
  }
  CHECK(sketch(classes) == Has("0-1@1000"));
  CHECK(sketch("class1,class2,id1,id2\nA,A,1,2\nA,B,2,3\n") == "1-2 2-3");
}

TEST_CASE("a matrix is told from a list") {
  const char* const path = "1-2:1 2-3:1";
  CHECK(sketch(",V1,V2,V3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n") == path);
  CHECK(sketch("V1 V2 V3\n1 0 1 0\n2 1 0 1\n3 0 1 0\n") == path);
  CHECK(sketch("1,2,3\n0,1,0\n1,0,1\n0,1,0\n") == path);
  CHECK(sketch("0,1,2\n0.0,1.0,0.0\n1.0,0.0,1.0\n0.0,1.0,0.0\n") == "0-1:1 1-2:1");
  CHECK(sketch("3\n0 1 0\n1 0 1\n0 1 0\n") == "0-1:1 1-2:1");
  CHECK(sketch("3\n1 2 0.5\n2 3 0.5\n1 3 0.5\n") == "1-2:0.5 1-3:0.5 2-3:0.5");
  CHECK(sketch(",V1,V2,V3\n1,1,2,0.5\n2,2,3,0.5\n3,1,3,0.5\n") == "1-2:0.5 1-3:0.5 2-3:0.5");
  CHECK(refusal_of("id,V1,V2,V3,note\n1,0,1,0,x\n2,1,0,1,y\n3,0,1,0,z\n") == Has("ambiguous"));
  CHECK(sketch("0,.5,.2,.1\n.5,0,0,0\n.2,0,0,0\n.1,0,0,0\n") == "0-1:0.5 0-2:0.2 0-3:0.1");
  CHECK(notices_of(",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2\n") == Has(R"(labelled "Total")"));
  CHECK(sketch(",a,b\na,F,T\nb,T,F\n") == "a-b:1");
  CHECK(refusal_of(",a,b\na,,x\nb,x,\n") == Has("f:2: the entry is \"x\""));
  CHECK(sketch("src,dst,w,t\n1,2,1,1\n2,3,1,2\n3,4,1,3\n1,4,1,4\n") == Has("1-2:1@1"));
  CHECK(refusal_of("0 3\n2 0\n") == Has(R"(network.format = "matrix")"));
  CHECK(sketch("0 3\n2 0\n", {.format = "matrix"}) == "0>1:3 1>0:2");
  CHECK(sketch("0 3\n2 0\n", {.columns = {"source", "target"}}) == "0-2 0-3");
}

TEST_CASE("a size line and a mark in a number are not guessed") {
  const std::string sized = "6 4\n1 2\n2 3\n3 4\n1 4\n";
  CHECK(refusal_of(sized) == Has("network.header = true"));
  CHECK(sketch(sized, {.header = true}) == "1-2 1-4 2-3 3-4 5 6");
  CHECK(sketch(sized, {.header = false}) == "1-2 1-4 2-3 3-4 4-6");
  CHECK(refusal_of("a;b;1,234\n") == Has("network.decimal"));
  CHECK(sketch("a;b;1,234\n", {.decimal = "comma"}) == "a-b:1.234");
  CHECK(sketch("from;to;w\na;b;1,234\n", {.decimal = "point"}) == "a-b:1234");
  CHECK(sketch("a;b;1,234\nb;c;0,5\n") == "a-b:1.234 b-c:0.5");
}

TEST_CASE("a reading gives its evidence") {
  const Candidate chosen = parse_network("a b 0.5\n", "f").reading.candidates.at(0);
  CHECK(chosen.support == "likely");
  CHECK(chosen.evidence.at(1) == "column 3 holds probabilities");
  CHECK(parse_network("from,to\na,b\n", "f").reading.candidates.at(0).support == "stated");
}

TEST_CASE("a tie of 0, FALSE, NA or nothing is no link") {
  CHECK(sketch("source,target,weight\na,b,1\na,c,0\nb,c,NA\nc,d,\n") == "a-b:1 c d");
  CHECK(sketch("tie,ego,alter\n1,a,b\n0,a,c\n") == "a-b c");
  CHECK(sketch("from,to,linked\na,b,TRUE\na,c,FALSE\n") == "a-b c");
  CHECK(sketch("Var1,Var2,Freq\na,a,0\nb,a,2\nc,a,0\n") == "a-b c");
  CHECK(refusal_of("i,j,y\n1,2,1\n1,3,0\n2,3,0\n") == Has(R"(["source", "target", "tie"])"));
  CHECK(sketch("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 0 ] ]") ==
        "1 2");
  CHECK(sketch("from,to\n1,2\n2,999\n", {.sentinels = {{"999"}}}) == "1-2");
  CHECK(sketch("from,to\n1,2\n3,-1\n", {.sentinels = std::vector<std::string>()}) == "-1-3 1-2");
  CHECK(sketch("from,to\na,b\nc,\n", {.sentinels = {{""}}}) == "a-b c");
}

TEST_CASE("adjacency lists") {
  CHECK(sketch("#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1\n1\n") == "0-1");
  CHECK(sketch("0 1 2\n1 3\n2 3\n3\n") == "0-1 0-2 1-3 2-3");
  CHECK(sketch("1: 2 3\n2: 3\n3:\n") == "1-2 1-3 2-3");
  CHECK(sketch("a,b,c,\nb,c,,\nc,d,e,f\n") == "a-b a-c b-c c-d c-e c-f");
  CHECK(choices_of("node,neighbors\na,\"b,c\"\nb,\"a,c\"\nc,a\n") == Has("a-b a-c b-c"));
  const std::string traced = "case,contacts\np,\"a, b, c\"\nq,b\n";
  CHECK(choices_of(traced) == Has("a-p b-p b-q c-p"));
  CHECK(sketch(traced, {.format = "adjacency-list", .header = true}) == "a-p b-p b-q c-p");
  CHECK(refusal_of("(1, 2)\n(2, 3)\n") == Has("half a pair of brackets"));
  CHECK(sketch("(1, 2)\n", {.separator = "comma"}) == "(1-2)");
  CHECK(sketch("a 2\nb {'weight': 2}\nc {}\nb 0\n") == "a-b:2 a-c:1");
  CHECK(refusal_of("1 2 3\n2 3\n3 4\n") == Has(R"(network.format = "adjacency-list")"));
  CHECK(sketch("a b c\nb d\n", {.format = "adjacency-list"}) == "a-b a-c b-d");
}

TEST_CASE("nomination tables") {
  const ReadOptions directed{.directed = true};
  for (const std::string header :
       {"ego,alter_a,alter_b", "ego,alter,alter2", "name,Friend 1,Friend 2",
        "respondent,first_choice,second_choice", "pupil,best_friend,second_friend"}) {
    CHECK(sketch(header + "\na,b,c\nb,a,\nd,NA,NA\n", directed) == "a>b a>c b>a d");
  }
  CHECK(notices_of("ego,alter1,alter2\n1,2,999\n2,3,999\n") == Has(R"(sentinels = ["999"])"));
  CHECK(choices_of("id,n1,n2,n3\n1,2,3,4\n2,1,3,4\n3,1,2,4\n4,1,2,3\n5,1,2,3\n") == Has("3-4 3-5"));
}

TEST_CASE("SIF, LGL and NCOL") {
  CHECK(sketch("a pp b c\nb pd d\ne\n") == "a-b a-c b-d e");
  CHECK(sketch("a -> b\nb -> c\n") == "a>b b>c");
  CHECK(sketch("a knows b\nb likes c\nc hates a\n") == "a-b a-c b-c");
  CHECK(sketch("# a\nb 0.5\nc 0.2\n# b\nc 0.1\n") == "a-b:0.5 a-c:0.2 b-c:0.1");
  CHECK(sketch("# 1\n2\n# 2\n3\n# 4\n") == "1-2 2-3 4");
  CHECK(refusal_of("a b 0.5\nb c\n") == Has(R"(network.format = "ncol")"));
  CHECK(parse_network("a b 0.5\nb c\n", "ward.ncol").network.links[1].weight == 1);
}

TEST_CASE("declared nodes count") {
  CHECK(sketch("% bip unweighted\n% 2 3 2\n1 1\n2 2\n") == "L1-R1 L2-R2 L3");
  CHECK(sketch("# Nodes: 4 Edges: 2\n0 1\n1 2\n") == "0-1 1-2 3");
  for (const std::string comment : {"# 4 nodes, 2 edges", "# Nodes 4 Edges 2", "% 4 vertices"}) {
    CHECK(sketch(comment + "\n1 2\n2 3\n") == "1-2 2-3 4");
  }
  CHECK(sketch("# 4 nodes were removed\n1 2\n2 3\n") == "1-2 2-3");
  CHECK(sketch("4 4 2\n1 2\n2 3\n") == "1-2 2-3 4");
}

TEST_CASE("a list of nodes") {
  const auto with = [](const std::string& links, const std::string& nodes) {
    const ScratchFile list(nodes);
    return sketch("source,target\n" + links, {.node_list = list.path});
  };
  for (const char* nodes :
       {"a\nb\nc\n", "c\na\nb", "node\nc\nb\na\n", "a,b,c\n", "age;name\n7;a\n8;c\n9;b\n",
        "pupil,age\na,7\nb,8\nc,9\n", "\"\",\"x\"\n1,a\n2,b\n3,c\n", "a 7\nb 8\nc 9\n",
        "Ward 3,\nId,Label\na,Ann\nb,Bo\nc,Cy\n", "a\nc\nc\n"}) {
    CAPTURE(nodes);
    CHECK(with("a,b\n", nodes) == "a-b c");
  }
  CHECK(with("1,2\n", "pupil\n1\n2\n3\n") == "1-2 3");
  CHECK(with("Rome,Oslo\n", "Oslo\nNew York\nRome\n") == "Oslo-Rome New York");
  CHECK_THROWS_WITH(with("Rome,Oslo\n", "Städte\nOslo\nRome\n"), Has("may be a header"));
  CHECK(with("A:1,A:2\n", "house,member\nA,1\nA,2\nB,1\n") == "A:1-A:2 B:1");
  CHECK_THROWS_WITH(with("a,b\n", "x1\nx2\n"), Has("no column has any of the nodes"));
  const ScratchFile list("a\nc\n");
  CHECK(notices_of("from,to\na,b\n", {.node_list = list.path}) == Has("it lacks 1 node"));
}

TEST_CASE("what other programs do to a table changes no link unnoticed") {
  CHECK(sketch("from,to\n99999,1e+05\n100000,7\n") == "7-100000 99999-100000");
  CHECK(sketch("| from | to |\n|:---|---|\n| a | b |\n| b | c |\n") == "a-b b-c");
  CHECK(sketch("from  to\n----  ----\na     b\n") == "a-b");
  CHECK(refusal_of("walker,met,length\n,,s\n1,2,60\n2,3,30\n") == Has("f:2: "));
  CHECK(notices_of("1 -> 2,3\n2 -> 3\n") == Has(R"("2,3" is read as one node)"));
  CHECK(
      sketch(
          "%%MatrixMarket\u00a0matrix\u00a0coordinate\u00a0pattern\u00a0symmetric\n2 2 1\n2 1\n") ==
      "1-2");
}
