#include "support/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <random>
#include <utility>
#include <vector>

#include "support/hash.hpp"

namespace transnn::program {
namespace {

constexpr std::string_view descriptors = "/proc/self/fd/";

// A file that is written beside its place, and removed unless it has been renamed.
struct Draft {
  fs::path path;

  explicit Draft(const fs::path& place)
      : path(place.parent_path() /
             fmt::format("{:08x}{}", std::random_device()(), temporary_suffix)) {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { unlink(path.c_str()); }

  void write(const fs::path& place, const std::function<void(File&)>& fill, Flush flush) const {
    File file = File::create(path);
    copy_permissions(place, path);
    fill(file);
    if (flush == Flush::yes) file.flush();
    file.close();
  }
};

}  // namespace

std::string named(const fs::path& path) {
  const std::string& text = path.native();
  if (!text.starts_with(descriptors)) return text;
  const std::size_t end = std::min(text.find('/', descriptors.size()), text.size());
  std::error_code closed;
  return fs::read_symlink(text.substr(0, end), closed).string() + text.substr(end);
}

File::File(fs::path path, int flags)
    : path_(std::move(path)),
      writing_((flags & O_WRONLY) != 0),
      descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail();
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

File File::create(const fs::path& path) {
  if (path.has_parent_path()) make_folder(path.parent_path());
  return {path, O_WRONLY | O_CREAT | O_TRUNC};
}

void File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void File::flush() {
  // EINVAL: this file system has nothing to flush.
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail();
}

void File::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void File::fail() const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(),
                          (writing_ ? "cannot write " : "cannot read ") + named(path_));
}

HeldFolder::HeldFolder(const fs::path& name)
    : File(name, O_RDONLY | O_DIRECTORY),
      first_name_(name),
      path_(fmt::format("{}{}", descriptors, descriptor())) {
  if (!is_present(path_)) path_ = name;
}

fs::path HeldFolder::name() const {
  std::error_code absent;
  for (const fs::path& name : {first_name_, fs::read_symlink(path_, absent)}) {
    struct stat held {};
    struct stat found {};
    if (fstat(descriptor(), &held) != 0 || stat(name.c_str(), &found) != 0) continue;
    if (held.st_dev == found.st_dev && held.st_ino == found.st_ino) return name;
  }
  return {};
}

bool is_present(const fs::path& path) {
  std::error_code unreadable;
  return fs::exists(fs::symlink_status(path, unreadable));
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw std::system_error(error, "cannot make the folder " + named(folder));
}

std::string read_bytes(const fs::path& path) {
  const File file(path, O_RDONLY);
  std::string bytes(fs::file_size(path), '\0');
  for (std::size_t held = 0; held < bytes.size();) {
    const ssize_t count = read(file.descriptor(), bytes.data() + held, bytes.size() - held);
    if (count < 0 && errno != EINTR) {
      const int cause = errno;
      throw std::system_error(cause, std::generic_category(), "cannot read " + named(path));
    }
    if (count == 0) bytes.resize(held);
    if (count > 0) held += static_cast<std::size_t>(count);
  }
  return bytes;
}

std::string first_bytes(const fs::path& path, std::size_t size) {
  std::error_code unreadable;
  if (!fs::is_regular_file(path, unreadable)) return "";
  std::string bytes(size, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(bytes.data(), static_cast<std::streamsize>(size));
  bytes.resize(static_cast<std::size_t>(file.gcount()));
  return bytes;
}

std::uint64_t hash_of_file(const fs::path& path, std::uint64_t hash) {
  std::ifstream file(path, std::ios::binary);
  return hash_of_stream(file, hash);
}

void FileHash::add(std::string_view bytes) {
  while (rest_.size() + bytes.size() >= hashed_piece_bytes) {
    const std::string_view part = bytes.substr(0, hashed_piece_bytes - rest_.size());
    hash_ = hash_of(rest_.empty() ? part : std::string_view(rest_.append(part)), hash_);
    rest_.clear();
    bytes.remove_prefix(part.size());
  }
  rest_ += bytes;
}

std::uint64_t FileHash::value() const { return hash_of(rest_, hash_); }

std::uint64_t hash_of_stream(std::istream& stream, std::uint64_t hash) {
  std::vector<char> piece(hashed_piece_bytes);
  do {
    stream.read(piece.data(), static_cast<std::streamsize>(piece.size()));
    hash = hash_of(std::string_view(piece.data(), static_cast<std::size_t>(stream.gcount())), hash);
  } while (stream);
  return hash;
}

void write_file(const fs::path& path, std::string_view bytes) {
  File file = File::create(path);
  file.write(bytes);
  file.close();
}

void replace_file(const fs::path& path, std::string_view bytes, Flush flush) {
  replace_file(
      path, [&](File& file) { file.write(bytes); }, flush);
}

void replace_file(const fs::path& path, const std::function<void(File&)>& fill, Flush flush) {
  const Draft draft(path);
  draft.write(path, fill, flush);
  fs::rename(draft.path, path);
  if (flush == Flush::yes) File(fs::absolute(path).parent_path(), O_RDONLY).flush();
}

bool create_file(const fs::path& path, const std::function<void(File&)>& fill) {
  const Draft draft(path);
  draft.write(path, fill, Flush::yes);
  // Unlike a rename, a link fails if the name is taken. Not every file system has links.
  if (link(draft.path.c_str(), path.c_str()) == 0) return true;
  if (is_present(path)) return false;
  fs::rename(draft.path, path);
  return true;
}

void copy_permissions(const fs::path& from, const fs::path& to) {
  struct stat old {};
  if (stat(from.c_str(), &old) != 0 || S_ISDIR(old.st_mode) != fs::is_directory(to)) return;
  // Both fail on a file system without owners, which then has nothing to keep.
  [[maybe_unused]] const int ignored = chown(to.c_str(), static_cast<uid_t>(-1), old.st_gid);
  chmod(to.c_str(), old.st_mode & (S_ISDIR(old.st_mode) ? 07777 : 0777));
}

}  // namespace transnn::program
