// The folders of format-1/ were written by release 1.0, and are never written again.
#include "scratch.hpp"

namespace transnn::test {
namespace {

void copy_fixture(const Scratch& scratch, const std::string& name, const std::string& to) {
  fs::copy(fs::path(SOURCE_FOLDER) / "tests/experiments/format-1" / name, scratch / to,
           fs::copy_options::recursive);
}

const std::vector<std::string> finished_fixtures = {"run", "run-merged", "sweep", "sweep-merged",
                                                    "sweep-table"};

}  // namespace

TEST_CASE("folders of release 1.0 report, resume and repeat to the same bytes") {
  for (const std::string& name : finished_fixtures) {
    INFO(name);
    const Scratch scratch;
    copy_fixture(scratch, name, "kept");
    copy_fixture(scratch, name, "old");
    scratch.ok("report old");
    CHECK(scratch.has("old/report.html"));
    CHECK(!says(scratch.ok("run --resume --out old").err, "changed"));
    scratch.same_tables("kept", "old");
    CHECK(scratch.summary("old")["input_hash"] == scratch.summary("kept")["input_hash"]);
    CHECK(scratch.files("old", ".changed").empty());
    scratch.ok("run kept/experiment.toml --out again");
    scratch.same_tables("kept", "again");
  }
}

TEST_CASE("folders of release 1.0 extend with their own draws") {
  for (const std::string name : {"run", "sweep", "interrupted"}) {
    const Scratch scratch;
    copy_fixture(scratch, name, "old");
    const Outcome continued = scratch.ok("run --resume --out old --trajectories 1000001");
    CHECK(scratch.summary("old")["verdict"] == "consistent");
    CHECK(scratch.summary("old")["draws_version"] == 1);
    CHECK(!says(continued.err, "damaged"));
    if (name != "sweep") CHECK(says(continued.err, "continuing from"));
    scratch.ok("run old/experiment.toml --out new");
    scratch.same_tables("old", "new");
  }
}

TEST_CASE("the command that began a job under release 1.0 resumes it") {
  for (const std::string options : {"--resume", "--resume --overwrite"}) {
    const Scratch scratch;
    copy_fixture(scratch, "run", "kept");
    copy_fixture(scratch, "run", "old");
    REQUIRE(scratch.shell("sed 1d kept/experiment.toml > mine.toml").status == 0);
    CHECK(says(scratch.ok("run mine.toml --out old " + options).err, "continuing from"));
    scratch.same_tables("kept", "old");
    scratch.ok("run mine.toml --out new");
    CHECK(scratch.summary("new")["draws_version"] == 2);
  }
}

TEST_CASE("shards of release 1.0 merge to the same bytes, and not with newer ones") {
  for (const std::string kind : {"run", "sweep"}) {
    const Scratch scratch;
    copy_fixture(scratch, kind + "-shards", "shards");
    copy_fixture(scratch, kind + "-merged", "kept");
    scratch.ok("merge shards/* --out merged");
    scratch.same_tables("kept", "merged");
    scratch.ok("run kept/experiment.toml --shard 2/2 --out same");
    scratch.ok("merge shards/1 same --out mixed");
    scratch.same_tables("kept", "mixed");
    scratch.ok("run kept/experiment.toml --set sampling.draws=2 --shard 2/2 --out newer");
    scratch.refused("merge shards/1 newer --out refused", {"sampling.draws is 2, not 1"});
  }
}

TEST_CASE("a folder made from a file that release 1.0 misread resumes as it was") {
  const Scratch scratch;
  copy_fixture(scratch, "misread", "kept");
  copy_fixture(scratch, "misread", "old");
  fs::copy(fs::path(SOURCE_FOLDER) / "tests/engine/formats/inputs/id_column_as_time.csv",
           scratch / "moved.csv");
  scratch.ok("report old");
  scratch.refused("run --resume --out old", {"id_column_as_time.csv", "--network FILE"});
  scratch.ok("run --resume --out old --network moved.csv");
  scratch.same_tables("kept", "old");
  REQUIRE(scratch.shell("sed -i '$d' moved.csv").status == 0);
  CHECK(says(scratch.ok("run kept/experiment.toml --network moved.csv --steps 2 --out new").err,
             "has changed"));
}

TEST_CASE("only what release 1.0 wrote is removed from its folders") {
  for (const std::string& name : finished_fixtures) {
    INFO(name);
    const Scratch scratch;
    copy_fixture(scratch, name, "old");
    Row mine;
    for (const char* file : {"sweep.csv", "policies.csv", "links.csv", "points/2024/nodes.csv",
                             "points/0001/sweep.csv", "policies/schedule/nodes.csv"}) {
      if (scratch.has(fs::path("old") / file)) continue;
      scratch.write(fs::path("old") / file, "mine");
      mine[file] = scratch.files("old").at(file);
    }
    scratch.ok("run bound --shard 1/2 --overwrite --out old");
    Row left = scratch.files("old");
    std::erase_if(left, [](const auto& file) { return file.second == "folder"; });
    CHECK(left.erase("checkpoint.bin") + left.erase("transnn-files.txt") == 2);
    CHECK(left == mine);
  }
}

}  // namespace transnn::test
