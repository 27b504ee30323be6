#include <csignal>

#include "scratch.hpp"

namespace transnn::test {

TEST_CASE("deep nesting in an experiment is refused, wherever it is") {
  const auto repeated = [](const std::string& part) {
    std::string text;
    for (int count = 0; count < 50'000; ++count) text += part;
    return text;
  };
  const Scratch scratch;
  for (const std::string& text :
       {"[" + repeated("a.") + "a]", "[[" + repeated("a.") + "a]]", repeated("\"a\" . ") + "a = 1",
        "a = {" + repeated("a.") + "a = 1}", "a = " + repeated("[") + repeated("]"),
        "a = " + repeated("{a=") + "1" + repeated("}")}) {
    scratch.write("deep.toml", text + "\n");
    scratch.refused("run deep.toml", {"deep.toml:1", "32"});
  }
  scratch.write("value", "{" + repeated("a.") + "a=1}");
  scratch.refused("run bound --set model.recovery=$(cat value)", {"--set", "32"});
  scratch.write("r/summary.json", repeated("[") + repeated("]"));
  scratch.refused("report r", {"summary.json"});
}

TEST_CASE("letters beyond ASCII are labels in quotes and on the command line, and else refused") {
  const Scratch scratch;
  const std::string network = "# Ελλάδα\n[network]\nlinks = [['José', \"Иван\", 0.5]]\n[model]\n";
  scratch.write("good.toml", network + "recovery = {'José' = 0.1, 'Иван' = 0.2}\n");
  scratch.ok("run good.toml --steps 2 --initial Иван");
  scratch.write("bad.toml", network + "recovery = {José = 0.1}\n");
  scratch.refused("run bad.toml", {"bad.toml:5", "quotes"});
}

TEST_CASE("inspect cuts time as a run does") {
  const Scratch scratch;
  scratch.write("c.csv", "time,source,target\n0,a,b\n20,b,c\n580,a,c\n");
  CHECK(says(scratch.ok("inspect c.csv").out, "30 steps"));
  CHECK(says(scratch.ok("inspect c.csv --set network.window=100").out, "6 steps"));
}

TEST_CASE("a summary tells how its own run cut time, as inspect does") {
  const Scratch scratch;
  scratch.write("c.csv", "time,source,target\n0,a,b\n20,b,c\n580,a,c\n");
  const std::string job = "run --network c.csv --transmission 0.5 --recovery 0.2 --initial a ";
  const std::string timing = "--set network.window=100 --set network.start=20";
  scratch.ok(job + timing + " --set network.end=400 --out r");
  const Json network = scratch.summary("r")["network"];
  CHECK(network["time"]["window"] == 100);
  CHECK(network["time"]["start"] == 20);
  CHECK(network["time"]["steps"] == 4);
  const Outcome inspected = scratch.ok("inspect c.csv --json --set network.end=400 " + timing);
  CHECK(network["time"] == Json::parse(inspected.out)["time"]);

  scratch.ok(job + "--set 'sweep.network.window=[100, 300]' --out s");
  CHECK(scratch.summary("s")["network"]["time"]["steps"] == 6);
  CHECK(scratch.summary("s/points/0002")["network"]["time"]["steps"] == 2);
}

TEST_CASE("a half_width job resumes with any confidence") {
  for (const std::string& job : {plain_job, sweep_job}) {
    const Scratch scratch;
    const std::string command = "run " + job + " --set sampling.half_width=0.03 --out r";
    scratch.ok(command);
    const Json first = scratch.summary("r")["trajectories"];
    scratch.ok(command + " --resume --set sampling.confidence=0.9");
    CHECK(scratch.summary("r")["trajectories"] == first);
    scratch.ok("run --resume --out r --set sampling.confidence=0.999999");
    CHECK(scratch.summary("r")["trajectories"] > first);
  }
}

TEST_CASE("a job of hours says so at once, and names what drives the cost") {
  const Row jobs = {
      {"control-large --set control.policies=receding", "receding in control.policies"},
      {"bound --trajectories 1e12", "sampling.trajectories"},
      {"threshold --trajectories 1e10", "sampling.trajectories"}};
  for (const auto& [job, driver] : jobs) {
    const Scratch scratch;
    scratch.write("said", "");
    const pid_t process = scratch.start("exec transnn run " + job + " 2>>said");
    for (int look = 0; look < 1200 && !says(scratch.read("said"), "may take"); ++look) {
      pause_seconds(0.05);
    }
    kill(process, SIGKILL);
    scratch.finish(process);
    CHECK_MESSAGE(says(scratch.read("said"), driver), scratch.read("said"));
  }
  CHECK(!says(Scratch().ok("run paper").err, "may take"));
}

}  // namespace transnn::test
