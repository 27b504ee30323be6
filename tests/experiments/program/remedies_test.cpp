// What a refusal of a network prints can be pasted on the command line.
#include <regex>

#include "scratch.hpp"

namespace transnn::test {

TEST_CASE("each setting that a refused network offers works after --set") {
  const Scratch scratch;
  const std::regex setting(R"((set|and) (network\.\w+) = (\[[^\]]*\]|"[^"]*"|\w+))");
  for (const std::string table :
       {"a b 0\nb c 1\n", "from,to\na,b\nNA,b\n", "person_id,place_id\n1,1\n2,1\n",
        ",fair,shop,school\nann,1,0,1\nbob,1,1,0\n", ",a,b\na,0,1\nb,0,0\n",
        "t,i,j\n1,a,b\n1,b,a\n", "from,to,wave\na,b,1\nb,c,2\n", "# Nodes: 2 Edges: 5\n1 2\n",
        "a,b,0.2\nb,a,0.6\n", "from,to\na,\nb,c\n", "1 Ann\n2 Bo\n#\n1 2\n",
        "a b 0\nb c 01/02/2024\n"}) {
    CAPTURE(table);
    scratch.write("net.csv", table);
    const Outcome refusal = scratch.shell("transnn inspect net.csv");
    CHECK(refusal.status == 2);
    std::vector<std::string> commands;
    for (std::sregex_iterator found(refusal.err.begin(), refusal.err.end(), setting), end;
         found != end; ++found) {
      if (found->str(1) == "set") commands.emplace_back("inspect net.csv");
      commands.back() += fmt::format(" --set '{} = {}'", found->str(2), found->str(3));
    }
    CHECK(!commands.empty());
    for (const std::string& command : commands) scratch.ok(command);
  }
}

TEST_CASE("inspect describes a file that no run could use yet, and says what one needs") {
  const Scratch scratch;
  scratch.write("net.csv", "from,to,time\na,b,20\nb,c,3600\n");
  const std::string text = scratch.ok("inspect net.csv").out;
  for (const char* key : {"network.window", "model.transmission", "model.recovery"}) {
    CHECK(says(text.substr(text.find("for a run")), key));
  }
  const Json needs = Json::parse(scratch.ok("inspect net.csv --json").out)["run_needs"];
  CHECK(says(needs.dump(), "network.window"));
}

}  // namespace transnn::test
