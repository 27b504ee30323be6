#include <csignal>

#include "scratch.hpp"

namespace transnn::test {
namespace {

const std::string outbreak_job =
    "--set network.generator=stochastic-block --set network.nodes=30 --set network.mean_degree=4 "
    "--set model.process=sir --transmission 0.15 --recovery 0.3 --steps 12 --set initial.count=1";
const std::string recording_keys =
    " --set output.per_trajectory=true --set output.events=5000 --set output.groups=block "
    "--set output.transmissions=true --set output.curves=4100";
const std::string recording_job = outbreak_job + recording_keys;
const std::string with_policies =
    " --set control.beta=0.3 --set control.cost=5 --set control.policies=none,ring";
const std::string with_scenario = " --set scenarios.masks.measures.masks.contacts=0.5";

double sum_of_column(const std::vector<Row>& rows, const std::string& column) {
  double sum = 0;
  for (const Row& row : rows) sum += number(row, column);
  return sum;
}

}  // namespace

TEST_CASE("the recorded files tell of the same epidemics as the others, and change none of those") {
  const Scratch scratch;
  scratch.ok("run " + outbreak_job + " --trajectories 2000 --out plain");
  const Outcome outcome = scratch.ok("run " + recording_job + " --trajectories 2000 --out all");
  CHECK(outcome.out.starts_with("Take-off"));
  for (const char* label :
       {"If it takes off", "Most at risk", "By group", "Reproduction", "Cut short"}) {
    CHECK(outcome.out.find(label) < outcome.out.find("Network"));
  }
  for (const char* file : {"nodes.csv", "final_size.csv", "peak_height.csv"}) {
    CHECK(scratch.read(fs::path("plain") / file) == scratch.read(fs::path("all") / file));
  }
  CHECK(
      scratch.read("all/trajectories.csv")
          .starts_with("trajectory,first_case,final_size,infections,peak,peak_step,last_step\n0,"));
  CHECK(scratch.read("all/events.csv").starts_with("trajectory,step,node,state,infector\n0,0,"));
  const Json outbreak = scratch.summary("all")["outbreak"];
  const double size = 30 * outbreak["attack"]["value"].get<double>();
  CHECK(sum_of_column(scratch.rows("all/trajectories.csv"), "final_size") / 2000 ==
        doctest::Approx(size));
  CHECK(sum_of_column(scratch.rows("all/generations.csv"), "cases") == doctest::Approx(size));
  for (const char* file : {"all/transmissions.csv", "all/group_transmissions.csv"}) {
    CHECK(sum_of_column(scratch.rows(file), "infections") == doctest::Approx(size - 1));
  }
  const std::vector<Row> groups = scratch.rows("all/groups.csv");
  CHECK(15 * sum_of_column({groups.end() - 2, groups.end()}, "attack") == doctest::Approx(size));
  CHECK(number(scratch.rows("all/steps.csv").front(), "reproduction") ==
        doctest::Approx(outbreak["reproduction_number"]["value"].get<double>()));
  const std::string report = scratch.read("all/report.html");
  scratch.ok("report all");
  CHECK(scratch.read("all/report.html") == report);
}

TEST_CASE("rows have the same bytes after shards, ranks and resuming") {
  for (const std::string& more :
       {std::string(), with_policies, with_scenario + " --set given.final_size=4",
        std::string(" --set 'sweep.model.recovery=[0.2, 0.4]'")}) {
    const Scratch scratch;
    const std::string run = fmt::format("run {}{} --trajectories", recording_job, more);
    INFO(more);
    scratch.ok(run + " 8500 --out whole");
    for (int shard = 1; shard <= 4; ++shard)
      scratch.ok(fmt::format("{0} 8500 --shard {1}/4 --out parts/{1}", run, shard));
    scratch.ok("merge parts/3 parts/1 parts/4 parts/2 --out merged");
    scratch.same_tables("whole", "merged");
    scratch.ok(run + " 777 --threads 1 --out longer");
    CHECK(!says(scratch.ok(run + " 8500 --resume --out longer").err, "drawn again"));
    scratch.same_tables("whole", "longer");
#ifdef MPIEXEC
    REQUIRE(scratch.shell(fmt::format("{} {} 8500 --out ranks", on_ranks(2), run)).status == 0);
    scratch.same_tables("whole", "ranks");
#endif
  }
}

TEST_CASE("rows survive a kill, and are drawn again if they are lost") {
  const Scratch scratch;
  const std::string run =
      "run " + recording_job + " --checkpoint-every 0.01 --threads 1 --trajectories ";
  const pid_t process = scratch.start("exec transnn " + run + "1e7 --out cut");
  scratch.await("cut/transnn-partial/trajectories.csv");
  while (fs::file_size(scratch / "cut/transnn-partial/trajectories.csv") < 300'000)
    pause_seconds(0.005);
  kill(process, SIGKILL);
  scratch.finish(process);
  const std::string saved = std::to_string(saved_trajectories(scratch, "cut") + 100);
  scratch.shell("echo 99,half a r >> cut/transnn-partial/events.csv");
  CHECK(!says(scratch.ok(run + saved + " --resume --out cut").err, "drawn again"));
  scratch.ok(run + saved + " --out whole");
  scratch.same_tables("whole", "cut");
  scratch.shell("sed -i 5d cut/events.csv");
  CHECK(says(scratch.ok(run + saved + " --resume --out cut").err,
             "events.csv is missing or has been changed"));
  scratch.same_tables("whole", "cut");
  scratch.refused(run + saved + " --resume --out cut --set output.events=3",
                  {"output.events is 3, not 5000"});
  scratch.ok(run + "10 --shard 1/1 --out part");
  scratch.shell("rm part/events.csv");
  CHECK(says(scratch.shell("transnn merge part --out merged").err, "events.csv is missing"));
}

TEST_CASE("given a final size, the summary says how many met it, and no bound is checked") {
  const Scratch scratch;
  const std::string run = "run " + recording_job + " --trajectories 3000 ";
  scratch.ok(run + "--set output.take_off=0.3 --out all");
  const Outcome outcome =
      scratch.ok(run + "--set given.final_size=9" + with_policies + " --out large");
  const Json summary = scratch.summary("large");
  const auto met = summary["given"]["trajectories"].get<std::size_t>();
  CHECK(outcome.out.starts_with("Given"));
  CHECK(summary["checks"].empty());
  CHECK(summary["trajectories"] == 3000);
  const std::vector<Row> dosed = scratch.rows("large/policies/ring/trajectories.csv");
  CHECK(dosed.size() == met);
  CHECK(sum_of_column(dosed, "cost") / static_cast<double>(met) ==
        doctest::Approx(number(scratch.rows("large/policies.csv").at(1), "cost")));
  scratch.ok(run + "--set given.final_size=9 --out alone");
  const Json alone = scratch.summary("alone");
  const Json outbreak = scratch.summary("all")["outbreak"];
  CHECK(alone["given"]["probability"] == outbreak["take_off"]);
  CHECK(alone["outbreak"]["attack"]["value"].get<double>() ==
        doctest::Approx(outbreak["take_off_attack"]["value"].get<double>()));
  scratch.ok("report alone");
}

TEST_CASE(
    "where too few trajectories meet the condition, a run says what to change and a sweep goes "
    "on") {
  const Scratch scratch;
  const std::string run = "run " + recording_job + " --set given.final_size=12 --trajectories ";
  CHECK(says(scratch.ok(run + "100 --out few").err, "too few to rely on; raise"));
  const Outcome none = scratch.shell("transnn " + run + "100 --transmission 0.001 --out none");
  CHECK(none.status == 2);
  CHECK(says(none.err, "none of the 100 trajectories reached a final size of 12"));
  const std::string sweep = run + "500 --set 'sweep.model.transmission=[0.001, 0.3]' --out grid";
  CHECK(says(scratch.ok(sweep).out, "none did"));
  const std::vector<Row> points = scratch.rows("grid/sweep.csv");
  CHECK(points.at(0).at("attack").empty());
  CHECK(number(points.at(1), "attack") >= 0.4);
  CHECK(says(scratch.ok(sweep + " --resume").err, "continuing from 2 of 2"));
  scratch.ok("report grid");
}

TEST_CASE("a bad request to record is refused, and a huge one is announced") {
  const Scratch scratch;
  const std::string run = "run " + outbreak_job + " --out o --set ";
  scratch.refused(run + "output.groups=blok", {"output.groups", "block"});
  scratch.refused(run + "output.events=many", {"true, false or a number"});
  scratch.refused(run + "output.take_off=2.5", {"whole number"});
  scratch.refused(run + "given.final_size=31", {"30 nodes"});
  scratch.refused(run + "given.final_size=3 --set sampling.half_width=0.1",
                  {"sampling.trajectories"});
  const Outcome huge = scratch.ok(run + "output.events=true --trajectories 1e9 --dry-run");
  CHECK(says(huge.err, "GB"));
  CHECK(says(huge.out, "Rows"));
  scratch.refused(run + "output.per_trajectory=true --trajectories 1e12", {"free"});
}

}  // namespace transnn::test
