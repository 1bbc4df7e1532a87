#!/usr/bin/env bash
# Plays a file in Bevy, and prints world poses and morph weights as JSON. The first run builds Bevy.
#
#   tests/bevy.sh FILE [CLIP@SECONDS...]
#   tests/bevy.sh --build
set -euo pipefail
project="$(realpath "$(dirname "$0")/..")"
cargo build --quiet --locked --manifest-path "$project/tests/bevy/Cargo.toml" --target-dir "$project/target/bevy"
[ "${1-}" = --build ] || exec "$project/target/bevy/debug/bevy-player" "$@"
