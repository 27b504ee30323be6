#include "scratch.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xxhash.h>

#include <array>
#include <chrono>
#include <fstream>
#include <sstream>
#include <thread>

#include "transnn/text.hpp"

namespace transnn::test {

Scratch::Scratch() {
  std::string pattern = fs::temp_directory_path() / "transnn-test-XXXXXX";
  REQUIRE(mkdtemp(pattern.data()) != nullptr);
  root_ = pattern;
  folder_ = root_ / "work";
  fs::create_directory(folder_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

pid_t Scratch::start(const std::string& command) const {
  const std::string script =
      fmt::format("cd '{}'; PATH='{}':$PATH; exec </dev/null >../$$.out 2>../$$.err; {}",
                  folder_.string(), PROGRAM_FOLDER, command);
  std::array<const char*, 4> words = {"bash", "-c", script.c_str(), nullptr};
  pid_t process = 0;
  REQUIRE(posix_spawnp(&process, "bash", nullptr, nullptr, const_cast<char**>(words.data()),
                       environ) == 0);
  return process;
}

Outcome Scratch::finish(pid_t process) const {
  int status = 0;
  REQUIRE(waitpid(process, &status, 0) == process);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
          read(fmt::format("../{}.out", process)), read(fmt::format("../{}.err", process))};
}

Outcome Scratch::ok(const std::string& arguments) const {
  Outcome outcome = shell("transnn " + arguments);
  REQUIRE_MESSAGE(outcome.status == 0, arguments, "\n", outcome.err);
  return outcome;
}

void Scratch::refused(const std::string& arguments, const std::vector<std::string>& phrases) const {
  const Row before = files("");
  const Outcome outcome = shell("transnn " + arguments);
  INFO(arguments, "\n", outcome.err);
  CHECK(outcome.status == 2);
  CHECK(outcome.out.empty());
  for (const std::string& phrase : phrases) CHECK_MESSAGE(says(outcome.err, phrase), phrase);
  CHECK(files("") == before);
}

void Scratch::await(const fs::path& name) const {
  for (int waits = 0; waits < 30'000 && !has(name); ++waits) pause_seconds(0.002);
  CHECK_MESSAGE(has(name), name.string());
}

void Scratch::write(const fs::path& name, const std::string& bytes) const {
  fs::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << bytes;
}

std::string Scratch::read(const fs::path& name) const {
  std::ostringstream bytes;
  bytes << std::ifstream(folder_ / name, std::ios::binary).rdbuf();
  return bytes.str();
}

std::vector<Row> Scratch::rows(const fs::path& name) const {
  const std::string content = read_text(folder_ / name).content;
  std::string_view rest = content;
  const std::vector<std::string> header = take_csv_row(rest);
  std::vector<Row> all;
  while (!rest.empty()) {
    const std::vector<std::string> cells = take_csv_row(rest);
    REQUIRE(cells.size() == header.size());
    Row& row = all.emplace_back();
    for (std::size_t column = 0; column < cells.size(); ++column)
      row[header[column]] = cells[column];
  }
  return all;
}

Row Scratch::files(const fs::path& folder, const std::string& part) const {
  Row hashes;
  for (const auto& entry : fs::recursive_directory_iterator(folder_ / folder)) {
    if (!says(entry.path().filename(), part)) continue;
    hashes[entry.path().lexically_relative(folder_ / folder)] =
        entry.is_directory() ? "folder"
                             : std::to_string(std::hash<std::string>()(read(entry.path())));
  }
  return hashes;
}

void Scratch::same_tables(const fs::path& one, const fs::path& other) const {
  const Row tables = files(one, ".csv");
  CHECK(!tables.empty());
  CHECK_MESSAGE(tables == files(other, ".csv"), one.string(), " and ", other.string());
}

bool says(const std::string& text, const std::string& phrase) {
  return text.find(phrase) != std::string::npos;
}

double number(const Row& row, const std::string& column) { return std::stod(row.at(column)); }

void pause_seconds(double seconds) {
  std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

std::string with_checksum(std::string bytes) {
  bytes.resize(bytes.size() - 8);
  const std::uint64_t checksum = XXH3_64bits(bytes.data(), bytes.size());
  for (int shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(checksum >> shift);
  return bytes;
}

std::uint64_t saved_trajectories(const Scratch& scratch, const std::string& folder) {
  // Asking a copy for too few makes the program say how many there are.
  std::string text =
      scratch
          .shell(fmt::format(
              "cp -r {} copy; transnn run --resume --out copy --trajectories 1; rm -r copy",
              folder))
          .err;
  std::erase(text, ',');
  const std::string lead = "there are already ";
  return says(text, lead) ? std::stoull(text.substr(text.find(lead) + lead.size())) : 0;
}

#ifdef MPIEXEC
// Local ranks that talk through shared memory alone. Open MPI does not free all that it allocates.
std::string on_ranks(int ranks) {
  return fmt::format(
      "exec env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1 "
      "OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none "
      "OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_plm=isolated ASAN_OPTIONS=detect_leaks=0 '{}' "
      "-n {} transnn-mpi ",
      MPIEXEC, ranks);
}

#endif

}  // namespace transnn::test
