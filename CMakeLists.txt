cmake_minimum_required(VERSION 3.22)
project(transnn VERSION 1.0.0 LANGUAGES CXX
  DESCRIPTION "Monte Carlo experiments for SIS epidemics on networks and their TransNN bounds")

option(TRANSNN_PROGRAM "Build the transnn program" ON)
option(TRANSNN_TESTS "Build the tests, examples and benchmarks" OFF)
option(TRANSNN_WERROR "Treat warnings in the source as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(GNUInstallDirs)
include(cmake/Targets.cmake)

add_subdirectory(engine)
if(TRANSNN_PROGRAM)
  add_subdirectory(experiments)
endif()
if(TRANSNN_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(experiments/benchmarks)
endif()
