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
  - python >=3.10
  - pip
