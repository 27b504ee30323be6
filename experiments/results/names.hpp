#pragma once

#include <fmt/core.h>

#include <cstddef>
#include <string>

namespace transnn::program {

/// Of result folders and checkpoints. It rises only when older releases could misread them.
inline constexpr int result_format = 1;

inline constexpr const char* checkpoint_file = "checkpoint.bin";
inline constexpr const char* summary_file = "summary.json";
inline constexpr const char* experiment_file = "experiment.toml";
inline constexpr const char* report_file = "report.html";
/// Within a result folder: a job's checkpoint and files until all of them are written.
inline constexpr const char* partial_folder = "transnn-partial";

/// Within a sweep's folder, for a point numbered from 0.
inline std::string point_folder(std::size_t point) {
  return fmt::format("points/{:04}", point + 1);
}

}  // namespace transnn::program
