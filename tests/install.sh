#!/usr/bin/env bash
# Installs Rigbake from its packages and from a git URL, and uses each outside the checkout. The examples are built
# against the packaged library.
#
#   tests/install.sh
#
# The builds are unoptimised and have no graphics, to keep them short.
set -euo pipefail
project=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'kill "${watcher:-}" 2>/dev/null || true; rm -rf "$work"' EXIT
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$project/target}/install"
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false
flags=(--debug --no-default-features --quiet)

use() {
  mkdir "$1/project" && cd "$1/project"
  "$1/bin/rigbake" init
  "$1/bin/rigbake" bake rig.lua --strict
  "$1/bin/rigbake" watch rig.lua -o watched.glb &
  watcher=$!
  timeout 60 sh -c 'until [ -f watched.glb ]; do sleep 0.1; done'
  kill "$watcher"
  cmp watched.glb out/rig.glb
}

cd "$project"
cargo package --workspace --locked --no-verify --allow-dirty --quiet
patches=()
for package in "$CARGO_TARGET_DIR"/package/*.crate; do
  tar -xzf "$package" -C "$work"
  name=$(basename "$package" .crate)
  # The libraries are taken from their packages, as they would be from a registry.
  patches+=(--config "patch.crates-io.${name%-*}.path='$work/$name'")
done
cd "$work"
cargo install "${flags[@]}" "${patches[@]}" --path "$work"/rigbake-[0-9]* --root "$work/packaged"
use "$work/packaged"

for example in add_kind bake_assets; do
  mkdir "$work/$example" && cd "$work/$example"
  (cd "$project/examples/$example" && git ls-files -z | xargs -0 cp --parents -t "$work/$example")
  sed -i 's|path = "[^"]*", ||' Cargo.toml
  if cargo tree "${patches[@]}" -e normal,build | grep -E 'wgpu|egui|winit'; then exit 1; fi
done
cd "$work/add_kind"
cargo run --quiet "${patches[@]}" -- describe lag | grep 'catches up'
cargo run --quiet "${patches[@]}" -- bake follow.lua --strict
cd "$work/bake_assets"
cargo run --quiet "${patches[@]}"

cd "$work"
cargo install "${flags[@]}" --locked --git "file://$project" rigbake --root "$work/cloned"
use "$work/cloned"
