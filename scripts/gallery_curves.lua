-- Left: each kind of curve through the same keys. Middle: each ease between two. Right: each way of turning.
local rig = require("rigbake")

local scene = rig.scene()
local clip = scene:add_clip("Show", { duration = 3 })
local column = 0

local function add(name, shape, color)
  column = column + 1
  return scene:add_mesh(name, shape, { position = { 0.3 * column, 0, 0 }, material = { base_color = color } })
end

local ball, plank = rig.shapes.sphere({ radius = 0.12 }), rig.shapes.box({ size = { 0.2, 0.8, 0.1 } })

for _, curve in ipairs({
  "step", "linear", "hermite", "catmull_rom", "tcb", "monotone",
  "natural", "bezier", "bspline", "nurbs", "lagrange", "four_point",
}) do
  clip:key(add(curve, ball, "#3f7fd1").position.y, { { 0, 0 }, { 0.6, 2.5 }, { 1.8, 1 }, { 3, 3 } }, { curve = curve })
end

for _, ease in ipairs({
  "hold", "sine", "parabolic", "cubic", "sine_linear", "trapezoid", "slopes", "bezier", "back", "elastic", "bounce",
}) do
  clip:key(add(ease .. "_ease", ball, "#e0a030").position.y, { { 0, 0, ease = ease }, { 3, 3 } })
end

local turns = { { 0, rig.euler(0, 0, 0) }, { 1, rig.euler(80, 0, 0) }, { 3, rig.euler(150, 60, 0) } }
for _, curve in ipairs({ "linear", "nlerp", "axis_angle", "catmull_rom", "bezier", "squad" }) do
  clip:key(add(curve .. "_turn", plank, "#4fa565").rotation, turns, { curve = curve })
end

return scene
