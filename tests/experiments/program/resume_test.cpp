#include <chrono>
#include <csignal>
#include <random>

#include "scratch.hpp"

namespace transnn::test {

TEST_CASE("an extended job equals one of that length") {
  for (const std::string& job : {plain_job, control_job, sweep_job}) {
    const Scratch scratch;
    scratch.ok("run " + job + " --trajectories 100001 --out whole");
    scratch.ok("run " + job + " --trajectories 30001 --out r");
    scratch.ok("run " + job + " --trajectories 30002 --resume --out r");
    scratch.ok("run --trajectories 100001 --resume --out r");
    scratch.same_tables("whole", "r");
    CHECK(says(scratch.ok("run --resume --out r").err, "continuing from"));
    scratch.same_tables("whole", "r");
    scratch.refused("run --resume --out r --trajectories 5", {"100,001"});
  }
}

TEST_CASE("--resume without --out finds the job's own folder") {
  const Scratch scratch;
  scratch.ok("run bound --trajectories 10");
  scratch.ok("run bound --trajectories 10 --seed 2");
  scratch.ok("run bound --trajectories 20 --resume");
  CHECK(scratch.summary("results/bound")["trajectories"] == 20);
  CHECK(scratch.summary("results/bound-2")["trajectories"] == 10);
}

TEST_CASE("after SIGKILL at any moment, --resume ends with the same bytes") {
  std::mt19937 random(1);
  for (const std::string& job :
       {plain_job + " --trajectories 1000003", control_job + " --trajectories 200003",
        sweep_job + " --trajectories 100003"}) {
    const Scratch scratch;
    const std::string run = "run " + job + " --checkpoint-every 0.01 --out ";
    const auto start = std::chrono::steady_clock::now();
    scratch.ok(run + "whole");
    const std::chrono::duration<double> whole = std::chrono::steady_clock::now() - start;
    int killed = 0;
    for (int trial = 0; trial < 4; ++trial) {
      fs::remove_all(scratch / "r");
      for (const char* mode : {"r", "r --resume"}) {
        const pid_t process = scratch.start("exec transnn " + run + mode);
        pause_seconds(whole.count() * static_cast<double>(random() % 100) / 100);
        kill(process, SIGKILL);
        killed += scratch.finish(process).status == -SIGKILL ? 1 : 0;
      }
      scratch.ok(run + "r --resume");
      scratch.same_tables("whole", "r");
      CHECK(scratch.files("r").size() == scratch.files("whole").size());
    }
    CHECK(killed > 0);
  }
}

TEST_CASE("SIGINT and SIGTERM save the work and say how to continue") {
  for (const int signal : {SIGINT, SIGTERM}) {
    const Scratch scratch;
    const std::string& job = signal == SIGINT ? plain_job : control_job;
    std::uint64_t saved = 0;
    std::string advice;
    // No checkpoint is due, so whatever is saved was saved on the signal.
    for (int wait = 1; saved == 0 && wait <= 512; wait *= 2) {
      fs::remove_all(scratch / "r");
      const pid_t process = scratch.start("exec transnn run " + job +
                                          " --trajectories 1e11 --checkpoint-every 1000 --out r");
      scratch.await("r/transnn-partial/checkpoint.bin");
      pause_seconds(0.03 * wait);
      kill(process, signal);
      const Outcome outcome = scratch.finish(process);
      REQUIRE(outcome.status == 128 + signal);
      advice = outcome.err.substr(outcome.err.rfind("transnn run"));
      saved = saved_trajectories(scratch, "r");
    }
    REQUIRE(saved > 0);
    const std::string size = fmt::format(" --trajectories {}", saved + 5000);
    advice.pop_back();
    CHECK(scratch.shell(advice + size).status == 0);
    scratch.ok(fmt::format("run {}{} --out whole", job, size));
    scratch.same_tables("whole", "r");
  }
}

TEST_CASE("an interrupted sweep keeps its finished points") {
  const Scratch scratch;
  const std::string sweep = "sweep bound --threads 1 --set 'sweep.sampling.trajectories=[10, 20, ";
  const pid_t process = scratch.start("exec transnn " + sweep + "1e11]' --out s");
  scratch.await("s/transnn-partial/points/0002/summary.json");
  kill(process, SIGTERM);
  CHECK(scratch.finish(process).status == 143);
  const std::string first = scratch.read("s/transnn-partial/points/0001/summary.json");
  // The last point may or may not have saved more than the 30 that it is to get.
  fs::remove_all(scratch / "s/transnn-partial/points/0003");
  CHECK(says(scratch.ok(sweep + "30]' --out s --resume").err, "continuing from 2 of 3 points"));
  CHECK(scratch.read("s/points/0001/summary.json") == first);
  scratch.ok(sweep + "30]' --out whole");
  scratch.same_tables("whole", "s");
  const Outcome fewer = scratch.shell("transnn " + sweep + "25]' --out whole --resume");
  CHECK(fewer.status == 2);
  CHECK(says(fewer.err, "already 30 trajectories"));
  CHECK(scratch.read("whole/sweep.csv") == scratch.read("s/sweep.csv"));
}

TEST_CASE("--resume refuses another job, and names the difference") {
  const Scratch scratch;
  scratch.write("net.csv", "a,b\nb,c\n");
  const std::string run =
      "run --network net.csv --transmission 0.3 --recovery 0.2 --steps 4 --initial a --out r";
  scratch.ok(run);
  scratch.refused(run + " --resume --seed 2", {"sampling.seed is 2, not 1"});
  scratch.refused(run + " --resume --recovery 0.25", {"model.recovery is 0.25, not 0.2"});
  scratch.refused(run + " --resume --initial b", {"initial"});
  scratch.refused(run + " --resume --shard 1/2", {"shard 1/2"});
  scratch.refused(run + " --resume --set 'sweep.sampling.seed=[1]'", {"this is a sweep"});
  scratch.write("moved.csv", "c,b\na,b\n");
  scratch.write("net.csv", "a,b\na,c\n");
  scratch.refused(run + " --resume", {"the network differs"});
  scratch.ok("run --resume --out r --network moved.csv --set sampling.confidence=0.9");

  scratch.ok("sweep " + sweep_job + " --trajectories 10 --out s");
  scratch.refused("sweep --resume --out s --set 'sweep.model.recovery=[0.2, 0.5]'",
                  {"model.recovery"});
}

TEST_CASE("a thinned job keeps its samples when output.every changes") {
  const Scratch scratch;
  // So many cells are counted only at the steps that are written.
  const std::string run =
      "run --set network.generator=ring --set network.nodes=10000 --set network.mean_degree=2 "
      "--transmission 0.1 --recovery 0.9 --steps 10000 --initial 0 --set output.nodes=0 "
      "--set validate.pair=false --trajectories 8 --resume --overwrite --out r --set output.every=";
  scratch.ok(run + "2000");
  scratch.refused(run + "3000", {"only every 2,000 steps", "output.every = 2000"});
  CHECK(says(scratch.ok(run + "4000").err, "continuing from 8 of 8"));
  CHECK(scratch.rows("r/nodes.csv").size() == 4);
}

TEST_CASE("a damaged checkpoint is never trusted") {
  const Scratch scratch;
  scratch.ok("run bound --out r");
  const std::string sound = scratch.read("r/checkpoint.bin");
  for (std::size_t place = 0; place < sound.size(); place += sound.size() / 5) {
    std::string flipped = sound;
    flipped[place] ^= 1;
    for (const std::string& damaged : {flipped, sound.substr(0, place)}) {
      scratch.write("r/checkpoint.bin", damaged);
      scratch.refused("run bound --resume --out r", {"r/checkpoint.bin", "damaged"});
    }
  }
  fs::remove(scratch / "r/checkpoint.bin");
  scratch.refused("run bound --resume --out r", {"no checkpoint.bin"});
}

TEST_CASE("a sweep repairs a damaged point, and says so") {
  const Scratch scratch;
  scratch.ok("sweep " + sweep_job + " --trajectories 100 --out s");
  const Row whole = scratch.files("s", ".csv");
  scratch.write("s/points/0002/nodes.csv", "");
  scratch.write("s/points/0003/checkpoint.bin", "");
  const std::string notices = scratch.ok("sweep --resume --out s").err;
  CHECK(says(notices, "point 2"));
  CHECK(says(notices, "0003/checkpoint.bin is damaged"));
  CHECK(scratch.files("s", ".csv") == whole);
}

}  // namespace transnn::test
