// Release 1.0 wrote format-1/, and release 1.1 wrote format-2/. Neither is ever written again.
#include <array>
#include <csignal>

#include "scratch.hpp"

namespace transnn::test {
namespace {

struct Fixture {
  std::string name;
  std::string network{};  ///< Its file, which is no longer where the job had it.
  std::string closed{};   ///< Why no more can be drawn.

  std::string moved() const { return network.empty() ? "" : " --network inputs/" + network; }
  int draws() const { return name.starts_with("format-1") || name.ends_with("draws-1") ? 1 : 2; }
};

const std::vector<Fixture> finished_fixtures = {
    {"format-1/run"},
    {"format-1/run-merged"},
    {"format-1/sweep"},
    {"format-1/sweep-merged"},
    {"format-1/sweep-table"},
    {"format-1/misread", "id_column_as_time.csv", "misread"},
    {"format-2/immunity"},
    {"format-2/index"},
    {"format-2/windows-1252", "names.csv"},
    {"format-2/sweep"},
    {"format-2/sweep-table"},
    {"format-2/draws-1"},
    {"format-2/guessed", "contacts.csv"},
    {"format-2/guessed-sweep", "contacts.csv"},
    {"format-2/inner-end", "contacts.csv"},
    {"format-2/open-spell", "stays.csv"},
    {"format-2/both-ways", "chain.csv"},
    {"format-2/policies"},
    {"format-2/misread", "livestock_export.csv", "misread"},
    {"format-2/ambiguous", "wards.csv", "misread"},
    {"format-2/summer-time", "summer_time.csv", "clocks change"},
    {"format-2/immune-start", "", "among the immune"}};

// It has a fixture twice, as kept/ and as old/, and the fixtures' inputs.
struct Archive : Scratch {
  const fs::path source = fs::path(SOURCE_FOLDER) / "tests/experiments";

  explicit Archive(const std::string& name) {
    take(name, "kept");
    take(name, "old");
    take("format-2/inputs", "inputs");
    take("../engine/formats/inputs/id_column_as_time.csv", "inputs");
  }
  void take(const std::string& name, const std::string& to) const {
    fs::copy(source / name, *this / to, fs::copy_options::recursive);
  }

