#!/usr/bin/env bash
# Draws the pictures of the README, the tutorial and the recipes, from the scripts on those pages.
#
#   docs/pictures/draw.sh RIGBAKE [NAME...]
#
# It needs ImageMagick and gifsicle. The picture from three.js also needs Chromium, and `npm ci` in tests/judge.
set -euo pipefail
rigbake=$(realpath "$1")
shift
wanted=" $* "
pictures=$(realpath "$(dirname "$0")")
project=$(realpath "$pictures/../..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -r "$project/assets" "$project"/assets/* .
mkdir plugins

# Starts the picture $1 if it is wanted, and saves the Lua snippets of the page $2 as 1.lua, 2.lua and so on.
picture() {
  [[ $wanted == "  " || $wanted == *" $1 "* ]] || return 1
  name=$1 parts=0
  rm -f [0-9].lua part_*.png
  awk '/^```/ { file = $0 == "```lua" ? ++count ".lua" : ""; next } file { print >file }' "$project/${2:-docs/recipes/$1.md}"
}

# Draws the script $1 at each of the times $2, with any further flags.
frames() {
  local time size=(--size 220x240)
  [[ $* != *--size* ]] || size=()
  for time in $2; do
    parts=$((parts + 1))
    "$rigbake" render "$1" --time "$time" "${size[@]}" "${@:3}" -o "part_$parts.png" >/dev/null || exit
  done
}

# Sets those frames side by side.
strip() { convert part_*.png +append +repage -strip +dither -colors 255 "PNG8:$pictures/$name.png" || exit; }

shrink() { gifsicle --no-warnings -O3 --lossy=45 whole.gif -o "$pictures/$name.gif" || exit; }

moving() {
  "$rigbake" render "$@" -o whole.gif >/dev/null || exit
  shrink
}

# Plays the script $1 in the manual's three.js page, and draws the clip $2 at the time $3.
in_browser() {
  "$rigbake" bake "$1" --engine three -o hero.glb >/dev/null || exit
  node "$project/tests/judge/web_page.js" hero.glb "$2" "$3" part_1.png || exit
}

# Puts the lines of $2 at the end of the script $1.
add_step() { { grep -v '^return scene' "$1" && cat "$2" && echo 'return scene'; } >joined.lua; }

if picture readme README.md; then
  view=(render 1.lua --clip stroll --frames 25 --pitch 10)
  "$rigbake" "${view[@]}" --size 340x280 --yaw 25 --overlay grid,source -o front.gif >/dev/null
  "$rigbake" "${view[@]}" --size 260x280 --yaw 125 -o back.gif >/dev/null
  convert \( front.gif -coalesce -extent 600x280 +repage \) null: \( back.gif -coalesce \) \
    -gravity east -layers composite +dither +remap whole.gif
  shrink
fi
picture tutorial-aim docs/tutorial.md && frames 1.lua "0 0.25 0.5 0.75" --clip Walk && strip
picture tutorial-clip docs/tutorial.md && frames 2.lua "0 1 2 2.8" --yaw -10 && strip
picture tutorial-reach docs/tutorial.md && add_step 2.lua 3.lua && frames joined.lua "0 0.75 1.25 2" --yaw -10 && strip
picture tutorial-engine docs/tutorial.md && add_step 2.lua 3.lua && in_browser joined.lua Watch 2.3 && strip

picture mixamo && frames 1.lua "0 0.25 0.5" --clip stroll --overlay grid,source --size 290x240 && strip
picture cut-mirror-loop && for clip in WaveLeft WaveRight; do frames 1.lua "0 0.5" --clip $clip --yaw 0; done && strip
picture root-motion && frames 1.lua "0 1.5 3" --yaw 80 --overlay grid,trails --size 290x200 && strip
picture uneven-ground && frames 1.lua "0.1 1.5 2.6" --yaw 80 --pitch 12 --size 290x240 && strip
picture two-handed-weapon && frames 1.lua "0 0.5 0.72 0.85" && strip
picture cape && moving 1.lua --size 240x230 --frames 25 --yaw 125
picture corrective && frames 1.lua "0 0.5 1" --yaw 0 --pitch 0 --size 640x640 &&
  mogrify -crop 290x240+290+130 part_*.png && strip
picture squash-and-stretch && moving 1.lua --size 240x240 --frames 25 --overlay none
picture camera-move && frames 1.lua "0 1.7 2.5 4" --camera Shot && strip
picture face-capture && frames 1.lua "0 0.55 1.1 1.6" --yaw 0 --pitch 0 --overlay none && strip
picture plugin && cp 1.lua plugins/bobble.lua && frames 2.lua "0 0.25 0.5 0.75" --yaw 10 && strip
picture small-file && for tolerance in 0.05% 0.5%; do
  frames 1.lua 0.6 --clip stroll --baked --optimize --tolerance $tolerance --yaw 60 --size 300x300
done && strip
picture into-an-engine && in_browser 1.lua Walk 0.1 && strip
exit 0
