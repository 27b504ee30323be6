if(NOT TRANSNN_PROGRAM)
  message(FATAL_ERROR "TRANSNN_PYTHON_MODULE needs TRANSNN_PROGRAM=ON")
endif()
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

# nanobind's own sources are not written to be joined.
set(CMAKE_UNITY_BUILD OFF)
nanobind_add_module(transnn_python STABLE_ABI NB_SUPPRESS_WARNINGS NOMINSIZE PROTECT_STACK)
transnn_add_folders(transnn_python bindings)
transnn_set_source_flags(transnn_python)
set(package ${CMAKE_CURRENT_BINARY_DIR}/transnn)
set_target_properties(transnn_python PROPERTIES
  UNITY_BUILD ON OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
target_compile_options(transnn_python PRIVATE $<$<CONFIG:Release>:-O2>)
target_compile_definitions(transnn_python PRIVATE TRANSNN_VERSION="${PROJECT_VERSION}")
target_include_directories(transnn_python PRIVATE
  ${PROJECT_SOURCE_DIR}/engine ${PROJECT_SOURCE_DIR}/experiments)
target_link_libraries(transnn_python PRIVATE transnn_experiments TBB::tbb fmt::fmt)
# Another module's copy of fmt or Boost must not meet ours.
target_link_options(transnn_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)

if(SKBUILD)
  install(TARGETS transnn_python DESTINATION transnn COMPONENT python)
  install(TARGETS transnn_program DESTINATION transnn/bin COMPONENT python)
  install(FILES _transnn_command.py DESTINATION . COMPONENT python)
  return()
endif()

# With links to the sources beside the module, this build folder can go on PYTHONPATH.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/transnn transnn/*.py*)
file(MAKE_DIRECTORY ${package})
foreach(source IN LISTS sources ITEMS py.typed)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/transnn/${source} ${package}/${source} SYMBOLIC)
endforeach()
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/_transnn_command.py
  ${CMAKE_CURRENT_BINARY_DIR}/_transnn_command.py SYMBOLIC)

if(TRANSNN_TESTS)
  add_test(NAME python COMMAND ${Python_EXECUTABLE} -m pytest tests/python
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(python PROPERTIES ENVIRONMENT
    "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR};TRANSNN_PROGRAM=$<TARGET_FILE:transnn_program>")
endif()
