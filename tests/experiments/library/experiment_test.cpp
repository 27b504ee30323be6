#include "transnn/experiment.hpp"

#include <doctest/doctest.h>
#include <tbb/task_group.h>
#include <unistd.h>

#include <atomic>

#include "support/files.hpp"
#include "support/system.hpp"

namespace transnn::test {
namespace {

namespace fs = std::filesystem;

struct Folder {
  fs::path path = fs::temp_directory_path() / ("transnn-library-" + std::to_string(getpid()));
  Folder() { fs::create_directories(path); }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }
  void write(const char* file, const char* text) const { program::write_file(path / file, text); }
};

std::map<fs::path, std::string> tables_in(const fs::path& folder) {
  std::map<fs::path, std::string> tables;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.path().extension() != ".csv") continue;
    tables[entry.path().lexically_relative(folder)] = program::read_bytes(entry.path());
  }
  REQUIRE(!tables.empty());
  return tables;
}

Experiment small(const std::string& preset) {
  Experiment experiment = load_experiment(preset);
  experiment.sampling.trajectories = 500;
  experiment.model.steps = 6;
  return experiment;
}

Experiment small_sweep() {
  Experiment experiment = small("paper");
  set_key(experiment, "sweep.control.cost", Value::List{2, 9});
  return experiment;
}

void save_any(const std::variant<Result, SweepResult>& result, const fs::path& folder) {
  std::visit([&](const auto& held) { save(held, folder); }, result);
}

}  // namespace

TEST_CASE("a result in memory, a job's folder and a loaded folder hold the same") {
  for (const Experiment& experiment :
       {small("paper"), small("sir"), small("seir-temporal"), small_sweep()}) {
    INFO(experiment.name);
    const Folder folder;
    run_job(experiment, {.out = folder.path / "job"});
    if (experiment.sweep.empty()) {
      save(run(experiment), folder.path / "saved");
    } else {
      save(sweep(experiment), folder.path / "saved");
    }
    save_any(load(folder.path / "job"), folder.path / "copy");
    const auto tables = tables_in(folder.path / "job");
    CHECK((tables == tables_in(folder.path / "saved")));
    CHECK((tables == tables_in(folder.path / "copy")));
    for (const char* file : {"summary.json", "experiment.toml"}) {
      CHECK(program::read_bytes(folder.path / "job" / file) ==
            program::read_bytes(folder.path / "copy" / file));
    }
    std::string notices;
    run_job(stored_job(folder.path / "saved").experiment,
            {.out = folder.path / "saved", .resume = true, .on_notice = [&](std::string_view text) {
               notices += text;
             }});
    CHECK(notices.find("continuing from") != std::string::npos);
    CHECK((tables == tables_in(folder.path / "saved")));
  }
}

TEST_CASE("a folder of release 1.0 loads whole") {
  for (const char* name : {"run", "run-merged", "sweep", "sweep-merged", "sweep-table"}) {
    INFO(name);
    const Folder folder;
    const fs::path old = fs::path(SOURCE_FOLDER) / "tests/experiments/format-1" / name;
    save_any(load(old), folder.path / "copy");
    CHECK((tables_in(old) == tables_in(folder.path / "copy")));
  }
}

TEST_CASE("a network in memory goes with its folder") {
  const Folder folder;
  Experiment experiment = small("paper");
  set_network(experiment, make_network(experiment.network.links, {}));
  save(run(experiment), folder.path / "first");
  fs::rename(folder.path / "first", folder.path / "moved");
  const auto tables = tables_in(folder.path / "moved");
  run_job(stored_job(folder.path / "moved").experiment,
          {.out = folder.path / "moved", .resume = true});
  CHECK((tables == tables_in(folder.path / "moved")));
}

TEST_CASE("typed settings are checked as a file's are") {
  Experiment experiment = small("bound");
  experiment.model.recovery = 1.5;
  CHECK_THROWS_WITH_AS(run(experiment), doctest::Contains("model.recovery"), InputError);
  CHECK_THROWS_AS(run(small_sweep()), InputError);
  CHECK_THROWS_AS(sweep(small("bound")), InputError);
  CHECK_THROWS_AS(run(Experiment{}), InputError);
  CHECK_THROWS_AS(run_job(small("bound"), {.shard = Shard{1, 2}}), InputError);
}

TEST_CASE("a monitor follows a run and stops it") {
  Experiment experiment = small("bound");
  experiment.sampling.trajectories = max_trajectories;
  std::atomic<bool> begun = false;
  const Monitor monitor{[&](double /*fraction*/) { begun = true; }, [&] { return begun.load(); }};
  CHECK_THROWS_AS(run(experiment, monitor), Cancelled);
}

TEST_CASE("a caller's cancelled task group cuts no result short") {
  const Folder folder;
  for (const Experiment& experiment : {small("paper"), small_sweep()}) {
    run_job(experiment, {.out = folder.path / "plain", .overwrite = true});
    tbb::task_group group;
    group.run_and_wait([&] {
      group.cancel();
      run_job(experiment, {.out = folder.path / "job", .overwrite = true});
      fs::remove_all(folder.path / "copy");
      save_any(load(folder.path / "job"), folder.path / "copy");
    });
    CHECK((tables_in(folder.path / "plain") == tables_in(folder.path / "job")));
    CHECK((tables_in(folder.path / "plain") == tables_in(folder.path / "copy")));
  }
}

TEST_CASE("the limit on memory is what the control group has left") {
  const Folder folder;
  folder.write("proc/meminfo", "MemAvailable: 1000000 kB\n");
  folder.write("proc/self/cgroup", "0::/job\n");
  folder.write("sys/fs/cgroup/job/memory.max", "9000\n");
  folder.write("sys/fs/cgroup/job/memory.high", "max\n");
  folder.write("sys/fs/cgroup/job/memory.current", "5000\n");
  folder.write("sys/fs/cgroup/job/memory.stat", "anon 3000\ninactive_file 2000\n");
  CHECK(program::memory_limit(folder.path).bytes == 6000);
  folder.write("sys/fs/cgroup/job/memory.high", "4000\n");
  CHECK(program::memory_limit(folder.path).bytes == 1000);
}

TEST_CASE("the tightest CPU quota of a process's control groups is found") {
  const Folder folder;
  CHECK(!program::cpu_quota(folder.path));
  folder.write("proc/self/cgroup", "0::/batch/job\n");
  folder.write("sys/fs/cgroup/batch/job/cpu.max", "max 100000\n");
  CHECK(!program::cpu_quota(folder.path));
  folder.write("sys/fs/cgroup/batch/cpu.max", "250000 100000\n");
  CHECK(program::cpu_quota(folder.path) == 2.5);
  folder.write("proc/self/cgroup", "4:cpu,cpuacct:/old\n");
  folder.write("sys/fs/cgroup/cpu/old/cpu.cfs_quota_us", "50000\n");
  folder.write("sys/fs/cgroup/cpu/old/cpu.cfs_period_us", "100000\n");
  CHECK(program::cpu_quota(folder.path) == 0.5);
}

}  // namespace transnn::test
