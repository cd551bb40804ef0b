# For rattler-build. `scripts/package conda` builds and tests it.
package:
  name: erpmeter
  version: ${{ env.get("ERPMETER_VERSION") }}

source:
  path: ../..

build:
  skip: win
  script:
    env:
      CMAKE_GENERATOR: Ninja
      ERPMETER_OPTIONS: ${{ env.get("ERPMETER_OPTIONS", default="") }}
    content: |
      export CMAKE_ARGS="$CMAKE_ARGS -DERPMETER_CUDA=OFF $ERPMETER_OPTIONS"
      $PYTHON -m pip install --no-deps --no-build-isolation .

# CMake fetches libxlsxwriter, Random123 and one version of cpp-httplib, and links them in.
requirements:
  build:
    - ${{ compiler("c") }}
    - ${{ compiler("cxx") }}
    - cmake
    - git
    - ninja
    - pkg-config
  host:
    - cereal
    - cli11
    - eigen
    - fast_float
    - fmt
    - hdf5
    - libboost-headers
    - libdeflate
    - libutf8proc
    - minizip
    - nanobind
    - nlohmann_json
    - pip
    - pugixml
    - python
    - readstat
    - scikit-build-core
    - tbb-devel
    - tomlplusplus
    - xsimd
    - xxhash
    - zlib
  run:
    - numpy
    - pango
    - python
    - readstat

tests:
  - files:
      source: [packaging/try_wheel.py, tests/data/faults/16-intact.erp]
    script: python packaging/try_wheel.py $PKG_VERSION

about:
  summary: Scores event-related potentials, with ERPLAB's numbers
  license: BSD-3-Clause
  license_file: LICENSE
