#include <xxhash.h>

#include <csignal>

#include "scratch.hpp"

namespace transnn::test {

TEST_CASE("--overwrite is needed, and removes only the program's own files") {
  const Scratch scratch;
  scratch.ok("run paper --trajectories 999 --out r");
  scratch.refused(quick_run + " --out r", {"--overwrite", "--resume"});
  const std::vector<std::string> mine = {"r/notes.txt", "r/policies/mdp/plot.py",
                                         "r/points/0001/mine.txt"};
  for (const std::string& name : mine) scratch.write(name, "mine");
  scratch.ok("sweep " + sweep_job + " --trajectories 10 --overwrite --out r");
  CHECK(scratch.has("r/points/0001/nodes.csv"));
  scratch.ok(quick_run + " --overwrite --out r");
  for (const std::string& name : mine) CHECK(scratch.read(name) == "mine");
  for (const char* gone : {"r/policies.csv", "r/policies/none", "r/sweep.csv", "r/points/0002"}) {
    CHECK(!scratch.has(gone));
  }
  scratch.refused(quick_run + " --set validate.bound=r/nodes.csv --overwrite --out r",
                  {"is an input"});
  scratch.write("data/links.csv", "a,b\n");
  scratch.refused(quick_run + " --overwrite --out data", {"data/links.csv", "did not write"});
  scratch.refused(quick_run + " --overwrite --out data/links.csv", {"not a folder"});
}

TEST_CASE("a full disk gives status 1 and leaves earlier results whole") {
  if (sanitized) return;  // ThreadSanitizer writes a file of its own before main begins.
  for (const std::string& job : {plain_job, sweep_job}) {
    const Scratch scratch;
    scratch.ok("run paper --trajectories 999 --out r");
    const Row before = scratch.files("r");
    // The limits stop the first checkpoint, a table and the report.
    for (const int kilobytes : {0, 30, 200}) {
      const Outcome outcome =
          scratch.shell(fmt::format("(ulimit -f {}; exec transnn run {} --trajectories 999 "
                                    "--overwrite --out r) 2>&1 | cat; exit $PIPESTATUS",
                                    kilobytes, job));
      CHECK(outcome.status == 1);
      CHECK(says(outcome.out, "File too large"));
      Row after = scratch.files("r");
      std::erase_if(after,
                    [](const auto& file) { return file.first.starts_with("transnn-partial"); });
      CHECK(after == before);
    }
    scratch.ok("run --resume --out r");
    scratch.ok("run " + job + " --trajectories 999 --out whole");
    scratch.same_tables("whole", "r");
    CHECK(scratch.shell("transnn run paper --out r/summary.json/inside").status == 1);
  }
}

TEST_CASE("a swap that was cut short is finished by the next job") {
  for (const std::string crash :
       {"mv new r/transnn-clearing; rm r/summary.json",
        "rm -r r/*; mv new r/transnn-moving; mv r/transnn-moving/*.bin r"}) {
    const Scratch scratch;
    scratch.ok("run paper --trajectories 999 --out r");
    scratch.ok(quick_run + " --out new");
    REQUIRE(scratch.shell("cp -r new whole; " + crash).status == 0);
    CHECK(says(scratch.ok(quick_run + " --resume --out r").err, "continuing from 999"));
    scratch.same_tables("whole", "r");
  }
}

TEST_CASE("a folder in use is refused, and a killed job leaves no lock") {
  const Scratch scratch;
  const pid_t process = scratch.start("exec transnn run " + plain_job +
                                      " --trajectories 1e11 --checkpoint-every 1000 --out r");
  scratch.await("r/transnn-partial/checkpoint.bin");
  scratch.refused(quick_run + " --overwrite --out r", {"in use"});
  scratch.refused(quick_run + " --resume --out r", {"in use"});
  kill(process, SIGKILL);
  scratch.finish(process);
  scratch.ok(quick_run + " --resume --out r");
}

TEST_CASE("a newer format is refused by name") {
  const Scratch scratch;
  scratch.ok(quick_run + " --out r");
  std::string bytes = scratch.read("r/checkpoint.bin");
  bytes[bytes.find('\n') + 1] = 7;
  bytes.resize(bytes.size() - 8);
  const std::uint64_t checksum = XXH3_64bits(bytes.data(), bytes.size());
  for (int shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(checksum >> shift);
  scratch.write("r/checkpoint.bin", bytes);
  scratch.refused("run --resume --out r", {"format 7", "newer release"});
  scratch.refused("merge r --out m", {"format 7"});
  scratch.write("r/summary.json", "{\"format\": 8}");
  scratch.refused("report r", {"format 8"});
  scratch.refused(quick_run + " --overwrite --out r", {"format 8"});
}

}  // namespace transnn::test
