#include "support/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <fstream>
#include <utility>
#include <vector>

#include "support/hash.hpp"

namespace transnn::program {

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
                          (writing_ ? "cannot write " : "cannot read ") + path_.string());
}

bool is_present(const fs::path& path) {
  std::error_code unreadable;
  return fs::exists(fs::symlink_status(path, unreadable));
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw std::system_error(error, "cannot make the folder " + folder.string());
}

std::string read_bytes(const fs::path& path) {
  const File file(path, O_RDONLY);
  std::string bytes(fs::file_size(path), '\0');
  for (std::size_t held = 0; held < bytes.size();) {
    const ssize_t count = read(file.descriptor(), bytes.data() + held, bytes.size() - held);
    if (count < 0 && errno != EINTR) {
      const int cause = errno;
      throw std::system_error(cause, std::generic_category(), "cannot read " + path.string());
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
  // Stored hashes depend on the size of the pieces.
  std::vector<char> piece(std::size_t{1} << 16);
  std::ifstream file(path, std::ios::binary);
  do {
    file.read(piece.data(), static_cast<std::streamsize>(piece.size()));
    hash = hash_of(std::string_view(piece.data(), static_cast<std::size_t>(file.gcount())), hash);
  } while (file);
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
  const fs::path temporary = path.string().append(temporary_suffix);
  try {
    File file = File::create(temporary);
    fill(file);
    if (flush == Flush::yes) file.flush();
    file.close();
  } catch (...) {
    std::error_code ignored;
    fs::remove(temporary, ignored);
    throw;
  }
  fs::rename(temporary, path);
  if (flush == Flush::yes) File(fs::absolute(path).parent_path(), O_RDONLY).flush();
}

}  // namespace transnn::program
