#include <csignal>

#include "scratch.hpp"

namespace transnn::test {

TEST_CASE("merged shards are the single job, and can be extended") {
  for (const std::string& job :
       {plain_job, control_job, sweep_job, sweep_job + " --set output.points=false"}) {
    const Scratch scratch;
    const std::string run = "run " + job + " --trajectories 10001";
    scratch.ok(run + " --out whole");
    // Three blocks leave one of a run's four shards empty.
    for (int shard = 1; shard <= 4; ++shard) {
      scratch.ok(fmt::format("{0} --shard {1}/4 --out parts/{1}", run, shard));
    }
    CHECK(!says(scratch.ok("merge parts/3 parts/1 parts/4 parts/2 --out m").err, "written again"));
    scratch.same_tables("whole", "m");
    CHECK(scratch.summary("m")["checks"] == scratch.summary("whole")["checks"]);
    scratch.ok("run --resume --out m --trajectories 13000");
    scratch.ok(run + " --trajectories 13000 --overwrite --out whole");
    scratch.same_tables("whole", "m");
  }
}

TEST_CASE("merge names missing, repeated, mismatched and unfinished shards") {
  const Scratch scratch;
  scratch.ok("run bound --shard 1/3 --out one");
  scratch.ok("run bound --shard 2/3 --out two");
  scratch.ok("run bound --shard 3/3 --out three");
  scratch.refused("merge one three --out m", {"shard 2/3 is missing"});
  scratch.refused("merge one two two three --out m", {"2/3 is repeated"});
  scratch.refused("merge one two nowhere --out m", {"nowhere"});
  scratch.refused("merge one two three --out two", {"another --out"});
  scratch.refused("merge one two three", {"--out"});
  scratch.refused("merge one two three --out m --set sampling.seed=2", {"sampling.seed"});
  scratch.refused("run --resume --out two --trajectories 200000", {"merge"});
  const auto mismatched = [&](const std::string& change, const std::string& phrase) {
    scratch.ok("run bound --overwrite --out odd " + change);
    scratch.refused("merge one two odd --out m", {"odd", phrase});
  };
  mismatched("--shard 3/3 --seed 2", "sampling.seed");
  mismatched("--shard 3/3 --trajectories 100001", "sampling.trajectories");
  mismatched("--shard 3/4", "number of shards");
  mismatched("", "not a shard");
  const pid_t process =
      scratch.start("exec transnn run bound --trajectories 1e11 --shard 1/1 --out cut");
  scratch.await("cut/transnn-partial/checkpoint.bin");
  kill(process, SIGTERM);
  scratch.finish(process);
  scratch.refused("merge cut --out m", {"cut", "unfinished"});
}

TEST_CASE("the notice about binding is given only where mpirun has bound the rank") {
  const Scratch scratch;
  if (std::stoi(scratch.shell("nproc").out) < 2) return;
  // A shell of that name stands for mpirun, and taskset for its binding.
  REQUIRE(scratch.shell("cp $BASH prterun").status == 0);
  const auto notices = [&](const std::string& before, const std::string& options) {
    const Outcome outcome =
        scratch.shell(fmt::format("export one=$(taskset -cp $$ | grep -o '[0-9]*$'); {} ./prterun "
                                  "-c 'taskset -c $one transnn {} --dry-run; exit $?' {}",
                                  before, quick_run, options));
    REQUIRE(outcome.status == 0);
    return says(outcome.err, "--bind-to none");
  };
  CHECK(notices("", ""));
  CHECK(!notices("taskset -c $one", ""));
  CHECK(!notices("", "--bind-to none"));
}

#ifdef MPIEXEC
namespace {

std::size_t occurrences(const std::string& text, const std::string& phrase) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find(phrase, at)) != text.npos; ++at) ++count;
  return count;
}

}  // namespace

TEST_CASE("MPI ranks give the bytes of one process, and resume with other ranks") {
  // The last sweep has fewer points than the three ranks, which then share each point.
  for (const std::string& job :
       {control_job, sweep_job, plain_job + " --set 'sweep.sampling.seed=[1, 2]'"}) {
    const Scratch scratch;
    scratch.ok("run " + job + " --trajectories 100001 --out whole");
    const Outcome first =
        scratch.shell(on_ranks(2) + "run " + job + " --trajectories 30001 --out r");
    REQUIRE_MESSAGE(first.status == 0, first.err);
    const Outcome second =
        scratch.shell(on_ranks(3) + "run --resume --trajectories 100001 --out r");
    REQUIRE_MESSAGE(second.status == 0, second.err);
    scratch.same_tables("whole", "r");
    CHECK(scratch.summary("r")["ranks"] == 3);
    CHECK(occurrences(second.out, "report.html") == 1);
  }
}

TEST_CASE("an error on one rank ends all with one message") {
  const Scratch scratch;
  const Outcome all = scratch.shell(on_ranks(3) + "run paper --initial zed");
  CHECK(all.status == 2);
  CHECK(occurrences(all.err, "transnn: error") == 1);

  scratch.write("a/net.csv", "a,b\n");
  const std::string job =
      "run --network /proc/self/cwd/net.csv --transmission 0.1 --recovery 0.1 --steps 3 --initial "
      "a --out r";
  const std::string split = "cd a; " + on_ranks(1) + job + " : -n 1 -wdir ../b transnn-mpi " + job;
  fs::create_directory(scratch / "b");
  const Outcome missing = scratch.shell(split);
  CHECK(missing.status == 2);
  CHECK(occurrences(missing.err, "transnn: error") == 1);
  CHECK(says(missing.err, "on rank 1"));
  scratch.write("b/net.csv", "a,c\n");
  CHECK(says(scratch.shell(split).err, "the network differs"));
  CHECK(!scratch.has("a/r"));
}

TEST_CASE("an interrupted MPI job continues without MPI") {
  const Scratch scratch;
  const pid_t process =
      scratch.start(on_ranks(2) + "run bound --trajectories 1e11 --checkpoint-every 0.01 --out r");
  scratch.await("r/transnn-partial/checkpoint.bin");
  for (int looks = 0; looks < 1000 && saved_trajectories(scratch, "r") == 0; ++looks)
    pause_seconds(0.02);
  kill(process, SIGTERM);
  CHECK(scratch.finish(process).status != 0);
  const std::uint64_t saved = saved_trajectories(scratch, "r");
  REQUIRE(saved > 0);
  scratch.ok(fmt::format("run --resume --out r --trajectories {}", saved + 1));
  scratch.ok(fmt::format("run bound --out whole --trajectories {}", saved + 1));
  scratch.same_tables("whole", "r");
}
#endif

}  // namespace transnn::test
