#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>
#include <sys/types.h>

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace transnn::test {

namespace fs = std::filesystem;
using Json = nlohmann::json;
using Row = std::map<std::string, std::string>;

#ifdef __SANITIZE_ADDRESS__
inline constexpr bool sanitized = true;
#elif defined(__has_feature)
inline constexpr bool sanitized =
    __has_feature(address_sanitizer) || __has_feature(thread_sanitizer);
#else
inline constexpr bool sanitized = false;
#endif

struct Outcome {
  int status = 0;  ///< The negative of the signal, if one killed it.
  std::string out;
  std::string err;
};

/// A temporary folder in which shell commands run, with the built programs on their PATH.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  /// Begin `command` with exec to signal the program itself.
  pid_t start(const std::string& command) const;
  Outcome finish(pid_t process) const;
  Outcome shell(const std::string& command) const { return finish(start(command)); }
  /// Runs transnn, which must succeed.
  Outcome ok(const std::string& arguments) const;
  /// Runs transnn, which must exit with status 2, say all of `phrases`, and change no file.
  void refused(const std::string& arguments, const std::vector<std::string>& phrases) const;

  fs::path operator/(const fs::path& name) const { return folder_ / name; }
  bool has(const fs::path& name) const { return fs::exists(folder_ / name); }
  /// Waits until the file exists.
  void await(const fs::path& name) const;
  void write(const fs::path& name, const std::string& bytes) const;
  std::string read(const fs::path& name) const;
  Json summary(const fs::path& folder) const { return Json::parse(read(folder / "summary.json")); }
  std::vector<Row> rows(const fs::path& name) const;
  /// A hash of each file under `folder` whose name has `part` in it.
  Row files(const fs::path& folder, const std::string& part = "") const;
  /// Checks that both folders have the same CSV files, and some.
  void same_tables(const fs::path& one, const fs::path& other) const;

 private:
  fs::path root_;
  fs::path folder_;
};

bool says(const std::string& text, const std::string& phrase);
double number(const Row& row, const std::string& column);
void pause_seconds(double seconds);

/// The bytes of a checkpoint that has been edited, with its checksum put right.
std::string with_checksum(std::string bytes);

/// The start of a command that runs transnn-mpi, where there is MPI.
std::string on_ranks(int ranks);

/// How many trajectories the run in `folder` has saved, if that is more than one.
std::uint64_t saved_trajectories(const Scratch& scratch, const std::string& folder);

/// Experiments that many tests share, as arguments.
inline const std::string plain_job =
    "--set network.generator=erdos-renyi --set network.nodes=60 --set network.mean_degree=4 "
    "--transmission 0.15 --recovery 0.3 --steps 12 --set initial.probability=0.1";
inline const std::string quick_run = "run " + plain_job + " --trajectories 999";
inline const std::string control_job =
    "paper --set control.policies=none,mdp,transnn,receding,infected,degree";
inline const std::string sweep_job =
    plain_job + " --set 'sweep.model.recovery=[0.2, 0.4]' --set 'sweep.network.seed=[1, 2, 3]'";

}  // namespace transnn::test
