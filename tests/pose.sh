#!/usr/bin/env bash
# Poses the biped in the real window: picks its hand, drags it, keys two frames, undoes one, saves and quits. Then it bakes
# with no window, and checks that the hand of the baked file is where it was dropped.
#
#   xvfb-run -a -s '-screen 0 1400x900x24' tests/pose.sh target/debug/rigbake
#
# It needs xdotool and ImageMagick.
set -euo pipefail
rigbake=$(realpath "$1")
project=$(realpath "$(dirname "$0")/..")
source "$project/tests/window_support.sh"

cp "$project/assets/character.glb" .
# The ball marks the hand. The backdrop is the largest thing in view, so the camera frames every pose alike.
cat >rig.lua <<'LUA'
local rig = require("rigbake")
local scene = rig.load("character.glb")
local body = require("rigbake.biped").add(scene)
local glow = { base_color = "#000000", emissive = "#ff00ff" }
scene:add_mesh("Ball", rig.shapes.sphere({ radius = 0.17 }), { parent = body.joints.left_hand, material = glow })
scene:add_mesh("Backdrop", rig.shapes.box({ size = { 3, 2.4, 0.01 } }), { position = { 0, 1, -1 } })
scene:add_mesh("Floor", rig.shapes.box({ size = { 3, 0.01, 2.4 } }), { position = { 0, -0.2, 0.2 } })
for _, clip in scene:clips() do clip:remove() end
scene:add_clip("Wave", { duration = 1 })
scene:load_keys("rig.keys.json")
return scene
LUA

# The middle of the ball, as "x y".
ball() {
  import -window "$window" shot.png
  convert shot.png -fuzz 20% -fill black +opaque magenta -format '%@' info: 2>/dev/null |
    awk -F '[x+]' '{ print int($3 + $1 / 2), int($4 + $2 / 2) }'
}

ball_is_at() {
  local x y
  read -r x y <<<"$(ball)"
  (((x - $1) ** 2 + (y - $2) ** 2 <= 16))
}

drag() {
  xdotool mousemove --window "$window" "$1" "$2" sleep 0.4 mousedown 1 sleep 0.4 \
    mousemove --window "$window" $((($1 + $3) / 2)) $((($2 + $4) / 2)) sleep 0.4 mousemove --window "$window" "$3" "$4"
  expect "the hand follows the drag" "ball_is_at $3 $4"
  xdotool mouseup 1 sleep 0.4
}

press() { xdotool windowfocus "$window" key "$1" sleep 0.6; }

view rig.lua
expect "the window shows the hand" '(( $(pixels magenta) > 200 ))'
read -r x y <<<"$(ball)"
xdotool mousemove --window "$window" "$x" "$y" sleep 0.4 click 1 sleep 0.6
drag "$x" "$y" $((x + 5)) $((y - 45))
press k
press End
drag $((x + 5)) $((y - 45)) $((x - 10)) $((y - 20))
press k
press ctrl+z
press ctrl+s
expect "the file has the one key that was not undone" '[ "$(grep -cs \"time\" rig.keys.json)" = 1 ] && grep -q left_hand rig.keys.json'
press ctrl+q
expect "it quits" '! kill -0 "$viewer" 2>/dev/null'

"$rigbake" bake rig.lua -o posed.glb --strict >/dev/null
view posed.glb
press End
expect "the bake has the hand where it was dropped" "ball_is_at $((x + 5)) $((y - 45))"
