// Times the readers at 1 and 10 million links, to show that time and memory are linear:
//   build/benchmark_reading [LINKS...]
// Each file is written to the temporary folder, and read in a process of its own.
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <pcg_random.hpp>

#include "transnn/network_file.hpp"

namespace {

struct Workload {
  const char* name;
  const char* header;
  const char*
      row;  ///< Of the source, the target, a weight, a time, an end, and a day, hour and minute.
  bool gzipped = false;
};

constexpr std::array<Workload, 9> workloads{{
    {"pairs", "", "{0}\t{1}\n"},
    {"pairs, gzipped", "", "{0}\t{1}\n", true},
    {"weights, header", "source,target,weight\n", "{0},{1},0.{2:04}\n"},
    {"weights, no header", "", "{0} {1} 0.{2:04}\n"},
    {"text labels", "source,target\n", "user{0},user{1}\n"},
    {"contacts, header", "time,source,target\n", "{3},{0},{1}\n"},
    {"contacts, no header", "", "{0} {1} {3}\n"},
    {"contacts that last", "source,target,start,end\n", "{0},{1},{3},{4}\n"},
    {"contacts, dates", "source,target,date\n", "{0},{1},2024-03-{5:02} {6:02}:{7:02}\n"},
}};

// Ten links a node, in random order, which is the slowest.
void write_file(const std::filesystem::path& path, const Workload& workload, std::size_t links) {
  gzFile file = gzopen(path.c_str(), workload.gzipped ? "wb1" : "wbT");
  pcg64 random(1);
  std::string text = workload.header;
  bool written = file != nullptr;
  for (std::size_t link = 1; link <= links && written; ++link) {
    const std::uint64_t source = random(links / 10 + 2);
    const std::uint64_t target = random(links / 10 + 2);
    const std::uint64_t tick = random(100'000);
    const std::uint64_t time = 1'700'000'000 + 20 * tick;
    text +=
        fmt::format(fmt::runtime(workload.row), source, target, 1 + (source + target) % 9999, time,
                    time + 20 * (1 + source % 30), 1 + tick / 1440 % 31, tick / 60 % 24, tick % 60);
    if (text.size() < 65'536 && link < links) continue;
    written = gzwrite(file, text.data(), static_cast<unsigned>(text.size())) > 0;
    text.clear();
  }
  if (gzclose(file) != Z_OK || !written) throw std::runtime_error("cannot write " + path.string());
}

void measure(const std::filesystem::path& path, const Workload& workload, std::size_t links) {
  const auto start = std::chrono::steady_clock::now();
  const std::clock_t cpu_start = std::clock();
  const transnn::LoadedNetwork loaded = transnn::read_network(path);
  const double cpu = static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC;
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - start;
  if (loaded.reading.records != links) throw std::runtime_error("links were lost");
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("{:<20}{:>10}{:>9.0f}{:>8.2f}{:>8.2f}{:>9.0f}{:>9}\n", workload.name, links,
             static_cast<double>(std::filesystem::file_size(path)) / 1e6, wall.count(), cpu,
             1e9 * cpu / static_cast<double>(links), usage.ru_maxrss * 1024 / 1'000'000);
}

bool measure_apart(const Workload& workload, std::size_t links) {
  const auto path =
      std::filesystem::temp_directory_path() / fmt::format("transnn-reading-{}", getpid());
  write_file(path, workload, links);
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    measure(path, workload, links);
    std::exit(0);
  }
  int status = 1;
  waitpid(child, &status, 0);
  std::filesystem::remove(path);
  return status == 0;
}

}  // namespace

int main(int count, char** arguments) try {
  std::vector<std::size_t> sizes;
  for (int i = 1; i < count; ++i) sizes.push_back(std::stoul(arguments[i]));
  if (sizes.empty()) sizes = {1'000'000, 10'000'000};
  fmt::print("{:<20}{:>10}{:>9}{:>8}{:>8}{:>9}{:>9}\n", "file", "links", "file MB", "wall s",
             "CPU s", "ns/link", "peak MB");
  for (const Workload& workload : workloads) {
    for (const std::size_t links : sizes) {
      if (!measure_apart(workload, links)) return 1;
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