  // Checks these columns in each table that kept/ has.
  void same_columns(const fs::path& folder, const std::vector<std::string>& columns) const {
    for (const auto& entry : files("kept", ".csv")) {
      // An example is drawn again by each job.
      if (entry.first.ends_with("example.csv")) continue;
      INFO(entry.first);
      const std::vector<Row> was = rows(fs::path("kept") / entry.first);
      const std::vector<Row> is = rows(folder / entry.first);
      REQUIRE(is.size() == was.size());
      for (std::size_t row = 0; row < was.size(); ++row) {
        for (const std::string& column : columns) {
          if (!was[row].contains(column) || was[row].at(column).empty()) continue;
          INFO(column, " in row ", row);
          REQUIRE(number(is[row], column) ==
                  doctest::Approx(number(was[row], column)).epsilon(1e-9));
        }
      }
    }
  }
  // The exact values and the bound show that the model is the stored one too.
  void same_work(const fs::path& folder) const {
    same_columns(folder, {"infected", "prevalence", "ever", "trajectories", "vaccinate", "price",
                          "infections", "exact", "transnn"});
  }
};

// Each range as {version, first, end}.
using Ranges = std::vector<std::array<std::uint64_t, 3>>;

Ranges ranges_in(const Json& summary) {
  Ranges ranges;
  for (const Json& range : summary["draws"]) {
    ranges.push_back({range["version"], range["first"], range["end"]});
  }
  return ranges;
}

}  // namespace

TEST_CASE("stored folders report without their inputs, and resume with their counts") {
  for (const Fixture& fixture : finished_fixtures) {
    INFO(fixture.name);
    const Archive archive(fixture.name);
    archive.ok("report old");
    CHECK(archive.has("old/report.html"));
    archive.same_tables("kept", "old");
    // The second time, the checkpoint is one of today's.
    for (const char* options : {"--resume --overwrite", "--resume"}) {
      const std::string notices =
          archive.ok(fmt::format("run {} --out old{}", options, fixture.moved())).err;
      CHECK_MESSAGE(!says(notices, "changed"), notices);
      archive.same_work("old");
      CHECK(archive.summary("old")["draws_version"] == fixture.draws());
    }
    CHECK(archive.files("old", ".changed").empty());
    archive.ok("report old");
  }
}

TEST_CASE("today's sampler extends a stored job, unless it would draw for another model") {
  for (const Fixture& fixture : finished_fixtures) {
    INFO(fixture.name);
    const Archive archive(fixture.name);
    const std::string more = "run --resume --trajectories 60001 --out old" + fixture.moved();
    if (!fixture.closed.empty()) {
      archive.refused(more, {"no more trajectories", fixture.closed});
      archive.ok("run --resume --out old" + fixture.moved());
      archive.refused(more + " --overwrite", {"no more trajectories", fixture.closed});
      continue;
    }
    // Status 0 says that the joined counts agree with the exact chain.
    archive.ok(more);
    const Json before = archive.summary("kept");
    const std::uint64_t saved =
        before["trajectories"].get<std::uint64_t>() / before.value("points", 1U);
    const Ranges joined = {{static_cast<std::uint64_t>(fixture.draws()), 0, saved},
                           {3, saved, 60001}};
    const bool has_counts = before["settings"]["output"].value("points", true);
    CHECK(ranges_in(archive.summary("old")) == (has_counts ? joined : Ranges{{3, 0, 60001}}));
  }
}

TEST_CASE("a stored experiment file still means its model") {
  for (const Fixture& fixture : finished_fixtures) {
    if (fixture.name.ends_with("immune-start") || fixture.name.ends_with("summer-time")) continue;
    INFO(fixture.name);
    const Archive archive(fixture.name);
    const std::string notices =
        archive.ok("run kept/experiment.toml --out new" + fixture.moved()).err;
    CHECK(says(notices, "sampling.draws is dropped") == fixture.name.starts_with("format-2"));
    CHECK(!says(notices, "has changed"));
    archive.same_columns("new", {"exact", "transnn"});
    CHECK(archive.summary("new")["network"]["arcs"] == archive.summary("kept")["network"]["arcs"]);
    CHECK(archive.summary("new")["draws_version"] == 3);
    CHECK(!says(archive.ok("run new/experiment.toml --out again").err, "other defaults"));
    archive.same_tables("new", "again");
  }
}

TEST_CASE("a stored experiment file is told what is spelled out, and what has changed") {
  const Archive guessed("format-2/guessed");
  fs::copy(guessed / "kept/experiment.toml", guessed / "alone.toml");
  REQUIRE(guessed.shell("sed -i 's|/tmp/study|inputs|' alone.toml").status == 0);
  const std::string notices = guessed.ok("run alone.toml --out new").err;
  CHECK(says(notices, "network.end = 220"));
  CHECK(says(notices, "model.recovery = \"self-loops\""));
  guessed.same_columns("new", {"exact"});

  const Archive misread("format-1/misread");
  misread.refused("run --resume --out old", {"id_column_as_time.csv", "--network FILE"});
  REQUIRE(misread.shell("sed '$d' inputs/id_column_as_time.csv > short.csv").status == 0);
  CHECK(says(misread.ok("run kept/experiment.toml --network short.csv --steps 2 --out new").err,
             "has changed"));
  misread.refused("run --resume --overwrite --out old --network short.csv",
                  {"the network differs"});
}

TEST_CASE("the command that began a stored job resumes it, time after time") {
  const Row commands = {
      {"format-2/guessed",
       "--network inputs/contacts.csv --transmission 0.5 --initial a --set network.repeat=true "
       "--steps 14 --trajectories 5001"},
      {"format-2/inner-end",
       "--network inputs/contacts.csv --transmission 0.5 --recovery 0.2 --initial b --set "
       "network.window=50 --set network.end=55 --trajectories 5001"},
      {"format-2/both-ways",
       "--network inputs/chain.csv --transmission 0.5 --recovery 0.2 --steps 3 --initial b "
       "--trajectories 5001"},
      {"format-2/policies", "inputs/policies.toml"},
      {"format-2/immune-start", "inputs/immune-start.toml"},
      {"format-2/sweep", "inputs/sweep.toml"},
      {"format-2/draws-1", "kept/experiment.toml"},
      {"format-1/run", "kept/experiment.toml"}};
  for (const auto& [name, command] : commands) {
    const Archive archive(name);
    for (int time = 0; time < 2; ++time) {
      archive.ok("run " + command + " --resume --overwrite --out old");
      archive.same_work("old");
      CHECK(archive.summary("old")["draws_version"] < 3);
    }
  }
  const Archive reworded("format-2/immunity");
  reworded.ok(
      "run inputs/immunity.toml --set 'initial.probability={a = 1}' --resume --overwrite --out "
      "old");
  reworded.same_work("old");

  const Archive archive("format-2/index");
  archive.refused("run inputs/index.toml --seed 2 --resume --out old",
                  {"sampling.seed is 2, not 1"});
  CHECK(says(archive.ok("run inputs/index.toml --seed 2 --resume --overwrite --out old").err,
             "anew"));
}

TEST_CASE("stored shards merge as they were") {
  for (const Fixture& fixture : finished_fixtures) {
    std::string shards = fixture.name + "-shards";
    if (fixture.name.ends_with("-merged")) {
      shards.replace(shards.find("-merged"), 7, "");
    } else if (fixture.name.starts_with("format-1")) {
      continue;
    }
    INFO(shards);
    const Archive archive(fixture.name);
    if (!fs::exists(archive.source / shards)) continue;
    archive.take(shards, "shards");
    archive.ok("merge shards/* --out merged" + fixture.moved());
    archive.same_work("merged");
    CHECK(archive.summary("merged")["draws_version"] == fixture.draws());
    if (!fixture.closed.empty()) {
      archive.refused("run --resume --out merged --trajectories 60001", {fixture.closed});
      continue;
    }
    archive.ok("run kept/experiment.toml --shard 1/2 --out new" + fixture.moved());
    archive.ok("merge new shards/2 --out mixed" + fixture.moved());
    CHECK(ranges_in(archive.summary("mixed")).size() == 2);
    CHECK(archive.summary("mixed")["trajectories"] == archive.summary("kept")["trajectories"]);
  }
}

TEST_CASE("a stored sweep that no keys can repeat still merges") {
  // Each of its files had another default window.
  const Archive archive("format-2/two-windows");
  archive.take("format-2/two-windows-shards", "shards");
  const std::string moved =
      R"( --set 'sweep.network.file=["inputs/contacts.csv", "inputs/hours.csv"]')";
  archive.refused("merge shards/* --out merged --network inputs/hours.csv", {});
  archive.ok("merge shards/* --out merged" + moved);
  archive.same_work("merged");
  archive.ok("report merged");
  archive.refused("sweep --resume --overwrite --out merged --trajectories 9000" + moved,
                  {"is not the job"});
}

TEST_CASE("a stored run whose network no key gives merges by its counts") {
  const Archive archive("format-2/gexf-ends");
  archive.take("format-2/gexf-ends-shards", "shards");
  const std::string moved = " --network inputs/ends.gexf";
  CHECK(says(archive.ok("merge shards/* --out merged" + moved).err, "rests on the counts"));
  for (const std::string table : {"nodes.csv", "policies/index/nodes.csv"}) {
    const std::vector<Row> was = archive.rows("kept/" + table);
    const std::vector<Row> is = archive.rows("merged/" + table);
    REQUIRE(is.size() == was.size());
    for (std::size_t row = 0; row < was.size(); ++row) {
      CHECK(is[row].at("node") == was[row].at("node"));
      CHECK(is[row].at("infected") == was[row].at("infected"));
      CHECK(is[row].at("transnn") + is[row].at("exact") == "");
    }
  }
  CHECK(archive.summary("merged")["checks"].empty());
  CHECK(archive.summary("merged")["policies"][1]["cost"] ==
        archive.summary("kept")["policies"][1]["cost"]);
  archive.ok("report merged");

  archive.ok("run --resume --out old" + moved);
  archive.same_tables("kept", "old");
  const std::string steps = archive.read("merged/steps.csv");
  archive.write("merged/steps.csv", "edited");
  archive.ok("run --resume --out merged");
  CHECK(archive.read("merged/steps.csv") == steps);
  for (const std::string folder : {"old", "merged"}) {
    archive.refused(
        fmt::format("run --resume --overwrite --trajectories 60001 --out {}{}", folder, moved),
        {"no more trajectories"});
    archive.refused(fmt::format("run {}/experiment.toml --out new{}", folder, moved),
                    {"another network"});
  }
}

TEST_CASE("stored counts get no labels that may be of other nodes") {
  const Archive archive("format-2/gexf-ends");
  archive.take("format-2/gexf-ends-shards", "shards");
  const std::string merge = "merge shards/* --out merged --network ";
  archive.refused(merge + "inputs/chain.csv", {"labels are not known"});
  REQUIRE(archive.shell("sed 's/\"b\"/\"A\"/g' inputs/ends.gexf > renamed.gexf").status == 0);
  archive.refused(merge + "renamed.gexf", {"first cases", "output.nodes = false"});
  archive.ok(merge + "renamed.gexf --set output.nodes=false");
  CHECK(!archive.has("merged/nodes.csv"));
  archive.ok("report merged");
}

TEST_CASE("interrupted stored jobs go on from their checkpoints") {
  for (const std::string name : {"format-1/interrupted", "format-2/interrupted-run"}) {
    const Archive archive(name);
    const std::uint64_t saved = saved_trajectories(archive, "old");
    REQUIRE(saved > 0);
    const std::string notices =
        archive.ok(fmt::format("run --resume --out old --trajectories {}", saved + 5000)).err;
    CHECK(ranges_in(archive.summary("old")) ==
          Ranges{{name.starts_with("format-1") ? 1U : 2U, 0, saved}, {3, saved, saved + 5000}});
    // These trajectories of SIS were drawn before peaks were counted.
    CHECK(says(notices, "such as the peak, are left out"));
    CHECK(!archive.has("old/peak_height.csv"));
  }
  const Archive sweep("format-2/interrupted-sweep");
  sweep.ok("sweep --resume --out old --set 'sweep.sampling.trajectories=[5001, 9e6]'");
  CHECK(ranges_in(sweep.summary("old/points/0001")) == Ranges{{2, 0, 5001}});
  CHECK(ranges_in(sweep.summary("old/points/0002")).front()[0] == 2);

  const Archive shard("format-2/interrupted-shard");
  const pid_t process = shard.start("exec transnn run --resume --checkpoint-every 1000 --out old");
  const std::string file = "old/transnn-partial/checkpoint.bin";
  for (int waits = 0; waits < 5000 && shard.read(file) == shard.read("kept" + file.substr(3));
       ++waits) {
    pause_seconds(0.002);
  }
  kill(process, SIGTERM);
  const Outcome stopped = shard.finish(process);
  CHECK(says(stopped.err, "continuing from"));
  CHECK(!says(stopped.err, "continuing from 0"));
}

TEST_CASE("a checkpoint that cannot be understood is never replaced by a resumed job") {
  const Archive archive("format-2/index");
  std::string bytes = archive.read("old/checkpoint.bin");
  bytes.replace(bytes.find("control.beta"), 12, "control.zeta");
  archive.write("old/checkpoint.bin", with_checksum(bytes));
  archive.refused("run inputs/index.toml --resume --overwrite --out old", {"control.zeta"});
}

TEST_CASE("only what release 1.0 wrote is removed from its folders") {
  for (const Fixture& fixture : finished_fixtures) {
    if (!fixture.name.starts_with("format-1")) continue;
    INFO(fixture.name);
    const Archive archive(fixture.name);
    Row mine;
    for (const char* file : {"sweep.csv", "policies.csv", "links.csv", "points/2024/nodes.csv",
                             "points/0001/sweep.csv", "policies/schedule/nodes.csv"}) {
      if (archive.has(fs::path("old") / file)) continue;
      archive.write(fs::path("old") / file, "mine");
      mine[file] = archive.files("old").at(file);
    }
    archive.ok("run bound --shard 1/2 --overwrite --out old");
    Row left = archive.files("old");
    std::erase_if(left, [](const auto& file) { return file.second == "folder"; });
    CHECK(left.erase("checkpoint.bin") + left.erase("transnn-files.txt") == 2);
    CHECK(left == mine);
  }
}

TEST_CASE("sorted rows are refused in a folder that has no hashes") {
  for (const auto& [name, file] :
       Row{{"format-1/run", "steps.csv"}, {"format-1/sweep", "sweep.csv"}}) {
    const Archive archive(name);
    REQUIRE(archive.shell(fmt::format("(head -1 kept/{0}; sed 1d kept/{0} | tac) > old/{0}", file))
                .status == 0);
    archive.refused("report old", {file + ":2", "not in the order"});
  }
}

}  // namespace transnn::test
