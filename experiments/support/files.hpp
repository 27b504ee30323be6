#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

// Every failure here throws `std::system_error`, naming the file and the cause.
namespace transnn::program {

namespace fs = std::filesystem;

/// An open file or folder.
class File {
 public:
  /// `flags` are those of open(2).
  File(fs::path path, int flags);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  /// Creates or empties a file, and its folder if that is missing.
  static File create(const fs::path& path);

  void write(std::string_view bytes);
  /// Waits until the contents would survive a power cut.
  void flush();
  /// Network file systems may report a full disk only here.
  void close();
  int descriptor() const { return descriptor_; }

 private:
  [[noreturn]] void fail() const;

  fs::path path_;
  bool writing_;
  int descriptor_;
};

/// Whether anything has this name, be it a link to nothing.
bool is_present(const fs::path& path);
void make_folder(const fs::path& folder);
std::string read_bytes(const fs::path& path);
/// At most `size` bytes from the start, or none where the file cannot be read.
std::string first_bytes(const fs::path& path, std::size_t size);
/// XXH3 of the contents, chained onto `hash`. A missing file counts as an empty one.
std::uint64_t hash_of_file(const fs::path& path, std::uint64_t hash = 1);
void write_file(const fs::path& path, std::string_view bytes);

inline constexpr std::string_view temporary_suffix = ".transnn-tmp";

enum class Flush { no, yes };

/// Writes under a temporary name and renames, so that readers see the old file or the new.
void replace_file(const fs::path& path, std::string_view bytes, Flush flush = Flush::yes);
/// The same with whatever `fill` writes.
void replace_file(const fs::path& path, const std::function<void(File&)>& fill, Flush flush);

}  // namespace transnn::program
