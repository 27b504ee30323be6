# transnn_embed(<target> <name> <file>...)
#
# Gives the target the header "embedded/<name>.hpp". It defines `transnn::embedded::<name>`, an array
# of (file name, contents) pairs of string views, in the order given. The header is written when
# configuring, so that linters find it without a build, and again whenever one of the files changes.
function(transnn_embed target name)
  set(entries "")
  foreach(file IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH file)
    cmake_path(GET file FILENAME file_name)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    file(SIZE ${file} size)
    file(READ ${file} hex HEX)
    # One string literal compiles far faster than a list of numbers.
    string(REGEX REPLACE ".." "\\\\x\\0" escaped "${hex}")
    string(APPEND entries "    {\"${file_name}\", {\"${escaped}\", ${size}}},\n")
  endforeach()
  list(LENGTH ARGN count)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/generated)
  file(CONFIGURE OUTPUT ${folder}/embedded/${name}.hpp @ONLY CONTENT [[
#pragma once

#include <array>
#include <string_view>
#include <utility>

namespace transnn::embedded {

inline constexpr std::array<std::pair<std::string_view, std::string_view>, @count@> @name@{{
@entries@}};

}  // namespace transnn::embedded
]])
  target_include_directories(${target} SYSTEM PRIVATE ${folder})
endfunction()
