#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "text/unpack.hpp"

namespace transnn::files {

/// The files of an archive, the sheets of a workbook or the graphs of a file.
struct Members {
  std::string_view kind{};  ///< "file", "sheet" or "graph".
  std::vector<std::string> names{};
  /// The places of those that may be read without being named.
  std::vector<std::size_t> likely{};
  /// The members round these, as `ReadOptions::member` names them.
  std::string outer{};

  /// How `ReadOptions::member` names this one.
  std::string path(std::size_t place) const {
    return outer.empty() ? names[place] : outer + ':' + names[place];
  }
};

/// The place of the member that `wanted.member` begins with, which it removes from there, or else
/// of the only likely one. It first makes the names distinct and printable, so that each can be
/// typed. Throws `InputError`, for the file `name`, with the choices.
std::size_t choose_member(Members& members, std::string_view name, Wanted& wanted);

}  // namespace transnn::files
