# A project of its own against an installed transnn, and also part of transnn's tests.
cmake_minimum_required(VERSION 3.22)
project(transnn_examples LANGUAGES CXX)

if(NOT TARGET transnn::transnn)
  find_package(transnn 1.0 REQUIRED)
endif()

set(examples study own_policy)
if(TARGET transnn::experiments)
  list(APPEND examples whole_experiment)
endif()

foreach(example IN LISTS examples)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE transnn::transnn)
  add_test(NAME example_${example} COMMAND ${example})
  if(COMMAND transnn_set_source_flags)
    transnn_set_source_flags(${example})
  endif()
endforeach()

if(TARGET whole_experiment)
  target_link_libraries(whole_experiment PRIVATE transnn::experiments)
endif()
