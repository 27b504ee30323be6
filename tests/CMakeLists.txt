find_package(doctest REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)

add_library(test_support STATIC)
transnn_add_folders(test_support support)
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/engine)
target_include_directories(test_support SYSTEM PUBLIC ${PCG_INCLUDE_DIR} ${Boost_INCLUDE_DIR})
target_compile_definitions(test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
# Tests compile much faster at this level, and spend their time in the library.
target_compile_options(test_support PUBLIC $<$<NOT:$<CONFIG:None>>:-O1>)
target_link_libraries(test_support PUBLIC transnn doctest::doctest TBB::tbb fmt::fmt ZLIB::ZLIB)

# One test program, test_<name>, from the .cpp files of a folder.
function(transnn_add_test name folder)
  add_executable(test_${name})
  transnn_add_folders(test_${name} ${folder})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

file(GLOB subjects CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/engine engine/*)
foreach(subject IN LISTS subjects)
  transnn_add_test(${subject} engine/${subject})
endforeach()

target_compile_definitions(test_formats PRIVATE
  TRANSNN_INPUTS="${CMAKE_CURRENT_SOURCE_DIR}/engine/formats/inputs")
find_package(LibArchive REQUIRED)
target_link_libraries(test_formats PRIVATE LibArchive::LibArchive)

# Too long for ctest: ./dev verify runs it.
add_executable(verification EXCLUDE_FROM_ALL)
transnn_add_folders(verification verification)
set_target_properties(verification PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_link_libraries(verification PRIVATE test_support)

if(TRANSNN_PROGRAM)
  add_subdirectory(experiments)
endif()
