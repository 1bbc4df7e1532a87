name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The same systems as in packaging/npm/pack.mjs.
        include:
          - { system: darwin-arm64, os: macos-latest }
          - { system: darwin-x64, os: macos-15-intel }
          - { system: linux-arm64, os: ubuntu-24.04-arm }
          - { system: linux-x64, os: ubuntu-latest }
          - { system: win32-x64, os: windows-latest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --strip --out dist
          manylinux: "2_28"
          rust-toolchain: "1.95"
      - name: Bake with the wheel
        run: |
          pip install --no-index dist/*.whl
          rigbake bake scripts/lamp.lua --strict
          if [ "$GITHUB_REF_TYPE" = tag ]; then [ "$(rigbake --version)" = "rigbake ${GITHUB_REF_NAME#v}" ]; fi
      - name: Pack the wheel's binary for npm, and alone
        env:
          SYSTEM: ${{ matrix.system }}
        run: |
          python -m zipfile --extract dist/*.whl wheel
          mkdir alone
          cp wheel/*.data/scripts/rigbake* LICENSE-* alone
          chmod +x alone/rigbake*
          node packaging/npm/pack.mjs alone/rigbake* packs
          tar -czf "dist/rigbake-$SYSTEM.tar.gz" -C alone .
          cp packs/rigbake-"$SYSTEM"-*.tgz dist
          # The launcher is the same everywhere, so one copy is kept.
          if [ "$SYSTEM" = linux-x64 ]; then cp packs/*.tgz dist; fi
      - name: Bake with the npm packages
        working-directory: packs
        run: |
          echo '{}' >package.json
          npm install --offline ./*.tgz
          npx --offline rigbake bake ../scripts/lamp.lua --strict
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist

  draft:
    if: startsWith(github.ref, 'refs/tags/')
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
