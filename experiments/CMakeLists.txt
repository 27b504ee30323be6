find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_library(XXHASH_LIBRARY xxhash REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)

include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
add_subdirectory(report)

# Each folder includes only those before it. One unit a folder parses the JSON header far less often.
add_library(transnn_experiments STATIC)
transnn_add_folders(transnn_experiments inspect support settings experiment results console jobs cli)
transnn_set_source_flags(transnn_experiments)
set_target_properties(transnn_experiments PROPERTIES UNITY_BUILD ON)
file(GLOB presets CONFIGURE_DEPENDS presets/*.toml)
transnn_embed(transnn_experiments presets ${presets})
target_compile_options(transnn_experiments PRIVATE $<$<CONFIG:Release>:-O2>)
target_compile_definitions(transnn_experiments PRIVATE TRANSNN_VERSION="${PROJECT_VERSION}")
target_include_directories(transnn_experiments PUBLIC . PRIVATE ${PROJECT_SOURCE_DIR}/engine)
target_include_directories(transnn_experiments SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(transnn_experiments
  PUBLIC transnn
  PRIVATE transnn_report TBB::tbb fmt::fmt ZLIB::ZLIB Boost::program_options
    nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus ${XXHASH_LIBRARY})

function(transnn_add_program target name source)
  add_executable(${target} ${source})
  transnn_set_source_flags(${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(${target} PRIVATE transnn_experiments)
  install(TARGETS ${target})
  install(FILES manual/transnn.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 RENAME ${name}.1)
  install(FILES manual/completion.bash
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ${name})
endfunction()

transnn_add_program(transnn_program transnn main.cpp)
if(MPI_CXX_FOUND)
  transnn_add_program(transnn_mpi transnn-mpi mpi_main.cpp)
  target_link_libraries(transnn_mpi PRIVATE MPI::MPI_CXX)
endif()
