find_file(TRANSNN_D3 d3.min.js PATHS /usr/share/nodejs/d3/dist /usr/share/javascript/d3
  DOC "d3.min.js of D3 version 5 (Debian: node-d3)" REQUIRED)
# Other major versions load without complaint, and then draw wrong charts or none.
file(READ ${TRANSNN_D3} d3_banner LIMIT 200)
if(NOT d3_banner MATCHES "d3js\\.org/? (v|Version )5\\.")
  message(FATAL_ERROR "${TRANSNN_D3} is not version 5 of D3, which the report needs. Install "
    "Debian's node-d3, and configure again with -DTRANSNN_D3=<the d3.min.js of a version 5>.")
endif()
cmake_path(GET TRANSNN_D3 PARENT_PATH d3_folder)
find_file(TRANSNN_D3_LICENSE NAMES LICENSE copyright PATHS ${d3_folder}/.. /usr/share/doc/node-d3
  NO_DEFAULT_PATH DOC "The licence notice of that D3, which every report carries" REQUIRED)

file(GLOB scripts CONFIGURE_DEPENDS page/*.js)
# The other files use its constants as they load.
list(PREPEND scripts ${CMAKE_CURRENT_SOURCE_DIR}/page/values.js)
list(REMOVE_DUPLICATES scripts)
transnn_embed(transnn_experiments page_scripts ${scripts})
transnn_embed(transnn_experiments page_parts
  page/style.css page/method.html ${TRANSNN_D3} ${TRANSNN_D3_LICENSE})
