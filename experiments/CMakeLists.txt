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

# Little of a job's time is spent here, so these are built for a quick build.
function(transnn_add_layer target)
  add_library(${target} STATIC)
  transnn_add_folders(${target} ${ARGN})
  transnn_set_source_flags(${target})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  target_compile_definitions(${target} PRIVATE TRANSNN_VERSION="${PROJECT_VERSION}")
  target_include_directories(${target} PRIVATE . ${PROJECT_SOURCE_DIR}/engine)
  target_include_directories(${target} SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
  target_link_libraries(${target} PRIVATE TBB::tbb fmt::fmt)
endfunction()

transnn_add_layer(transnn_experiments
  inspect support methods settings plan analysis results migrations report console jobs)
add_library(transnn::experiments ALIAS transnn_experiments)
set_target_properties(transnn_experiments PROPERTIES EXPORT_NAME experiments)
target_link_libraries(transnn_experiments
  PUBLIC transnn
  PRIVATE ZLIB::ZLIB tomlplusplus::tomlplusplus ${XXHASH_LIBRARY}
    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
file(GLOB presets CONFIGURE_DEPENDS presets/*.toml)
transnn_embed(transnn_experiments presets ${presets})
add_subdirectory(report)
install(TARGETS transnn_experiments EXPORT transnnTargets)

transnn_add_layer(transnn_cli cli)
target_link_libraries(transnn_cli PUBLIC transnn_experiments PRIVATE Boost::program_options)

function(transnn_add_program target name source)
  add_executable(${target} ${source})
  transnn_set_source_flags(${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name})
  target_include_directories(${target} PRIVATE .)
  target_link_libraries(${target} PRIVATE transnn_cli)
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
