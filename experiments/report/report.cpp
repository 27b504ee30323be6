#include "report/report.hpp"

#include <fstream>

#include "embedded/page_files.hpp"
#include "transnn/error.hpp"

namespace transnn {

std::filesystem::path write_report(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder / "summary.json")) {
    throw InputError(folder.string() + " is not a result folder: it has no summary.json");
  }
  std::ofstream(folder / "report.html")
      << "<!doctype html><script>" << embedded::page_files[0].second << "</script>\n";
  return folder / "report.html";
}

}  // namespace transnn
