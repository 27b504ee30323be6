#include "reading.hpp"

using namespace transnn;
using namespace transnn::testing;

TEST_CASE("lists as people save them") {
  CHECK(sketch("source,target,weight\na,b,0.5\nb,c,0.25") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("a,b,0.5\nb,c,0.25\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("a\tb\t0.5\rb\tc\t0.25\r") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("  a  b 0.5\nb\tc  .25 # late\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("a b 0,5\nb c 0,25\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("a|b|0.5\nb|c|25%\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("SOURCE;Target;WEIGHT\r\na;b;0,5\r\nb;c;0,25\r\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("sep=;\na;b;0,5\nb;c;0,25\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("Ward 3, May;;\n;;\nFrom;To;Weight;;\n a ; b ; 0,5 ;;\n\n;;\nb;c;0,25;;\n") ==
        "a-b:0.5 b-c:0.25");
  CHECK(sketch("Contacts from May to June\nsource target weight\na b 0.5\nb c 0.25\n") ==
        "a-b:0.5 b-c:0.25");
  CHECK(sketch("Exported,2024-01-31\nweight,target,source\n0.5,b,a\n0.25,c,b\n") ==
        "a-b:0.5 b-c:0.25");
  CHECK(sketch("\"a\",\"b\",\"0,5\"\n\"b\",\"c\",\"0,25\"\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("a,\tb,\t0.5\nb,\tc,\t0.25\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch(",source,target,weight\n0,a,b,0.5\n1,b,c,0.25\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch(",0,1,2\n0,a,b,0.5\n1,b,c,0.25\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",\"a\",\"b\",0.5\n\"2\",\"b\",\"c\",0.25\n") ==
        "a-b:0.5 b-c:0.25");
  CHECK(sketch("\"from\" \"to\" \"weight\"\n\"1\" \"a\" \"b\" 0.5\n\"2\" \"b\" \"c\" 0.25\n") ==
        "a-b:0.5 b-c:0.25");
  CHECK(sketch("# source, target, weight\na,b,0.5\nb,c,0.25\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("a b {'weight': 0.5}\nb c {'colour': 'red', 'weight': 0.25}\n") ==
        "a-b:0.5 b-c:0.25");
  CHECK(sketch("Quelle;Ziel;Weight\na;b;0,5\nb;c;0,25\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("u,v,weight\na,b,0.5\nu,v,weight\nb,c,0.25\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("My data\na,b,0.5\nb,c,0.25\n") == "a-b:0.5 b-c:0.25");
  CHECK(sketch("New York,Los Angeles\nLos Angeles,Zoë\n") ==
        "Los Angeles-New York Los Angeles-Zoë");
  CHECK(sketch("Doe, J\tRoe, A\nRoe, A\tPoe, E\n") == "Doe, J-Roe, A Poe, E-Roe, A");
  CHECK(sketch("#a,#b\n#b,#c\n") == "#a-#b #b-#c");
  CHECK(sketch("1 2 {}\n2 3 {}\n") == "1-2 2-3");
}

TEST_CASE("a header is told from a link") {
  CHECK(sketch("from,to\nx;from;to;,z\n") == "x;from;to;-z");
  CHECK(sketch("a,b\nc,d\n") == "a-b c-d");
  CHECK(sketch("a,b\n") == "a-b");
  CHECK(sketch("i,j\nj,k\n") == "i-j j-k");
  CHECK(sketch("n1,n2\nn3,n4\n") == "n1-n2 n3-n4");
  CHECK(sketch("i,j\n1,2\n") == "1-2");
  CHECK(sketch("node_1,node_2\n0,1\n") == "0-1");
  CHECK(sketch("Character1,Character2\nAnn,Bob\n") == "Ann-Bob");
  CHECK(choices_of("actor,film\n1,2\n2,3\n") == Has("L1-R2 L2-R3 | 1-2 2-3"));
  CHECK(sketch("actor,film\nAnn,Up\nBob,Up\n") == "Ann-Up Bob-Up");
  CHECK(sketch("actor,film\nAnn,Up\n", {.header = true}) == "Ann-Up");
  CHECK(sketch("from,to\nto,be\n", {.header = false}) == "be-to from-to");
  CHECK(refusal_of("a,b\nb,c\nsource,target\nc,d\n") == Has("f:3: this looks like a header"));
}

TEST_CASE("the conventions of SNAP, KONECT, Network Repository and Gephi") {
  CHECK(sketch(
            "# Directed graph: x.txt\n# Nodes: 2 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t1\n") ==
        "1>2 2>1");
  CHECK(sketch("# Undirected graph\n1 2\n2 1\n") == "1-2");
  CHECK(sketch("% asym posweighted\n% 2 3 3\n1 2 4\n3 2 5\n") == "1>2:4 3>2:5");
  CHECK(sketch("% sym positive\n% 2 2 2\n2\t1 1 60\n1\t2 1 20\n") == "1-2@20 1-2@60");
  CHECK(sketch("% bip unweighted\n1 1\n2 1\n") == "L1-R1 L2-R1");
  CHECK(sketch("% asym dynamic\n1 2 +1 5\n1 2 -1 9\n") == "1>2@5..9");
  CHECK(sketch("3 3 2\n1 2\n2 3\n") == "1-2 2-3");
  CHECK(refusal_of("3 3 5\n1 2\n2 3\n") == Has("cut short"));
  CHECK(sketch("3 3 2\n1 2 0.5\n2 3 0.25\n") == "1-2:0.5 2-3:0.25");
  CHECK(sketch("3\n1 2\n2 3\n") == "1-2 2-3");
  CHECK(sketch("4 5\n1 2\n1 3\n1 4\n2 3\n2 4\n") == "1-2 1-3 1-4 2-3 2-4");
  CHECK(refusal_of("3 2\n1 2\n1 3\n") == Has("the numbers of nodes and links"));
  CHECK(sketch("3 2\n1 2\n1 3\n", {.header = true}) == "1-2 1-3");
  CHECK(sketch("Source,Target,Type,Id,Label,timeset,Weight\n\"A, \"\"x\"\"\",B,Directed,7,,,2\n") ==
        "A, \"x\">B:2");
  CHECK(sketch("Source,Target,Type\na,b,Directed\nb,c,Undirected\n") == "a>b b>c c>b");
  CHECK(sketch("source,target,type\na,b,friend\n") == "a-b");
  CHECK(notices_of("% asym\n1 2\n", {.directed = false}) == Has("overrules"));
}

TEST_CASE("contacts under the headers that people use") {
  for (const std::string header :
       {"time,source,target", "t,i,j", "timestamp,from,to", "time_step,user1_id,user2_id",
        "Time (s),ID1,ID2", "contact_time,NodeA,NodeB", "# timestamp,user_a,user_b",
        "DateTime,caller,callee", "TIME_STEP,USER1_ID,USER2_ID"}) {
    CAPTURE(header);
    CHECK(sketch(header + "\n40,1,2\n20,3,2\n") == "2-3@20 1-2@40");
  }
  CHECK(sketch("time_step,user1_id,user2_id,distance_m\n1,4,5,0.5\n") == "4-5@1");
  CHECK(sketch(",contact_time,day,id1,id2\n0,20,22,7,8\n") == "7-8@20");
  CHECK(sketch("class1,class2,id1,id2,t\n1,2,7,8,20\n") == "7-8@20");
  CHECK(sketch("source,target,distance\na,b,0.5\n") == "a-b");
  CHECK(sketch("source,target,travel_time\na,b,5\n") == "a-b");
  CHECK(sketch("source,target,count\na,b,5\n", {.weight_column = "Count"}) == "a-b:5");
  CHECK(sketch("source,target,time\na,b,1970-01-02T00:00:20Z\n") == "a-b@86420");
  CHECK(sketch("date,time,from,to\n1970-01-02,00:01,a,b\n") == "a-b@86460");
  CHECK(refusal_of("time,from,to\n01/02/2024,a,b\n") == Has("network.dates"));
  CHECK(refusal_of("time,from,to\n2024-01-31,a,b\n5,a,b\n") == Has("f:3: the time"));
}

TEST_CASE("columns under unknown names") {
  CHECK(sketch("Zeit;Von;Nach\n20;1;2\n40;2;3\n") == "1-2@20 2-3@40");
  CHECK(sketch("id,person,friend\n1,7,8\n2,8,9\n") == "7-8 8-9");
  CHECK(sketch("start,end,weight\n1,2,0.5\n") == "1-2:0.5");
}

TEST_CASE("columns with no header") {
  CHECK(choices_of("0,1,2,.5\n1,1,3,.5\n2,2,3,.5\n3,2,4,.5\n4,3,4,.5\n") == Has("1-2:0.5 1-3:0.5"));
  CHECK(sketch("0,0,0.5\n0,1,0.25\n1,1,0.5\n") == "0-0:0.5 0-1:0.25 1-1:0.5");
  CHECK(choices_of("20 1157 1232\n40 1191 1159\n") == Has("1157-1232@20 1159-1191@40"));
  CHECK(choices_of("20\t1\t2\tHead nurse\tMED\n40\t2\t3\tMED\tADM\n") == Has("1-2@20 2-3@40"));
  CHECK(sketch("20 1 2 5 6\n40 2 3 6 6\n") == "1-2@20 2-3@40");
  CHECK(choices_of("0 a b\n1 b c\n") == Has("a-b@0 b-c@1"));
  CHECK(choices_of("0,a,b,0.5\n1,b,c,0.25\n") == Has("a-b:0.5@0 b-c:0.25@1"));
  CHECK(sketch("1 2 1082040961\n3 4 1082155839\n") == "1-2@1082040961 3-4@1082155839");
  CHECK(sketch("1 2 0\n2 3 350\n1 2 700\n") == "1-2@0 2-3@350 1-2@700");
  CHECK(choices_of("7,1,-10,1407470400\n") == Has("1-7:-10@1407470400"));
  CHECK(sketch("1970-01-01 00:00:20 a b\n") == "a-b@20");
  CHECK(sketch("1 2 5\n2 3 1\n3 4 2\n1 4 1\n") == "1-2:5 1-4:1 2-3:1 3-4:2");
  CHECK(choices_of("0 1 3\n0 2 1\n0 3 2\n0 4 4\n") == Has("0-1:3 0-2:1 0-3:2 0-4:4"));
  CHECK(choices_of("1 2 4 3\n2 3 4 4\n") == Has("1-2 2-3"));
  CHECK(refusal_of("1 2 3 4\n2 3 4 4\n") == Has(R"(["source", "target", "time", "end"])"));
  CHECK(sketch("1 2 friend\n2 3 kin\n") == "1-2 2-3");
  CHECK(refusal_of("0 1 2\n0 1 3\n1 2 0\n2 3 1\n3 0 1\n") == Has("ambiguous"));
  CHECK(refusal_of("1 2 3\n2 3 1\n3 1 2\n1 3 2\n", {.directed = true}) == Has("several pairs"));
  CHECK(sketch("1 2 3 4\n", {.columns = {"time", "source", "-", "target"}}) == "2-4@1");
}

TEST_CASE("faulty lists are refused with their line") {
  CHECK(refusal_of("") == Has("empty"));
  CHECK(refusal_of(" \n\n") == Has("empty"));
  CHECK(refusal_of("# nothing\n") == Has("no nodes or links"));
  CHECK(refusal_of("source,target\n") == Has("no nodes or links"));
  CHECK(refusal_of("source,target\na,b\nc\n") == Has("f:3: this row has 1 cell"));
  CHECK(refusal_of("a b 0.5\nb c\n") == Has("f:2: this row has 2 cells"));
  CHECK(refusal_of("a\nb\n") == Has("f:1: this row has 1 cell"));
  CHECK(refusal_of("1 2\n2 3\n3 4 5\n") == Has("f:3: this row has 3 cells"));
  CHECK(refusal_of("source,target,weight\na,b,0,5\n") == Has("f:2: this row has 4 cells"));
  CHECK(refusal_of("a,b,0.5\nb,c,x\n") == Has("f:2: the weight is \"x\""));

  CHECK(refusal_of("a,b,nan\nb,c,0.5\n") == Has("f:1: the weight is nan"));
  CHECK(refusal_of("source,target,weight\na,b,nan\n") == Has("f:2: the weight is nan"));
  CHECK(refusal_of("from,to,w\na,b,inf\n") == Has("f:2: the weight is inf"));
  CHECK(refusal_of("a,b,0.2\nb,a,0.6\n") == Has("network.directed = true"));
  CHECK(sketch("a,b,2\na,b,3\n") == "a-b@2 a-b@3");
  CHECK(refusal_of("from,to,weight\na,b,\"1,234\"\n") == Has("thousands"));
  CHECK(refusal_of("from,to\na,b\n\"c,d\n") == Has("f:3: a quote"));
  CHECK(refusal_of("t,from,to\n#DIV/0!,a,b\n1,b,c\n") == Has("f:2: the time"));
  CHECK(refusal_of(",101,102\n40,101,103\n60,102,103\n80,101,102\n") == Has("f:1: the time"));
  CHECK(refusal_of("a,b\n", {.columns = {"sorce", "target"}}) == Has("did you mean \"source\""));
  CHECK(refusal_of("a,b\n", {.columns = {"source", "target", "weight"}}) ==
        Has("where 3 are expected"));
  CHECK(refusal_of("a,b\n", {.format = "grahpml"}) == Has("did you mean \"graphml\""));
  CHECK(refusal_of("from,to,n\na,b,1\n", {.weight_column = "size"}) == Has("\"to\", \"n\""));
  CHECK(refusal_of(std::string(8'000'000, 'a') + std::string(400'000, 'b')) == Has("limit"));
  CHECK(refusal_of("a,b\n" + std::string(300'000, ',')) == Has("limit"));
  CHECK(refusal_of("{\"nodes\": []}") == Has("JSON"));
  CHECK(refusal_of("<!DOCTYPE html>\n<html>") == Has("web page"));
  CHECK(refusal_of("404: Not Found") == Has("error message"));
  CHECK(sketch("not found\nfound lost\n") == "found-lost found-not");
  CHECK(refusal_of("digraph g {\na -> b\n}") == Has("cannot be read"));
}

TEST_CASE("likely mistakes get a notice") {
  CHECK(notices_of("from,to\n1,2\n01,3\n") == Has("\"1\" and \"01\""));
  CHECK(notices_of("from,to\nBob,a\nbob,a\n") == Has("letter case"));
  CHECK(notices_of("from,to\nZoë,a\nZoe\u0308,a\n") == Has("accents"));
  CHECK(notices_of("1,2\n2,3\n3,x4\n") == Has("whole number"));
  CHECK(notices_of("from,to,weight\na,b,1\n") == Has("for certain"));
}
