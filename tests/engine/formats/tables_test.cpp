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
        "Rates;;\r\nRecovery;NODE;\r\n0,5;7;\r\n1;=x;\r\n0;Zo\xEB;\r\n",
        ",id,rate\n0,7,0.5\n1,=x,1\n2,Zoë,0\n", "Knoten,Wert\n7,0.5\n=x,1\nZoë,0\n"}) {
    CAPTURE(bytes);
    CHECK(TableFile(bytes).values() == std::vector<double>{0.5, 1, 0});
  }
  CHECK(TableFile("7,0.5").values(0.25) == std::vector<double>{0.5, 0.25, 0.25});
  for (const auto& fault : {std::pair{"7,0.5", "no row for 2 nodes"},
                            {"7,0.5\nZoe,1", ":2: the network has no node"},
                            {"Zoe\xCC\x88,1", "accents and how they are stored"},
                            {"\"a\nb\",1", "no node \"a\\nb\""},
                            {"7,1.2", "between 0 and 1"},
                            {"7,nan", "between 0 and 1"},
                            {"7,0.5\n7,1", "remove one"},
                            {"node,value\n7,0,5", "3 cells"},
                            {"node,a,b\n7,1,1", "call it \"value\""},
                            {"", "empty"}}) {
    CHECK_THROWS_WITH_AS(TableFile(fault.first).values(), doctest::Contains(fault.second),
                         InputError);
  }
}

TEST_CASE("schedules") {
  for (const char* bytes : {"step,node\n0,7\n1,Zoë\n", "1\tZoë\n0\t7", "Node;Step\n7;0\nZoë;1\n",
                            "step,node,vaccinate,p,s\n0,7,1,1,inf\n0,'=x,0,0,0\n1,Zoë,TRUE,,\n"}) {
    CAPTURE(bytes);
    CHECK(TableFile(bytes).plan() == std::vector<std::uint8_t>{1, 0, 0, 0, 0, 1});
  }
  CHECK(TableFile("step,node\n").plan() == std::vector<std::uint8_t>(6));
  for (const auto& fault : {std::pair{"2,7", "below model.steps"},
                            {"-1,7", "whole number"},
                            {"0,7,0.5", "0 or 1"},
                            {"0,7,1\n0,7,0", "both"}}) {
    CHECK_THROWS_WITH_AS(TableFile(fault.first).plan(), doctest::Contains(fault.second),
                         InputError);
  }
}

TEST_CASE("bounds") {
  for (const char* bytes : {"step,node,value\n1,7,0.5\n0,7,\n9,7,1\n", "1;7;0,5",
                            "step,node,infected,probability,lower,upper,transnn,linear,exact\n1,7,"
                            "3,0.3,0.2,0.4,0.5,0.6,\n"}) {
    CAPTURE(bytes);
    const Table<double> bound = TableFile(bytes).bound();
    CHECK(bound(1, 0) == 0.5);
    CHECK(std::isnan(bound(0, 0)));
  }
  CHECK_THROWS_WITH_AS(TableFile("1,7,-1").bound(), doctest::Contains("0 or more"), InputError);
  CHECK_THROWS_WITH_AS(TableFile("step,node,value").bound(), doctest::Contains("no bound"),
                       InputError);
}
