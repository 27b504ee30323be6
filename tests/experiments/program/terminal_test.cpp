#include <iterator>
#include <sstream>

#include "scratch.hpp"

namespace transnn::test {
namespace {

std::vector<std::string> words_of(const std::string& text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

std::string source_file(const std::string& name) { return SOURCE_FOLDER "/" + name; }

}  // namespace

TEST_CASE("every preset is listed, prints as a file and passes its checks") {
  const Scratch scratch;
  const std::vector<std::string> names = words_of(scratch.ok("presets | cut -d ' ' -f 1").out);
  CHECK(names.size() >= 17);
  for (const std::string& name : names) {
    scratch.ok("presets " + name + " > mine.toml");
    const std::string preset = scratch.read("mine.toml");
    const std::string run =
        says(preset, "[fit]") ? "run mine.toml --set sampling.particles=128" : "run mine.toml";
    scratch.ok(run + " --dry-run");
    const bool large = says(preset, "nodes = 100000") || says(preset, "nodes = 2000");
    const bool swept = says(preset, "[sweep]");
    scratch.ok(fmt::format("{} --trajectories 256 --out {}{}{}", run, name,
                           large ? " --set network.nodes=200" : "",
                           swept ? std::string(" --set output.points=false --steps 5") : ""));
    CHECK_MESSAGE(scratch.summary(name)["verdict"] ==
                      (name.ends_with("counterexample") ? "violated" : "consistent"),
                  name);
  }
}

TEST_CASE("a generated network, written out, runs to the same counts") {
  const Scratch scratch;
  scratch.ok("generate bound --out net.csv.gz");
  scratch.refused("generate bound --out net.csv.gz", {"--overwrite"});
  scratch.ok("run bound --out generated");
  scratch.ok("run bound --network net.csv.gz --out read");
  scratch.same_tables("generated", "read");
  scratch.ok("generate star --set network.nodes=7 > star.csv");
  CHECK(Json::parse(scratch.ok("inspect star.csv --json").out)["arcs"] == 12);
}

TEST_CASE("the manual page knows every option") {
  const Scratch scratch;
  const std::string manual =
      scratch.shell("tr -d '\\\\' < '" + source_file("experiments/manual/transnn.1'")).out;
  const std::vector<std::string> options =
      words_of(scratch.ok("--help | grep -o '^  --[a-z-]*'").out);
  CHECK(options.size() >= 20);
  for (const std::string& option : options) CHECK_MESSAGE(says(manual, option), option);
  CHECK(says(scratch.ok("merge --help").out, "transnn merge parts/"));
  CHECK(scratch.ok("--version").out.starts_with("transnn "));
}

TEST_CASE("bash completes commands, presets, options and keys") {
  const Scratch scratch;
  const auto completed = [&](const std::string& line) {
    return scratch
        .shell(fmt::format("source '{}'; COMP_WORDS=({}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); "
                           "_transnn transnn; "
                           "echo \"${{COMPREPLY[*]}}\"",
                           source_file("experiments/manual/completion.bash"), line))
        .out;
  };
  scratch.write("pair.toml", "");
  CHECK(completed("transnn sw") == "sweep\n");
  CHECK(completed("transnn run pa") == "pair.toml pair paper\n");
  CHECK(completed("transnn inspect --j") == "--json\n");
  CHECK(completed("transnn run --set control.be") == "control.beta=\n");
}

TEST_CASE("a closed pipe is no error, and a full one is") {
  const Scratch scratch;
  // The reader has gone before the program starts.
  const Outcome closed = scratch.shell("exec 3> >(true); wait $!; transnn run paper --out r >&3");
  CHECK(closed.status == 0);
  CHECK(closed.err.empty());
  CHECK(scratch.shell("transnn run paper --out shut >&- 2>&-").status == 0);
  scratch.same_tables("r", "shut");
  CHECK(scratch.shell("transnn presets > /dev/full").status == 1);
}

TEST_CASE("a locale with decimal commas changes nothing") {
  const Scratch scratch;
  if (!fs::exists("/usr/share/i18n/locales/de_DE")) {
    MESSAGE("skipped: the locale sources (Debian: locales) are not installed");
    return;
  }
  const std::string german = "LOCPATH=$PWD LC_ALL=de ";
  REQUIRE(
      scratch.shell("localedef -i de_DE -f ISO-8859-1 ./de && " + german + "/usr/bin/printf %.1f 1")
          .out == "1,0");
  const std::string job =
      "sweep bound --set 'sweep.model.recovery={from=0.1, to=0.4, count=3}' --out ";
  CHECK(scratch.shell(german + "transnn " + job + "german").status == 0);
  scratch.ok(job + "plain");
  scratch.same_tables("plain", "german");
}

TEST_CASE("a terminal gets a progress bar with the time left") {
  const Scratch scratch;
  const pid_t process = scratch.start(
      "exec script -qfec 'echo $$ > pid; exec transnn run bound --trajectories 1e11' screen");
  for (int looks = 0; looks < 3000 && !says(scratch.read("screen"), " left"); ++looks)
    pause_seconds(0.02);
  scratch.shell("kill -INT $(cat pid)");
  CHECK(scratch.finish(process).status == 130);
  CHECK(says(scratch.read("screen"), "\rsampling ["));
  CHECK(says(scratch.read("screen"), " left"));
}

}  // namespace transnn::test
