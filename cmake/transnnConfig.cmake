# The library is static, so whoever links it links these too.
include(CMakeFindDependencyMacro)
find_dependency(TBB)
find_dependency(hwy)
find_dependency(fmt)
find_dependency(ZLIB)
find_dependency(pugixml)
find_dependency(LibArchive)
find_dependency(ICU COMPONENTS uc)
if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/../../libtransnn_experiments.a)
  find_dependency(tomlplusplus)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/transnnTargets.cmake)
