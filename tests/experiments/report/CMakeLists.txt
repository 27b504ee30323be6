# The Python that has python/requirements-dev.txt. That of a conda environment lacks them.
find_program(TRANSNN_PYTHON python3 HINTS ${PROJECT_SOURCE_DIR}/build-venv/bin REQUIRED
  NO_CMAKE_PATH NO_CMAKE_ENVIRONMENT_PATH)

foreach(suite folder browser)
  file(GLOB files CONFIGURE_DEPENDS test_${suite}_*.py)
  add_test(NAME report_${suite} COMMAND ${TRANSNN_PYTHON} -B -m pytest ${files})
  set_tests_properties(report_${suite} PROPERTIES
    ENVIRONMENT TRANSNN_PROGRAM=$<TARGET_FILE:transnn_program>)
endforeach()
