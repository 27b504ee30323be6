# All that builds and tests transnn without root. docs/installing.md has the commands.
name: transnn
channels: [conda-forge]
dependencies:
  - cxx-compiler
  - cmake
  - ninja
  - tbb-devel
  - libboost-devel
  - libhwy
  - fmt
  - zlib
  - pugixml
  - libarchive
  - icu
  - nlohmann_json
  - fast_float
  - tomlplusplus
  - xxhash
  - doctest
  # The tests' Python tools have fixed versions, which pip would have to compile for the newest Python.
  - python=3.13
  - pip
