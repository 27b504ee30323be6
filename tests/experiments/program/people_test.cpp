// People who differ, and layers, as a user meets them.
#include <cmath>

#include "scratch.hpp"

namespace transnn::test {
namespace {

// The nurse n infects the patients p and q, and meets p in both layers.
void write_layered_ward(const Scratch& scratch) {
  scratch.write("day.csv", "source,target\nn,p\nn,q\n");
  scratch.write("night.csv", "source,target\nn,p\n");
  scratch.write("people.csv", "id,role,risk\nn,NUR,1\np,PAT,0.5\nq,PAT,2\nz,,1\n");
  scratch.write("ward.toml", R"(
[network]
layers = { day = "day.csv", night = "night.csv" }
node_list = "people.csv"
[model]
steps = 1
recovery = { by = "role", values = { NUR = 0.25 }, default = 0.5 }
transmission = { by = "layer", values = { day = 0.1, night = 0.2 } }
susceptibility = { by = "risk" }
mixing = { by = "role", values = { NUR = { PAT = 3 } } }
[initial]
count = 1
among = { role = "NUR" }
[sampling]
trajectories = 4096
)");
}

double exact_at_last_step(const Scratch& scratch, const fs::path& folder, const std::string& node) {
  double exact = std::nan("");
  for (const Row& row : scratch.rows(folder / "nodes.csv")) {
    if (row.at("node") == node) exact = number(row, "exact");
  }
  return exact;
}

}  // namespace

TEST_CASE("attributes, layers and factors give each link its probability") {
  const Scratch scratch;
  write_layered_ward(scratch);
  scratch.ok("run ward.toml --out a");
  CHECK(exact_at_last_step(scratch, "a", "n") == doctest::Approx(0.75));
  CHECK(exact_at_last_step(scratch, "a", "p") == doctest::Approx(1 - 0.85 * 0.7));
  CHECK(exact_at_last_step(scratch, "a", "q") == doctest::Approx(0.6));
  CHECK(scratch.summary("a")["network"]["layers"] == Json{{"day", 2}, {"night", 1}});
  CHECK(says(scratch.ok("inspect ward.toml").out, R"("NUR" (1), "PAT" (2); 1 without one)"));
  scratch.ok("run a/experiment.toml --out b");
  scratch.same_tables("a", "b");

  scratch.write("factor.csv", "step,value\n0,2\n");
  scratch.ok(
      "run ward.toml --out c --set model.transmission_factor=factor.csv --set "
      "model.importation.z=0.125");
  CHECK(exact_at_last_step(scratch, "c", "p") == doctest::Approx(1 - 0.7 * 0.4));
  CHECK(exact_at_last_step(scratch, "c", "q") == doctest::Approx(1));
  CHECK(exact_at_last_step(scratch, "c", "z") == doctest::Approx(0.125));
  CHECK(scratch.rows("c/links.csv") == scratch.rows("a/links.csv"));
}

TEST_CASE("one entry of the mixing, or one layer's transmission, is swept") {
  const Scratch scratch;
  write_layered_ward(scratch);
  scratch.ok(
      "run ward.toml --out s --set 'sweep.model.mixing.values.NUR.PAT=[1, 2]' --set "
      "'sweep.model.transmission.values.day={ from = 0.1, to = 0.2, count = 2 }'");
  CHECK(exact_at_last_step(scratch, "s/points/0001", "q") == doctest::Approx(0.2));
  CHECK(exact_at_last_step(scratch, "s/points/0004", "q") == doctest::Approx(0.8));
}

TEST_CASE("a job is not resumed once an attribute that decides its counts has changed") {
  const Scratch scratch;
  write_layered_ward(scratch);
  scratch.ok("run ward.toml --out a");
  scratch.write("people.csv", "id,role,risk,age\nn,NUR,1,3\np,PAT,0.5,4\nq,PAT,2,5\nz,,1,6\n");
  scratch.ok("run ward.toml --out a --resume --trajectories 8192");
  scratch.write("people.csv", "id,role,risk\nn,NUR,1\np,PAT,0.5\nq,MED,2\nz,,1\n");
  scratch.refused("run ward.toml --out a --resume --trajectories 9999", {"model.mixing differs"});
}

TEST_CASE("an unknown attribute, value or layer is refused with its place and a near name") {
  const Scratch scratch;
  write_layered_ward(scratch);
  const std::string run = "run ward.toml --out a --set ";
  scratch.refused(run + "model.mixing.by=rol", {"model.mixing", R"(did you mean "role")"});
  scratch.refused(run + "initial.among.role=nur", {"initial.among", R"(did you mean "NUR")"});
  scratch.refused(run + "model.transmission.values.nigt=0.1", {R"(did you mean "night")"});
  scratch.refused(run + "model.transmission.values.night=", {R"(no value for the layer "night")"});
  scratch.refused(run + "model.recovery.default=", {"ward.toml:7", R"(whose "role" is "PAT")"});
  scratch.refused(run + "model.importation.by=risk", {R"(is 2 for the node "q")"});
  scratch.refused(run + "model.infectivity=-1", {"model.infectivity is -1"});
  scratch.refused(run + "initial.count=2", {"the 1 node of initial.among"});
  scratch.write("night.csv", "n,p,7\np,n,8\n");
  scratch.refused("run ward.toml --out a", {"night.csv", "network.layers.night"});
}

TEST_CASE("with importation nobody need start infected, and nothing is said to die out") {
  const Scratch scratch;
  scratch.write("pair.csv", "a,b\n");
  const Outcome outcome = scratch.ok(
      "run --network pair.csv --transmission 0 --recovery 1 --steps 3 --trajectories 4096 --set "
      "model.importation=0.25 --out a");
  CHECK(exact_at_last_step(scratch, "a", "b") == doctest::Approx(0.25));
  CHECK(says(outcome.out, "nobody infected"));
  for (const char* phrase : {"Take-off", "dies out", "Spectral"}) CHECK(!says(outcome.out, phrase));
}

TEST_CASE("a static layer acts in every step of one with times") {
  const Scratch scratch;
  scratch.write("home.csv", "a,b\n");
  scratch.write("school.csv", "time,source,target\n0,a,c\n7200,c,d\n");
  const std::string run =
      "run --set network.layers.home=home.csv --set network.layers.school=school.csv "
      "--set network.time_unit=seconds --set 'network.window=1 h' --recovery 0 "
      "--set initial.nodes=a --trajectories 64 ";
  scratch.ok(run + "--out a --transmission 0.5");
  CHECK(exact_at_last_step(scratch, "a", "b") == doctest::Approx(0.875));
  CHECK(exact_at_last_step(scratch, "a", "d") == doctest::Approx(0.25));
  scratch.ok(run + "--out b --transmission 0.01 --set 'network.calendar=[1, 0, 1]'");
  CHECK(exact_at_last_step(scratch, "b", "b") == doctest::Approx(1 - std::pow(0.99, 72)));
  CHECK(exact_at_last_step(scratch, "b", "c") == doctest::Approx(1 - std::pow(0.99, 2)));
}

}  // namespace transnn::test
