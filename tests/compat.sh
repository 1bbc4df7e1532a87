#!/usr/bin/env bash
# Checks that whatever the release offered still works.
#
#   tests/compat.sh                    both checks
#   tests/compat.sh stored [RIGBAKE]   its scripts, baked files, JSON fields, commands and Lua functions
#   tests/compat.sh rust               its public Rust items, with cargo-semver-checks
#   tests/compat.sh record RIGBAKE     writes the records in tests/compat again, given a build of the release
set -euo pipefail
release=b02b1627f634fba2646962acd5b743e96c723cfa
semver_checks_version=0.51.0
project=$(realpath "$(dirname "$0")/..")
target="${CARGO_TARGET_DIR:-$project/target}"

fail() { echo "compat.sh: $*" >&2; exit 1; }

git -C "$project" cat-file -e "$release^{commit}" 2>/dev/null ||
  fail "the release, commit ${release:0:7}, is not in this copy. In a shallow clone, run: git fetch --unshallow"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git -C "$project" archive "$release" | tar -x -C "$work"

stored() {
  [ $# -gt 0 ] || cargo build --locked --manifest-path "$project/Cargo.toml" -p rigbake
  python3 "$project/tests/compat/stored.py" check "$(realpath "${1:-$target/debug/rigbake}")" "$work"
}

rust() {
  export PATH="$PATH:$target/tools/bin"
  command -v cargo-semver-checks >/dev/null ||
    cargo install cargo-semver-checks --locked --version "$semver_checks_version" --root "$target/tools"
  local packages=() library
  for library in "$work"/crates/*/src/lib.rs; do
    packages+=(--package "$(sed -n 's/^name = "\(.*\)"$/\1/p' "${library%/src/lib.rs}/Cargo.toml" | head -n 1)")
  done
  # As for a minor release: items may be added or deprecated, and none may go or change.
  cargo semver-checks --manifest-path "$project/Cargo.toml" --baseline-root "$work" --release-type minor "${packages[@]}"
}

case "$#:${1:-}" in
  0:) stored; rust ;;
  [12]:stored) stored "${@:2}" ;;
  1:rust) rust ;;
  2:record) python3 "$project/tests/compat/stored.py" record "$(realpath "$2")" "$work" ;;
  *) fail "give nothing, stored [RIGBAKE], rust, or record RIGBAKE" ;;
esac
