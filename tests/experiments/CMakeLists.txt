find_package(nlohmann_json REQUIRED)

# These drive the built programs as a user would.
transnn_add_test(program program)
set_target_properties(test_program PROPERTIES UNITY_BUILD ON)
add_dependencies(test_program transnn_program)
target_compile_options(test_program PRIVATE -O0)
target_link_libraries(test_program PRIVATE nlohmann_json::nlohmann_json ${XXHASH_LIBRARY})
target_compile_definitions(test_program PRIVATE
  PROGRAM_FOLDER="$<TARGET_FILE_DIR:transnn_program>" SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
if(TARGET transnn_mpi)
  add_dependencies(test_program transnn_mpi)
  target_compile_definitions(test_program PRIVATE MPIEXEC="${MPIEXEC_EXECUTABLE}")
endif()

transnn_add_test(library library)
set_target_properties(test_library PROPERTIES UNITY_BUILD ON)
target_compile_options(test_library PRIVATE -O0)
target_include_directories(test_library PRIVATE ${PROJECT_SOURCE_DIR}/experiments)
target_link_libraries(test_library PRIVATE transnn::experiments)
target_compile_definitions(test_library PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")

add_subdirectory(report)

add_test(NAME manual COMMAND ${TRANSNN_PYTHON} -B -m pytest ${CMAKE_CURRENT_SOURCE_DIR}/manual)
set_tests_properties(manual PROPERTIES ENVIRONMENT TRANSNN_PROGRAM=$<TARGET_FILE:transnn_program>)
