#include <cmath>

#include "reading.hpp"
#include "transnn/error.hpp"
#include "transnn/table_files.hpp"

using namespace transnn;

namespace {

struct TableFile : testing::ScratchFile {
  using ScratchFile::ScratchFile;
  std::vector<std::string> labels{"7", "=x", "Zoë"};

  std::vector<double> values(std::optional<double> missing = {}) const {
    return read_node_values(path, labels, missing);
  }
  std::vector<std::uint8_t> plan() const { return read_schedule(path, labels, 2).values; }
  Table<double> bound() const { return read_bound(path, labels, 1); }
};

}  // namespace

TEST_CASE("node values") {
  for (const char* bytes :
       {"node,value\n7,0.5\n'=x,1\nZoë,0\n", "Zoë 0\n7 0.5\n=x 1",
        "Rates;;\r\nRecovery;NODE;\r\n0,5;7;\r\n1;=x;\r\n0;Zoë;\r\n",
        ",id,rate\n0,7,0.5\n1,=x,1\n2,Zoë,0\n", "Knoten,Wert\n7,0.5\n=x,1\nZoë,0\n"}) {
    CAPTURE(bytes);
    CHECK(TableFile(bytes).values() == std::vector<double>{0.5, 1, 0});
  }
  const TableFile legacy("Zo\xEB,1");
  CHECK(read_node_values(legacy.path, legacy.labels, 0, nullptr, "windows-1252")[2] == 1);
  CHECK(TableFile("7,0.5").values(0.25) == std::vector<double>{0.5, 0.25, 0.25});
  for (const auto& fault : {std::pair{"7,0.5", "no row for 2 nodes"},
                            {"7,0.5\nZoe,1", ":2: the network has no node"},
                            {"Zoe\xCC\x88,1", "accents and how they are stored"},
                            {"\"a\nb\",1", "no node \"a\\nb\""},
                            {"7,1.2", "between 0 and 1"},
                            {"7,nan", "between 0 and 1"},
                            {"7,0.5\n7,1", "remove one"},
                            {"node,value\n7,0,5", "3 cells"},
                            {"node,a,b\n7,1,1", "keep only node,value"},
                            {"node,value,day\n7,1,1", "the column \"day\" is unknown"},
                            {"7,1\nZo\xEB,1", ":2: this line is not text in UTF-8"},
                            {"", "empty"}}) {
    CHECK_THROWS_WITH_AS(TableFile(fault.first).values(), doctest::Contains(fault.second),
                         InputError);
  }
}

TEST_CASE("schedules") {
  for (const char* bytes : {"step,node\n0,7\n1,Zoë\n", "1\tZoë\n0\t7", "Node;Step\n7;0\nZoë;1\n",
                            "day,node\n0,7\n1,Zoë\n",
                            "step,node,vaccinate,p,s\n0,7,1,1,inf\n0,'=x,0,0,0\n1,Zoë,TRUE,,\n"}) {
    CAPTURE(bytes);
    CHECK(TableFile(bytes).plan() == std::vector<std::uint8_t>{1, 0, 0, 0, 0, 1});
  }
  CHECK(TableFile("step,node\n").plan() == std::vector<std::uint8_t>(6));
  for (const auto& fault :
       {std::pair{"2,7", "below model.steps"},
        {"-1,7", "whole number"},
        {"monday,Zoe", "no row has a node"},
        {"Tag,Wer,Dosis\n0,7,0", "the column \"Dosis\" is unknown"},
        {"0,7,0.5", "0 or 1"},
        {"step,node,dose\n0,7,0", "the column \"dose\" is unknown"},
        {"day,node,skip\n0,7,1", "the column \"skip\" is unknown"},
        {"step,node,p\n0,7,0", "the column \"p\" is unknown"},
        {"step,node,vaccinate,until\n0,7,1,5", "the column \"until\" is unknown"},
        {"0,7,1\n0,7,0", "both"}}) {
    CHECK_THROWS_WITH_AS(TableFile(fault.first).plan(), doctest::Contains(fault.second),
                         InputError);
  }
}

TEST_CASE("bounds") {
  for (const char* bytes :
       {"step,node,value\n1,7,0.5\n0,7,\n9,7,1\n", "1;7;0,5", "step,node,pair\n1,7,0.5",
        "step,node,infected,probability,lower,upper,transnn,linear,exact\n1,7,"
        "3,0.3,0.2,0.4,0.5,0.6,\n"}) {
    CAPTURE(bytes);
    const Table<double> bound = TableFile(bytes).bound();
    CHECK(bound(1, 0) == 0.5);
    CHECK(std::isnan(bound(0, 0)));
  }
  CHECK_THROWS_WITH_AS(TableFile("step,node,value,scale\n1,7,5,0.1").bound(),
                       doctest::Contains("\"scale\" is unknown"), InputError);
  CHECK_THROWS_WITH_AS(TableFile("1,7,-1").bound(), doctest::Contains("0 or more"), InputError);
  CHECK_THROWS_WITH_AS(TableFile("step,node,value").bound(), doctest::Contains("no bound"),
                       InputError);
}

TEST_CASE("a list of nodes must match the links' labels") {
  const auto with = [](const std::string& nodes, ReadOptions options = {},
                       decltype(&testing::sketch) read = testing::sketch) {
    const testing::ScratchFile list(nodes);
    options.node_list = list.path;
    return read("source,target\n7,Ann\nbo,cy\n", options);
  };
  const auto refusal = [&](const std::string& nodes) {
    return with(nodes, {}, testing::refusal_of);
  };
  CHECK(with("node\n7\nAnn\nbo\ndi\n") == "7-Ann bo-cy di");
  CHECK(with("node\n7\nAnn\nbo\nZo\xEB\n", {.encoding = "latin1"}) == "7-Ann bo-cy Zoë");
  CHECK(refusal("node\n7\nx\ny\nz\n") == testing::Has("it lacks 3 nodes of the network's 4"));
  CHECK(with("node\n7\nx\n", {.incomplete = true}) == "7-Ann bo-cy x");
  CHECK(refusal("node\n007\nAnn\nbo\ncy\n") ==
        testing::Has(R"(has "007" where the links have "7")"));
  CHECK(refusal("node\n7\nAnn\nbo\ncy\nTotal\n") == testing::Has("a total"));
  CHECK(refusal("node\n7\nANN\nbo\ncy\n") == testing::Has("network.incomplete = true"));
}
