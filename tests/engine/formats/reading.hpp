#pragma once

#include <doctest/doctest.h>

#include <string>

#include "transnn/network_file.hpp"

namespace transnn::testing {

/// A file's network in a line, such as "a>b:0.5@20 c". It throws if the file is refused. A link is
/// "a-b" if undirected, with its weight and time if it has them, and "@20..40" if it lasts; nodes
/// with no link come last.
doctest::String sketch(const std::string& bytes, const ReadOptions& options = {});

/// The message that refuses a file. The test fails if the file is read, or if a remedy with
/// settings does not work: it must give a network, or else a refusal for another cause whose
/// remedies work.
doctest::String refusal_of(const std::string& bytes, const ReadOptions& options = {});

/// The sketch of the network that each such remedy gives, with " | " between them.
doctest::String choices_of(const std::string& bytes, const ReadOptions& options = {});

/// A file's notices, a line each.
doctest::String notices_of(const std::string& bytes, const ReadOptions& options = {});

/// A file that lasts as long as this does.
struct ScratchFile {
  explicit ScratchFile(const std::string& bytes);
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  std::filesystem::path path;
};

using Has = doctest::Contains;

}  // namespace transnn::testing
