#!/usr/bin/env bash
# Drives the real window: opens a script, scrubs, edits the script, breaks it, and checks the picture each time.
#
#   xvfb-run -a -s '-screen 0 1400x900x24' tests/window.sh target/debug/rigbake
#
# It needs xdotool and ImageMagick.
set -euo pipefail
rigbake=$(realpath "$1")
source "$(dirname "$0")/window_support.sh"

save() {
  cat >rig.tmp <<LUA
local rig = require("rigbake")
local scene = rig.scene()
local ball = scene:add_mesh("Ball", rig.shapes.sphere(), { material = { base_color = "#000000", emissive = "$1" } })
scene:add_clip("Shrink"):key(ball.scale, { { 0, { 1, 1, 1 } }, { 1, { 0.4, 0.4, 0.4 } } })
return scene
LUA
  mv rig.tmp rig.lua
}

save "#ff00ff"
view rig.lua
expect "the window shows the ball" '(( $(pixels magenta) > 20000 ))'
whole=$(pixels magenta)

# The ball ends at 0.16 of its area, so a drag to the middle of the timeline leaves about half.
xdotool mousemove --window "$window" 300 655 sleep 0.5 mousedown 1 sleep 0.5 mousemove --window "$window" 650 655 sleep 0.5 mouseup 1
expect "scrubbing shrinks it" 'scrubbed=$(pixels magenta); (( scrubbed * 100 > whole * 40 && scrubbed * 100 < whole * 58 ))'

save "#00ff00"
expect "a save recolours it, and keeps the time and the camera" 'green=$(pixels lime); (( green * 100 > scrubbed * 95 && green * 100 < scrubbed * 105 ))'

save "not a colour"
expect "an error shows over the last good rig" '(( $(pixels "#fa7873" 3%) > 500 && $(pixels lime) > scrubbed / 2 ))'

"$rigbake" init -o starter.lua >/dev/null
"$rigbake" render starter.lua -o sheet.png --size 100x80 --overlay all >/dev/null
"$rigbake" render starter.lua -o moving.gif --size 64 --frames 5 --baked >/dev/null
expect "render draws a sheet of eight" '[ "$(identify -format %wx%h sheet.png)" = 406x162 ] && (( $(identify -format %k sheet.png) > 100 ))'
expect "render draws a GIF that moves" '(( $(identify -format "%#\n" moving.gif | sort -u | wc -l) >= 3 ))'
expect "with no display it says what to do" '(env -u DISPLAY -u WAYLAND_DISPLAY "$rigbake" view 2>&1 || true) | grep -q xvfb'
