#!/usr/bin/env bash
# Ninja, given --depfile, bakes exactly when something that the script read has changed.
#
#   tests/ninja.sh PATH_TO_RIGBAKE
set -euo pipefail
rigbake="$(realpath "$1")"
character="$(realpath "$(dirname "$0")/../assets/character.glb")"
folder="$(mktemp -d)"
trap 'rm -rf "$folder"' EXIT
cd "$folder"

fail() { echo "ninja.sh: $*" >&2; exit 1; }
bakes() { ninja >log || { cat log; fail "the build failed $1"; }; grep -q wrote log || fail "nothing was baked $1"; }
rests() { ninja >log; grep -q 'no work to do' log || fail "it baked again $1"; }
# File times advance in ticks, and a change must be later than the output.
later() { until touch now && [ now -nt "$1" ]; do sleep 0.01; done; }

for name in plain 'a b$c#d'; do
  mkdir "$name"
  cp "$character" "$name/$name.glb"
  echo 'return 1' >"$name/height.lua"
  cat >"$name/rig.lua" <<LUA
local scene = require("rigbake").load("$name.glb")
scene:add_node("Marker", { position = { 0, require("height"), 0 } })
return scene
LUA
  escaped="$(sed 's/[$ ]/$&/g' <<<"$name")"
  output="out/$name.glb"
  cat >build.ninja <<NINJA
rule bake
  command = '$rigbake' bake \$in -o \$out --depfile \$out.d
  depfile = \$out.d
  deps = gcc
build out/$escaped.glb: bake $escaped/rig.lua
NINJA

  bakes "at first"
  rests "with nothing changed"
  cp "$output" first.glb

  later "$output"
  echo 'return 2' >"$name/height.lua"
  bakes "after the module changed"
  if cmp -s first.glb "$output"; then fail "the module's change is not in the output"; fi
  rests "after the module's bake"

  later "$output"
  echo 'return 1' >"$name/height.lua"
  bakes "after the module changed back"

  later "$output"
  touch "$name/$name.glb"
  bakes "after the model changed"
  rests "after the model's bake"
  cmp first.glb "$output" || fail "the same input gave other bytes"
done
echo "Ninja bakes when it should, and only then"
