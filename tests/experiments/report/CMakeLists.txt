# Debian's own Python comes first, since python3-selenium is installed for it alone.
find_program(TRANSNN_PYTHON python3 HINTS /usr/bin REQUIRED)

foreach(suite folder browser)
  add_test(NAME report_${suite}
    COMMAND ${TRANSNN_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/main.py
      $<TARGET_FILE:transnn_program> ${suite})
  set_tests_properties(report_${suite} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
