#include <unistd.h>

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

TEST_CASE("a job keeps to its folder when that is moved or removed") {
  for (const std::string& job : {plain_job, sweep_job}) {
    for (const std::string change : {"mv r moved", "rm -r r"}) {
      INFO(change);
      const Scratch scratch;
      const pid_t first =
          scratch.start("exec transnn run " + job + " --trajectories 100000 --out r");
      scratch.await("r/transnn-partial/checkpoint.bin");
      kill(first, SIGSTOP);
      REQUIRE(scratch.shell(change).status == 0);
      scratch.ok("run paper --trajectories 99 --out r");
      const Row second = scratch.files("r");
      kill(first, SIGCONT);
      const Outcome outcome = scratch.finish(first);
      CHECK(scratch.files("r") == second);
      CHECK(outcome.status == (change == "rm -r r" ? 1 : 0));
      CHECK(says(outcome.out, "moved/report.html") == scratch.has("moved/summary.json"));
      CHECK(scratch.has("moved/summary.json") == (outcome.status == 0));
    }
  }
}

TEST_CASE("commands that share one file leave one whole table") {
  const Scratch scratch;
  const std::string bounds = "bounds " + plain_job + " --set network.nodes=2000 --recovery ";
  const std::vector<std::string> tables = {scratch.ok(bounds + "0.2").out,
                                           scratch.ok(bounds + "0.4").out};
  for (const std::string option : {"", " --overwrite"}) {
    const pid_t first =
        scratch.start(fmt::format("exec transnn {}0.2 --out b.csv{}", bounds, option));
    const pid_t second =
        scratch.start(fmt::format("exec transnn {}0.4 --out b.csv{}", bounds, option));
    const int statuses = scratch.finish(first).status + scratch.finish(second).status;
    CHECK(statuses == (option.empty() ? 2 : 0));
    CHECK(std::ranges::count(tables, scratch.read("b.csv")) == 1);
    CHECK(scratch.files("").size() == 1);
  }
}

TEST_CASE("what replaces a private file is private") {
  const Scratch scratch;
  const std::vector<std::string> commands = {"run paper --trajectories 99 --overwrite --out r",
                                             "report r", "bounds paper --overwrite --out b.csv",
                                             "generate paper --overwrite --out g.csv"};
  for (const std::string& command : commands) scratch.ok(command);
  REQUIRE(scratch.shell("chmod -R go= *").status == 0);
  for (const std::string& command : commands) scratch.ok(command);
  CHECK(scratch.shell("find * -perm /077").out == "");
}

TEST_CASE("a linked or read-only subfolder is refused before anything is removed") {
  for (const auto& [job, folder] : Row{{sweep_job, "points"}, {"paper", "policies"}}) {
    const Scratch scratch;
    const std::string run = "run " + job + " --trajectories 99 --out ";
    scratch.ok(run + "r");
    scratch.ok(run + "other");
    REQUIRE(scratch.shell(fmt::format("mv r/{0} own; ln -s ../other/{0} r/{0}", folder)).status ==
            0);
    for (const std::string& command :
         {run + "r --overwrite", run + "r --resume", quick_run + " --overwrite --out r"}) {
      scratch.refused(command, {"r/" + folder, "is a link"});
    }
    // Root may write to a read-only folder, unless it gives that right up.
    const Row before = scratch.files("other");
    const Outcome outcome = scratch.shell(
        fmt::format("chmod a-w other/{0}/*; {1} transnn {2}other --overwrite; status=$?; chmod u+w "
                    "other/{0}/*; exit $status",
                    folder, geteuid() == 0 ? "setpriv --bounding-set -dac_override" : "", run));
    if (says(outcome.err, "setpriv")) continue;
    CHECK(outcome.status == 2);
    CHECK(says(outcome.err, "read-only"));
    CHECK(scratch.files("other") == before);
  }
}

TEST_CASE("no command replaces its own input") {
  const Scratch scratch;
  scratch.write("net.csv", "a,b\nb,c\n");
  scratch.write("e.toml",
                "[network]\nfile = 'net.csv'\n[model]\nsteps = 2\ntransmission = 0.5\nrecovery = "
                "0.5\n[initial]\nnodes = ['a']\n");
  fs::create_symlink("net.csv", scratch / "link.csv");
  for (const char* command : {"bounds", "generate"}) {
    for (const char* out : {"net.csv", "./link.csv", "e.toml"}) {
      scratch.refused(fmt::format("{} e.toml --overwrite --out {}", command, out), {"is an input"});
    }
  }
}

TEST_CASE("a table that was sorted, shortened or edited does not load") {
  const Scratch scratch;
  scratch.ok(
      "sweep sir --set network.nodes=20 --steps 4 --trajectories 99 --set "
      "'sweep.model.recovery=[0.2, 0.4]' --out whole");
  const std::string sorted = "(head -1 $f; sed 1d $f | tac) > t; mv t $f";
  const Row edits = {{"sweep.csv", sorted},
                     {"points/0001/steps.csv", sorted},
                     {"points/0002/final_size.csv", "sed -i '$d' $f"},
                     {"points/0002/nodes.csv", "sed -i '2s/^0,0,/0,0,1/' $f"}};
  for (const auto& [file, edit] : edits) {
    REQUIRE(scratch.shell(fmt::format("rm -rf s; cp -r whole s; f=s/{}; {}", file, edit)).status ==
            0);
    const std::string report = "report " + (fs::path("s") / file).parent_path().string();
    scratch.refused(report, {file, "--resume"});
    scratch.ok("sweep --resume --out s");
    scratch.ok(report);
  }
  REQUIRE(scratch.shell("cp -r whole/points/0001 alone; sed -i '$d' alone/final_size.csv").status ==
          0);
  scratch.refused("report alone", {"final_size.csv", "not 99"});
  REQUIRE(scratch.shell(R"(sed -i '1s/^/\xef\xbb\xbf/; s/$/\r/' whole/sweep.csv)").status == 0);
  scratch.ok("report whole");
}

TEST_CASE("a newer format is refused by name") {
  const Scratch scratch;
  scratch.ok(quick_run + " --out r");
  std::string bytes = scratch.read("r/checkpoint.bin");
  bytes[bytes.find('\n') + 1] = 7;
  scratch.write("r/checkpoint.bin", with_checksum(bytes));
  scratch.refused("run --resume --out r", {"format 7", "newer release"});
  scratch.refused("merge r --out m", {"format 7"});
  scratch.write("r/summary.json", "{\"format\": 8}");
  scratch.refused("report r", {"format 8"});
  scratch.refused(quick_run + " --overwrite --out r", {"format 8"});
}

}  // namespace transnn::test
