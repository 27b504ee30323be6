find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_package(LibArchive REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(nlohmann_json REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_path(FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h REQUIRED)
find_path(PCG_INCLUDE_DIR pcg_random.hpp REQUIRED)
# Debian's cctz comes with no CMake package.
find_path(CCTZ_INCLUDE_DIR cctz/time_zone.h REQUIRED)
if(NOT TARGET transnn_cctz)
  find_library(CCTZ_LIBRARY cctz REQUIRED)
endif()

add_library(transnn STATIC)
add_library(transnn::transnn ALIAS transnn)
transnn_add_folders(transnn
  base model text network formats generators bounds radius exact control validation choosing inference
  sampling sampling/dense sampling/sparse sampling/events sampling/dense/simd sampling/dosing/simd)
if(TARGET transnn_cctz)
  target_sources(transnn PRIVATE $<TARGET_OBJECTS:transnn_cctz>)
endif()
transnn_set_source_flags(transnn)
set_target_properties(transnn PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(transnn PUBLIC cxx_std_20)
target_include_directories(transnn
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
# The layers above include the engine's own headers, and so these.
foreach(folder IN ITEMS ${PCG_INCLUDE_DIR} ${FAST_FLOAT_INCLUDE_DIR} ${CCTZ_INCLUDE_DIR} ${Boost_INCLUDE_DIRS})
  target_include_directories(transnn SYSTEM PUBLIC $<BUILD_INTERFACE:${folder}>)
endforeach()
target_link_libraries(transnn PRIVATE Threads::Threads TBB::tbb hwy::hwy fmt::fmt ZLIB::ZLIB pugixml::pugixml
  LibArchive::LibArchive ICU::uc ${CCTZ_LIBRARY} $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
