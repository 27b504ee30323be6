#include "reading.hpp"

using namespace transnn;
using namespace transnn::testing;

TEST_CASE("dense matrices") {
  CHECK(sketch("1,0,1,0,0,0\n2,1,0,0,0,0\n3,0,0,0,0,0\n4,0,0,0,0,0\n5,0,0,0,0,0\n") ==
        "1-2:1 3 4 5");
  CHECK(sketch(",a,b,c\na,0,0.5,0\nb,0.25,0,1\nc,0,0,0") == "a>b:0.5 b>a:0.25 b>c:1");
  CHECK(sketch("name;a;b;c\na;0;0,5;0\nb;0,25;0;1\nc;0;0;0\n") == "a>b:0.5 b>a:0.25 b>c:1");
  CHECK(sketch("a b c\na 0 0.5 0\nb 0.25 0 1\nc 0 0 0\n") == "a>b:0.5 b>a:0.25 b>c:1");
  CHECK(sketch("a,b,c\n0,0.5,0\n0.25,0,1\n0,0,0\n") == "a>b:0.5 b>a:0.25 b>c:1");
  CHECK(sketch("a,0,0.5,0\nb,0.25,0,1\nc,0,0,0\n") == "a>b:0.5 b>a:0.25 b>c:1");
  CHECK(sketch(",c,b,a\na,0,0.5,0\nb,1,0,0.25\nc,0,0,0\n") == "a>b:0.5 b>a:0.25 b>c:1");
  CHECK(sketch("Ward 3,,,\n,A,B,C\na,NA,0.5,\nb,0.25,-,1\nc,,,\n") == "a>b:0.5 b>a:0.25 b>c:1");
  CHECK(sketch(",V1,V2,V3\na,0,0.5,0\nb,0.25,0,1\nc,0,0,0\n") == "a>b:0.5 b>a:0.25 b>c:1");
  CHECK(sketch("0 0.5 0\n0.25 0 1\n0 0 0\n") == "0>1:0.5 1>0:0.25 1>2:1");
  CHECK(sketch("0 1 0\n1 0 0\n0 0 0\n") == "0-1:1 2");
  CHECK(sketch("0.7,0.5\n0.5,0.9\n") == "0-0:0.7 0-1:0.5 1-1:0.9");
  CHECK(sketch(",0.5,0\n0.5,,1\n0,1,\n") == "0-1:0.5 1-2:1");
  CHECK(sketch(",1,2\n1,0,3\n2,3,0\n") == "1-2:3");
  CHECK(sketch(",X7,X8,a.b\n7,0,1,0\n8,1,0,0\na-b,0,0,0\n") == "7-8:1 a-b");
  CHECK(sketch(",0,1,2\n0,0,1,0\n1,1,0,0\n2,0,0,0\n") == "0-1:1 2");
  CHECK(sketch(",a,b\na,0,0.5\nb,0,0\n", {.transpose = true}) == "b>a:0.5");
  CHECK(sketch(",a,b\na,0,1\nb,1,0\n", {.directed = true}) == "a>b:1 b>a:1");
  CHECK(sketch(",source,target\nsource,0,1\ntarget,1,0\n", {.format = "matrix"}) ==
        "source-target:1");
  CHECK(sketch("1 2 5\n2 3 1\n3 4 2\n") == "1-2:5 2-3:1 3-4:2");
  CHECK(sketch("1 2\n2 3\n", {.format = "matrix"}) == "0-0:1 0-1:2 1-1:3");
}

TEST_CASE("faulty matrices") {
  CHECK(refusal_of("row,1,2,3\n0,1,0,0\n1,0,1,0\n2,0,0,1\n") == Has(R"(f:2: the row "0")"));
  CHECK(refusal_of(",a,b,c\na,0,1,0\nb,1,0,0\n") == Has("3 columns but 2 rows"));
  CHECK(refusal_of(",a,b\na,0,1\nx,1,0\n") == Has("f:3: the row \"x\""));
  CHECK(refusal_of(",a,b,c\na,0,1,0\nb,1,0\nc,0,0,0\n") == Has("f:3: this row has 3 cells"));
  CHECK(choices_of(",a,b,c\na,0,NA,0\nb,1,0,0\nc,0,0,0\n") == Has("b>a:1 c"));
  CHECK(refusal_of("x,0.5,0\n0.5,0,1\n0,1,0\n") == Has("f:1: the entry"));
  CHECK(refusal_of("0 1 0 0 1 0\n1 0 0 1 0 0\n") == Has("looks like a matrix"));
  CHECK(refusal_of("0 0.5 0.1\n0.5 0 0.2\n0.1 0.2 0\n0.3 0.1 0.4\n") == Has("looks like a matrix"));
  CHECK(refusal_of("0 0.5 0.1\n0.5 0 0.2\n") == Has("looks like a matrix"));
  CHECK(refusal_of("0 1 0 1\n1 0 1 0\n0 1 0 0\n") == Has("looks like a matrix"));
}

TEST_CASE("Matrix Market") {
  const std::string banner = "%%MatrixMarket matrix ";
  CHECK(sketch(banner + "coordinate pattern symmetric\n% note\n\n3 3 1\n2 1\n") == "1-2 3");
  CHECK(sketch("%MatrixMarket matrix coordinate pattern symmetric \n2 2 1\n2 1\n") == "1-2");
  CHECK(sketch(banner + "coordinate real general\n2 2 2\n1 2 -.5\n2 1 0\n") == "1>2:-0.5");
  CHECK(sketch(banner + "coordinate integer general\n2 2 2\n1 2 3\n2 1 3\n") == "1-2:3");
  CHECK(sketch(banner + "coordinate real skew-symmetric\n2 2 1\n2 1 3\n") == "1>2:-3 2>1:3");
  CHECK(sketch(banner + "array real general\n2 2\n0\n0.5\n0\n0\n") == "2>1:0.5");
  CHECK(sketch(banner + "array real symmetric\n2 2\n0\n0.5\n1\n") == "1-2:0.5 2-2:1");
  CHECK(sketch(banner + "coordinate pattern symmetric\n2 2 1\n2 1\n", {.directed = true}) ==
        "1>2 2>1");
  CHECK(refusal_of(banner + "coordinate complex general\n") == Has("\"complex\""));
  const std::string pattern = banner + "coordinate pattern general\n";
  CHECK(refusal_of(pattern + "3 3 2\n1 2\n") == Has("declares 2 values"));
  CHECK(refusal_of(pattern + "3 3 1\n1 2\n2 3\n") == Has("f:4:"));
  CHECK(refusal_of(pattern + "3 3 1\n0 2\n") == Has("f:3: the index"));
  CHECK(refusal_of(pattern + "3 4 1\n1 2\n") == Has("square"));
  CHECK(refusal_of(pattern + "9000000000 9000000000 1\n1 2\n") == Has("declares 9000000000 nodes"));
  CHECK(refusal_of(pattern + "3 3 9000000000\n1 2\n") == Has("but has 1"));
}
