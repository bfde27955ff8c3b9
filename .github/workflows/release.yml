# Builds and tries the packages for a version tag, and keeps them with the run. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: x86_64-linux, runner: ubuntu-24.04 }
          - { name: aarch64-linux, runner: ubuntu-24.04-arm }
          - { name: aarch64-macos, runner: macos-15 }
          - { name: x86_64-macos, runner: macos-15-intel }
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Install Rust
        run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - name: Build the packages
        run: .ci/package
      - name: Install and try each package
        run: .ci/try-packages
      - uses: actions/upload-artifact@v4
        with:
          name: xmadmin-${{ matrix.name }}
          path: target/dist/
          if-no-files-found: error
