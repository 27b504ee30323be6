#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <string>

namespace transnn::program {

/// Each rises only when older releases could misread what this one writes.
inline constexpr int summary_format = 1;
inline constexpr int checkpoint_format = 3;

inline constexpr const char* checkpoint_file = "checkpoint.bin";
inline constexpr const char* summary_file = "summary.json";
inline constexpr const char* experiment_file = "experiment.toml";
inline constexpr const char* report_file = "report.html";
inline constexpr const char* sweep_file = "sweep.csv";
/// Lists the files that the program wrote into a folder.
inline constexpr const char* record_file = "transnn-files.txt";
/// Within a result folder: a job's checkpoint and files until all of them are written.
inline constexpr const char* partial_folder = "transnn-partial";
/// Within that: the finished points of each MPI rank but the first.
inline constexpr const char* ranks_folder = "ranks";
inline constexpr const char* points_folder = "points";
inline constexpr const char* scenarios_file = "scenarios.csv";
inline constexpr const char* scenarios_folder = "scenarios";

/// These two are within a run's folder.
inline std::string scenario_folder(std::string_view name) {
  return fmt::format("{}/{}", scenarios_folder, name);
}
inline std::string order_file(std::string_view measure) {
  return fmt::format("measures/{}.csv", measure);
}

/// Within a sweep's folder, for a point numbered from 0.
inline std::string point_folder(std::size_t point) {
  return fmt::format("{}/{:04}", points_folder, point + 1);
}

}  // namespace transnn::program
