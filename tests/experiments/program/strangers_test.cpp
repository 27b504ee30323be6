// Files that the program did not write, and input files that have changed.
#include <csignal>
#include <pcg_random.hpp>

#include "scratch.hpp"

namespace transnn::test {

TEST_CASE("every stranger's byte survives any sequence of jobs") {
  const std::vector<std::string> names = {"sweep.csv",
                                          "policies.csv",
                                          "links.csv",
                                          "nodes.csv",
                                          "final_size.csv",
                                          "summary.json",
                                          "report.html",
                                          "experiment.toml",
                                          "checkpoint.bin",
                                          "transnn-files.txt",
                                          "nodes.changed",
                                          "nodes.csv.tmp",
                                          "notes.txt",
                                          "points/2024/nodes.csv",
                                          "points/0001/nodes.csv",
                                          "points/0002/report.html",
                                          "points/0002/sweep.csv",
                                          "policies/none/steps.csv",
                                          "policies/mdp/plot.py",
                                          "transnn-partial/notes.txt"};
  const std::string small = " --trajectories 50 --out r";
  const std::string swept = "sweep bound --set 'sweep.model.recovery=[0.2, 0.4]' --steps 3";
  const std::vector<std::string> jobs = {quick_run + " --steps 3",
                                         "run paper --steps 2 --set control.policies=none,mdp",
                                         "run sir --steps 3 --set network.nodes=9",
                                         quick_run + " --shard 1/2",
                                         swept,
                                         swept + " --set output.points=false",
                                         swept + " --shard 2/2"};
  const std::vector<std::string> modes = {"", " --resume", " --overwrite", " --overwrite --resume"};
  pcg32 random(11);
  const auto any = [&](const std::vector<std::string>& list) {
    return list[random(static_cast<std::uint32_t>(list.size()))];
  };
  const Scratch scratch;
  scratch.ok(swept + " --trajectories 50 --shard 1/2 --out s1");
  scratch.ok(swept + " --trajectories 50 --shard 2/2 --out s2");
  int done = 0;
  int refused = 0;
  for (int trial = 0; trial < 30; ++trial) {
    fs::remove_all(scratch / "r");
    Row strangers;
    std::string history;
    for (int turn = 0; turn < 7; ++turn) {
      if (const std::string name = "r/" + any(names); random(2) == 0 && !scratch.has(name)) {
        strangers[name] = fmt::format("a stranger's file, {} of {}\n", turn, trial);
        scratch.write(name, strangers[name]);
        history += "write " + name + "\n";
      }
      const std::uint32_t kind = random(8);
      const std::string command = kind == 0   ? "report r"
                                  : kind == 1 ? "merge s1 s2 --overwrite --out r"
                                              : any(jobs) + small + any(modes);
      const Outcome outcome = scratch.shell("transnn " + command);
      history += command + "\n";
      INFO(history, outcome.err);
      REQUIRE((outcome.status == 0 || outcome.status == 2));
      ++(outcome.status == 0 ? done : refused);
      for (const auto& [name, bytes] : strangers) REQUIRE(scratch.read(name) == bytes);
    }
  }
  CHECK(done > 40);
  CHECK(refused > 40);
}

TEST_CASE("a new file that would land on a stranger's is refused before any work") {
  const Scratch scratch;
  scratch.ok(quick_run + " --out r");
  scratch.write("r/policies.csv", "mine");
  scratch.refused("run paper --trajectories 1e11 --overwrite --out r",
                  {"r/policies.csv", "did not write"});
  scratch.write("r/points/0005/steps.csv", "mine");
  scratch.refused("sweep " + sweep_job + " --trajectories 1e11 --overwrite --out r",
                  {"r/points/0005/steps.csv"});
}

TEST_CASE("a result file that its user has edited is set aside") {
  const Scratch scratch;
  scratch.ok(quick_run + " --out r");
  scratch.write("r/steps.csv", "edited");
  CHECK(says(scratch.ok(quick_run + " --overwrite --out r").err, "steps.changed"));
  CHECK(scratch.read("r/steps.changed") == "edited");
}

TEST_CASE("one command line works whatever has become of the folder") {
  for (const std::string& job : {plain_job, sweep_job}) {
    const Scratch scratch;
    const std::string command = "run " + job + " --trajectories 9000 --overwrite --resume --out r";
    scratch.ok("run " + job + " --trajectories 9000 --out whole");
    for (const std::string& before : std::vector<std::string>{
             "true", "mkdir -p r/transnn-partial",
             "mkdir -p r/transnn-partial; echo tr > r/transnn-partial/checkpoint.bin.transnn-tmp",
             "transnn run paper --out r", "cp -r whole r",
             "transnn run " + job + " --trajectories 100 --out r"}) {
      INFO(before);
      REQUIRE(scratch.shell("rm -rf r; " + before).status == 0);
      const Outcome outcome = scratch.ok(command);
      if (before == "cp -r whole r") CHECK(says(outcome.err, "continuing from"));
      scratch.same_tables("whole", "r");
    }
    // Only another job is replaced.
    scratch.refused(command + " --trajectories 100", {"9,000"});
    scratch.write("r/checkpoint.bin", "");
    scratch.refused(command, {"damaged"});
  }
}

TEST_CASE("a stored experiment says which input has changed or moved") {
  const Row inputs = {{"network.file", "a,b\nb,c\n"},
                      {"network.node_list", "node\na\nb\nc\n"},
                      {"model.recovery", "node,value\na,0.1\nb,0.2\nc,0.3\n"},
                      {"initial.probability", "node,value\na,0.5\n"},
                      {"control.schedule", "step,node\n0,a\n"},
                      {"validate.bound", "step,node,value\n0,a,1\n"}};
  const Scratch scratch;
  std::string command =
      "run --transmission 0.5 --steps 2 --set control.beta=0.5 --set control.cost=1 "
      "--set control.policies=schedule --trajectories 10 --out r";
  for (const auto& [key, text] : inputs) {
    scratch.write(key + ".csv", text);
    command += fmt::format(" --set {0}={0}.csv", key);
  }
  scratch.ok(command);
  const std::string again = "run r/experiment.toml --overwrite --out again";
  CHECK(!says(scratch.ok(again).err, "has changed"));
  for (const auto& [key, text] : inputs) {
    scratch.write(key + ".csv", text + "\n");
    CHECK(says(scratch.ok(again).err, fmt::format("{0}.csv ({0}) has changed", key)));
    fs::remove(scratch / (key + ".csv"));
    scratch.refused(again, {key + ".csv", "if it has moved",
                            key == "network.file" ? "--network FILE" : "--set " + key});
    scratch.write(key + ".csv", text);
  }
}

}  // namespace transnn::test
