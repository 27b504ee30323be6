#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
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

/// An open folder. It stays the same one if it is moved, or if another takes its name.
class HeldFolder : public File {
 public:
  explicit HeldFolder(const fs::path& name);

  /// Leads through the descriptor, where the system has /proc. Only this process can use it.
  const fs::path& path() const { return path_; }
  /// The name that it was opened by or, once it has moved, its new one. Empty if it was removed.
  fs::path name() const;

 private:
  fs::path first_name_;
  fs::path path_;
};

/// A path as users know it: a held folder by its name, and not by its descriptor.
std::string named(const fs::path& path);

/// Whether anything has this name, be it a link to nothing.
bool is_present(const fs::path& path);
void make_folder(const fs::path& folder);
std::string read_bytes(const fs::path& path);
/// At most `size` bytes from the start, or none where the file cannot be read.
std::string first_bytes(const fs::path& path, std::size_t size);
/// XXH3 of the contents, chained onto `hash`. A missing file counts as an empty one.
std::uint64_t hash_of_file(const fs::path& path, std::uint64_t hash = 1);
std::uint64_t hash_of_stream(std::istream& stream, std::uint64_t hash = 1);

/// Stored hashes depend on this size.
inline constexpr std::size_t hashed_piece_bytes = std::size_t{1} << 16;

/// `hash_of_file`, from the bytes as they are written.
class FileHash {
 public:
  void add(std::string_view bytes);
  std::uint64_t value() const;

 private:
  std::uint64_t hash_ = 1;
  std::string rest_;
};
void write_file(const fs::path& path, std::string_view bytes);

inline constexpr std::string_view temporary_suffix = ".transnn-tmp";

enum class Flush { no, yes };

/// Writes under a temporary name of its own and renames, so that readers see the old file or the
/// new. The new one has the permissions of the old.
void replace_file(const fs::path& path, std::string_view bytes, Flush flush = Flush::yes);
/// The same with whatever `fill` writes.
void replace_file(const fs::path& path, const std::function<void(File&)>& fill, Flush flush);
/// The same where no file may be replaced. False if one has the name by then.
bool create_file(const fs::path& path, const std::function<void(File&)>& fill);

/// Gives `to` the permissions and, if the user may, the group of `from`, where that exists.
void copy_permissions(const fs::path& from, const fs::path& to);

}  // namespace transnn::program
