# pcg-cpp, cctz and D3 are not in conda-forge. Where the system lacks them, they can be taken from
# Debian's archive, or from a folder that holds those files. Either way the hashes are checked.
set(TRANSNN_FETCH OFF CACHE STRING "Fetch pcg-cpp, cctz and D3: OFF, ON where they are missing, or ALWAYS")
set(TRANSNN_DOWNLOADS "" CACHE PATH "A folder with their archives, for a machine without the internet")
if(NOT TRANSNN_FETCH AND NOT TRANSNN_DOWNLOADS)
  return()
endif()

include(FetchContent)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()

execute_process(COMMAND apt-get indextargets --format "$(REPO_URI)" "Label: Debian"
  OUTPUT_VARIABLE mirror ERROR_QUIET)

# Sets `source` to the unpacked archive, or to nothing if the system has the file `sign`.
function(transnn_fetch name sign path sha1 sha256)
  set(source "" PARENT_SCOPE)
  find_file(found ${sign} PATHS /usr/share/nodejs/d3/dist /usr/share/javascript/d3 NO_CACHE)
  if(found AND NOT TRANSNN_FETCH STREQUAL ALWAYS)
    return()
  endif()
  cmake_path(GET path FILENAME file)
  string(REPLACE "+" "%2b" path ${path})
  # Debian's snapshots keep every file for good, under its SHA-1.
  set(places https://snapshot.debian.org/file/${sha1})
  if(mirror MATCHES "[^\n]+")
    list(PREPEND places ${CMAKE_MATCH_0}pool/main/${path})
  endif()
  if(TRANSNN_DOWNLOADS)
    set(places ${TRANSNN_DOWNLOADS}/${file})
  endif()
  FetchContent_Declare(${name} URL ${places} URL_HASH SHA256=${sha256}
    DOWNLOAD_NAME ${file} DOWNLOAD_NO_EXTRACT TRUE SOURCE_SUBDIR none)
  FetchContent_MakeAvailable(${name})
  set(folder ${${name}_SOURCE_DIR})
  file(ARCHIVE_EXTRACT INPUT ${folder}/${file} DESTINATION ${folder})
  if(EXISTS ${folder}/data.tar.xz)
    file(ARCHIVE_EXTRACT INPUT ${folder}/data.tar.xz DESTINATION ${folder})
  endif()
  set(source ${folder} PARENT_SCOPE)
endfunction()

transnn_fetch(pcg pcg_random.hpp p/pcg-cpp/libpcg-cpp-dev_0.98.1-2_all.deb
  e8e3cd13d1e8ba687be36ab58163cde52c083e33
  62d7d8fc0defa91beb48dfbd469e6e4b120816f0beb82e69a6c2dbac3153b410)
if(source)
  set(PCG_INCLUDE_DIR ${source}/usr/include)
endif()

transnn_fetch(cctz cctz/time_zone.h c/cctz/cctz_2.5+dfsg1.orig.tar.xz
  e156a584a8903aabf70dcca0a94be04146da3c55
  daf95f6d05bc69f33661af12d31f54a8e4dcdff13ac9db57dd9437594eaa3923)
if(source)
  # Its objects join the engine's, so that an installation needs no library of its own.
  file(GLOB sources ${source}/cctz-2.5/src/*.cc)
  list(FILTER sources EXCLUDE REGEX "(_test|_benchmark|time_tool)\\.cc$")
  set(CCTZ_INCLUDE_DIR ${source}/cctz-2.5/include)
  add_library(transnn_cctz OBJECT ${sources})
  target_include_directories(transnn_cctz PRIVATE ${CCTZ_INCLUDE_DIR})
  set_target_properties(transnn_cctz PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
endif()

if(TRANSNN_PROGRAM)
  transnn_fetch(d3 d3.min.js n/node-d3/node-d3_5.16.0-10_all.deb
    e09758e5e93ff132ba1fae8c20fa7828f075a762
    01517f8e07c07f1d67db4be91848e4c4ee138c15450ab0c53042c2a4d9c1e163)
  if(source)
    set(TRANSNN_D3 ${source}/usr/share/nodejs/d3/dist/d3.min.js)
    set(TRANSNN_D3_LICENSE ${source}/usr/share/doc/node-d3/copyright)
  endif()
endif()
