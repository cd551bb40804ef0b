# This has been checked with actionlint, but has never run.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # The programs for Windows are compiled here too, so that the next job tests what users get.
  linux:
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 120
    steps:
      - run: apt-get update && apt-get install -y bzip2 ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run
      - run: scripts/package conda
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: build/dist
      - uses: actions/upload-artifact@v4
        with:
          name: programs-for-windows
          path: build/windows/bin/*.exe

  windows:
    needs: linux
    runs-on: windows-2022
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    env:
      ERPMETER_PRESET: windows
      PYTHONUTF8: "1"
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/download-artifact@v4
        with:
          name: packages
          path: build/dist
      - uses: actions/download-artifact@v4
        with:
          name: programs-for-windows
          path: build/windows/bin
      - name: Put the tests' data where the container had them
        shell: pwsh
        run: New-Item -ItemType Junction -Path \__w -Target (Split-Path $env:RUNNER_WORKSPACE)
      - run: build/windows/bin/kernel_tests.exe && build/windows/bin/api_tests.exe
      - run: awk '$1 ~ /test/ && $2 == "pip" { print $3 }' scripts/packages.txt | xargs pip install
      - run: pytest --noconftest tests/windows
      - run: pytest tests/cli/test_conformance.py
      - name: Try the wheel
        run: |
          pip install build/dist/*win_amd64.whl
          mkdir "Müller 日本" && cd "Müller 日本"
          python ../packaging/try_wheel.py "$(erpmeter --version | cut -d ' ' -f 2)"

  macos:
    runs-on: macos-14
    timeout-minutes: 90
    defaults:
      run:
        shell: bash -leo pipefail {0}
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: erpmeter
          create-args: python=3.12 benchmark cmake gtest ninja pango pkg-config rattler-build
      - run: yq '.requirements.host[]' packaging/conda/recipe.yaml | xargs micromamba install --yes
      - run: awk '$1 ~ /test/ && $2 == "pip" { print $3 }' scripts/packages.txt | xargs pip install
      - run: cmake --preset release -DERPMETER_FETCH=ON -DCMAKE_PREFIX_PATH="$CONDA_PREFIX"
      - run: cmake --build --preset release --target erpmeter_cli merp kernel_tests api_tests
      - run: ctest --preset release --tests-regex '^(kernels|api)$'
      - run: pytest tests/cli/test_conformance.py
      - name: Build and try the conda package
        run: |
          ERPMETER_VERSION=$(build/release/bin/erpmeter --version | cut -d ' ' -f 2) \
            rattler-build build --recipe packaging/conda/recipe.yaml --output-dir build/dist
      - uses: actions/upload-artifact@v4
        with:
          name: package-for-macos
          path: build/dist/osx-arm64/*.conda
