include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_file(TRANSNN_D3 d3.min.js PATHS /usr/share/nodejs/d3/dist /usr/share/javascript/d3
  DOC "d3.min.js of D3 version 5 (Debian: node-d3)" REQUIRED)

add_library(transnn_report STATIC)
transnn_add_folders(transnn_report .)
transnn_set_source_flags(transnn_report)
target_include_directories(transnn_report PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(transnn_report
  PRIVATE transnn fmt::fmt nlohmann_json::nlohmann_json TBB::tbb)
transnn_embed(transnn_report page_files ${TRANSNN_D3})
