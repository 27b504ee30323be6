#include "report/report.hpp"

#include <cerrno>
#include <fstream>
#include <system_error>

#include <fmt/core.h>

#include "report/parts.hpp"
#include "transnn/error.hpp"

namespace transnn {
namespace {

constexpr std::size_t newest_known_format = 1;

std::string folder_html(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / "summary.json";
  std::ifstream stream(path);
  std::error_code ignored;
  if (!std::filesystem::is_directory(folder, ignored)) {
    throw InputError(fmt::format("{}: no such folder; name the result folder of a run or a sweep",
                                 folder.string()));
  }
  if (!stream || !std::filesystem::is_regular_file(path, ignored)) {
    const bool unfinished = std::filesystem::exists(folder / "checkpoint.bin", ignored) ||
                            std::filesystem::exists(folder / "transnn-partial", ignored);
    throw InputError(fmt::format(
        "{} has no readable summary.json; {}", folder.string(),
        unfinished ? "finish the job with --resume, or join its shards with transnn merge"
                   : "name the result folder of a run or a sweep"));
  }
  try {
    const report::Json summary = report::Json::parse(stream);
    if (report::whole_at(summary, "format") > newest_known_format) {
      throw InputError(
          fmt::format("{} has format {}, and this release reads up to {}; use a newer one",
                      path.string(), summary.at("format").dump(), newest_known_format));
    }
    return report::page_html(summary, summary.at("kind") == "sweep"
                                          ? report::sweep_content(folder, summary)
                                          : report::run_content(folder, summary));
  } catch (const report::Json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("{} is damaged ({}); restore it, or run the experiment again",
                                 path.string(), message.substr(message.find(' ') + 1, 200)));
  }
}

}  // namespace

std::filesystem::path write_report(const std::filesystem::path& folder) {
  const std::string html = folder_html(folder);
  std::filesystem::path path = folder / "report.html";
  const std::filesystem::path temporary = folder / "report.html.tmp";
  std::error_code error;
  std::filesystem::remove(temporary, error);
  errno = 0;
  std::ofstream stream(temporary, std::ios::binary);
  stream << html;
  stream.close();
  if (stream) {
    std::filesystem::rename(temporary, path, error);
  } else {
    error.assign(errno != 0 ? errno : EIO, std::generic_category());
  }
  if (error) {
    std::error_code ignored;
    std::filesystem::remove(temporary, ignored);
    throw std::system_error(error, "cannot write " + path.string());
  }
  return path;
}

}  // namespace transnn
