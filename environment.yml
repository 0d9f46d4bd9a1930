# A compiler and the libraries that Tarry is built with. docs/installing.md shows how to use them without root.
name: tarry
channels:
  - conda-forge
  - nodefaults
dependencies:
  - clangxx
  - cmake
  - ninja
  - eigen
  - spectralib
  - sundials
  - fmt
  - cli11
  - nlohmann_json
  - catch2
