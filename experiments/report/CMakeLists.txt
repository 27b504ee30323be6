include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_file(TRANSNN_D3 d3.min.js PATHS /usr/share/nodejs/d3/dist /usr/share/javascript/d3
  DOC "d3.min.js of D3 version 5 (Debian: node-d3)" REQUIRED)
cmake_path(GET TRANSNN_D3 PARENT_PATH d3_folder)
find_file(TRANSNN_D3_LICENSE NAMES LICENSE copyright PATHS ${d3_folder}/.. /usr/share/doc/node-d3
  NO_DEFAULT_PATH DOC "The licence notice of that D3, which every report carries" REQUIRED)

add_library(transnn_report STATIC)
transnn_add_folders(transnn_report .)
transnn_set_source_flags(transnn_report)
# As one unit, the JSON library is compiled once.
set_target_properties(transnn_report PROPERTIES UNITY_BUILD ON)
target_compile_options(transnn_report PRIVATE $<$<CONFIG:Release>:-O2>)
target_include_directories(transnn_report PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(transnn_report PRIVATE transnn fmt::fmt nlohmann_json::nlohmann_json)

file(GLOB scripts CONFIGURE_DEPENDS page/*.js)
# The other files use its constants as they load.
list(PREPEND scripts ${CMAKE_CURRENT_SOURCE_DIR}/page/values.js)
list(REMOVE_DUPLICATES scripts)
transnn_embed(transnn_report page_scripts ${scripts})
transnn_embed(transnn_report page_parts
  page/style.css page/method.html ${TRANSNN_D3} ${TRANSNN_D3_LICENSE})
