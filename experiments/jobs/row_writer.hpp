#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "results/checkpoint.hpp"
#include "results/row_files.hpp"
#include "text/csv_rows.hpp"

namespace transnn::program {

/// Moves the rows of a run's samples into its files, so that memory does not grow with them. The
/// checkpoint says how far each file had come, and whatever follows that is dropped on resuming.
class RowWriter {
 public:
  /// With an empty `folder` it writes to memory. `plan` and `progress` must outlive it.
  RowWriter(const Plan& plan, fs::path folder, SavedRun& progress);

  /// Begins each file with the rows that `progress` has saved, from the folders `stores`. If some
  /// are missing or changed, it gives that file's name and begins the files empty.
  std::optional<std::string> take_up(std::span<const fs::path> stores);
  /// Takes the rows out of the samples, and says how many cells they had.
  std::size_t drain();
  /// Waits until the files would survive a power cut.
  void flush() const;
  /// Gives the result its files.
  void hand_over(Result& result);
  FileList files() const;

 private:
  struct Output {
    RowTarget target;
    std::string header{};
    std::vector<files::CellStyle> styles{};
    RowMark mark{};
    std::string text{};
  };

  bool take_up(Output& output, std::span<const fs::path> stores) const;
  void begin(Output& output) const;
  void note_marks();

  fs::path folder_;
  SavedRun& progress_;
  std::vector<std::string> labels_;
  std::map<const Model*, std::vector<std::string>> states_;
  std::vector<Output> outputs_;
};

}  // namespace transnn::program
