# The library, its CMake package and the .deb. The program's files are installed by its own folder.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/transnn)
install(TARGETS transnn EXPORT transnnTargets)
install(DIRECTORY include/transnn TYPE INCLUDE)
install(EXPORT transnnTargets NAMESPACE transnn:: DESTINATION ${package_folder})
write_basic_package_version_file(transnnConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/transnnConfig.cmake ${PROJECT_BINARY_DIR}/transnnConfigVersion.cmake
  DESTINATION ${package_folder})
install(FILES README.md CHANGELOG.md CONTRIBUTING.md CITATION.cff TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs examples TYPE DOC)
# The figures and tables of docs/findings.md, where its links expect them.
install(DIRECTORY results/reference DESTINATION ${CMAKE_INSTALL_DOCDIR}/results
  FILES_MATCHING PATTERN "*.svg" PATTERN "*.csv")

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The transnn authors")
  set(CPACK_PACKAGE_DESCRIPTION "Samples epidemics on contact networks, checks their \
bounds,\nand compares vaccination policies. Holds the program and the C++ library.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # What transnnConfig.cmake looks for.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libtbb-dev, libhwy-dev, libfmt-dev, zlib1g-dev, libpugixml-dev, libarchive-dev, libicu-dev, libcctz-dev, tzdata, libtomlplusplus-dev, libxxhash-dev")
  include(CPack)
endif()
