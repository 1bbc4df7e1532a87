#!/usr/bin/env bash
# Installs Rigbake in each way that it is offered, and uses each outside the checkout.
#
#   [PROFILE=dev] tests/install.sh [binaries] [crates] [git]
#
#   binaries  the wheel, with pip and uvx, and the npm packages, with npx. They have the window, and are built in the
#             Cargo profile that PROFILE names, by default release.
#   crates    `cargo install` from the packaged crates, and the examples built against them
#   git       `cargo install` from a git URL, which takes the last commit
#
# By default it runs all three. The last two are unoptimised and have no graphics, to keep them short.
set -euo pipefail
project=$(realpath "$(dirname "$0")/..")
target=$(realpath -m "${CARGO_TARGET_DIR:-$project/target}")
work=$(mktemp -d)
trap 'kill "${watcher:-}" 2>/dev/null || true; rm -rf "$work"' EXIT
flags=(--debug --no-default-features --quiet)

# Bakes and watches with the command at $1, in a new folder.
use() {
  cd "$(mktemp -d -p "$work")"
  "$1" init
  "$1" bake rig.lua --strict
  "$1" watch rig.lua -o watched.glb &
  watcher=$!
  timeout 60 sh -c 'until [ -f watched.glb ]; do sleep 0.1; done'
  kill "$watcher"
  wait "$watcher" || true
  cmp watched.glb out/rig.glb

  # A launcher must pass on a stop, and the status of a failure.
  rm watched.glb && echo >>rig.lua && sleep 1
  [ ! -e watched.glb ]
  local status=0
  "$1" bake --no-such-flag 2>/dev/null || status=$?
  [ "$status" = 2 ]
}

binaries() {
  export CARGO_TARGET_DIR="$target"
  unset CARGO_PROFILE_DEV_OPT_LEVEL
  cd "$work"
  python3 -m venv python
  local pip=(python/bin/pip --quiet --disable-pip-version-check)
  MATURIN_PEP517_ARGS="--profile ${PROFILE:-release}" "${pip[@]}" wheel --wheel-dir dist "$project"
  "${pip[@]}" install --no-index dist/*.whl
  "${pip[@]}" install uv
  python/bin/rigbake view --help >/dev/null
  use "$work/python/bin/rigbake"
  "$work/python/bin/uvx" --offline --no-cache --from "$work"/dist/*.whl rigbake bake rig.lua -o uvx.glb
  cmp uvx.glb out/rig.glb

  node "$project/packaging/npm/pack.mjs" "$work/python/bin/rigbake" "$work/dist"
  mkdir "$work/node" && cd "$work/node"
  echo '{}' >package.json
  npm install --offline --no-audit --no-fund --cache "$work/npm-cache" "$work"/dist/*.tgz
  npx --offline rigbake init
  npx --offline rigbake bake rig.lua --strict
  use "$work/node/node_modules/.bin/rigbake"
  rm -r "$work"/node/node_modules/rigbake-*
  { "$work/node/node_modules/.bin/rigbake" --version 2>&1 || true; } | grep 'is missing'
}

unoptimised() { export CARGO_TARGET_DIR="$target/install" CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false; }

crates() {
  unoptimised
  cd "$project"
  cargo package --workspace --locked --no-verify --allow-dirty --quiet
  local patches=() package name example
  for package in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -xzf "$package" -C "$work"
    name=$(basename "$package" .crate)
    # The libraries are taken from their packages, as they would be from a registry.
    patches+=(--config "patch.crates-io.${name%-*}.path='$work/$name'")
  done
  cd "$work"
  cargo install "${flags[@]}" "${patches[@]}" --path "$work"/rigbake-[0-9]* --root "$work/packaged"
  use "$work/packaged/bin/rigbake"

  for example in add_kind bake_assets; do
    mkdir "$work/$example" && cd "$work/$example"
    (cd "$project/examples/$example" && git ls-files -z | xargs -0 cp --parents -t "$work/$example")
    sed -i 's|path = "[^"]*", ||' Cargo.toml
    cargo tree "${patches[@]}" -e normal,build >tree.txt
    if grep -E 'wgpu|egui|winit' tree.txt; then exit 1; fi
  done
  cd "$work/add_kind"
  cargo run --quiet "${patches[@]}" -- describe lag | grep 'catches up'
  cargo run --quiet "${patches[@]}" -- bake follow.lua --strict
  cd "$work/bake_assets"
  cargo run --quiet "${patches[@]}"
}

from_git() {
  unoptimised
  cd "$work"
  cargo install "${flags[@]}" --locked --git "file://$project" rigbake --root "$work/cloned"
  use "$work/cloned/bin/rigbake"
}

[ $# -gt 0 ] || set -- binaries crates git
for part in "$@"; do
  case $part in
    binaries | crates) "$part" ;;
    git) from_git ;;
    *) echo "usage: tests/install.sh [binaries] [crates] [git]" >&2 && exit 2 ;;
  esac
  echo "ok: $part"
done
