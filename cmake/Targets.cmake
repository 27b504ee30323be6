set(TRANSNN_SEPARATE "" CACHE STRING "Folders that a unity build compiles file by file, for quick edits")

# Adds every .cpp file under the given folders to a target. In a unity build each folder is one
# unit, with those of its subfolders that are not named after it.
function(transnn_add_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    string(MAKE_C_IDENTIFIER ${folder} group)
    target_sources(${target} PRIVATE ${sources})
    if(NOT folder IN_LIST TRANSNN_SEPARATE)
      set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# The flags of everything but the tests. Fused multiply-adds would round differently from one
# processor to the next.
function(transnn_set_source_flags target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -ffp-contract=off
    $<$<BOOL:${TRANSNN_WERROR}>:-Werror>)
  # GCC 12 sees an overlap in `"text" + std::string` that is not there (its bug 105329).
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
endfunction()
