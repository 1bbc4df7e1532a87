-- A ball rolls down a winding valley by the steepest way, and turns as far as it travels.
local rig = require("rigbake")

local RADIUS, DURATION, CELLS, SIZE, STEPS = 0.3, 4, 48, 6, 240

local scene = rig.scene()

local function height(x, z)
  local aside = z - 0.6 * math.sin(1.1 * x)
  return 0.05 * (x - 2.2) ^ 2 + 0.9 * (1 - math.exp(-0.35 * aside ^ 2))
end

local positions, triangles = {}, {}
for row = 0, CELLS do
  for column = 0, CELLS do
    local x, z = SIZE * (column / CELLS - 0.5), SIZE * (row / CELLS - 0.5)
    positions[#positions + 1] = { x, height(x, z), z }
  end
end
for row = 0, CELLS - 1 do
  for corner = row * (CELLS + 1) + 1, row * (CELLS + 1) + CELLS do
    triangles[#triangles + 1] = { corner, corner + CELLS + 1, corner + 1 }
    triangles[#triangles + 1] = { corner + 1, corner + CELLS + 1, corner + CELLS + 2 }
  end
end
local hill = scene:add_mesh("Hill", rig.shape({ positions = positions, triangles = triangles }), {
  material = { base_color = "#6f9a55" },
})

-- The same way twice: where the ball touches, and where its centre is.
local start = { -2.7, height(-2.7, -1.6), -1.6 }
local contact, centre = hill:path_downhill(start), hill:path_downhill(start, { offset = RADIUS })

-- Each step turns the ball by its length over the radius, about the axis across the way.
local turn = rig.quat()
local places, turns = { { 0, centre:at(0) } }, { { 0, turn } }
for step = 1, STEPS do
  local here = centre:at(step / STEPS)
  local travel = here - places[step][2]
  local across = (here - contact:at(step / STEPS)):cross(travel)
  turn = rig.axis_angle(across, math.deg(travel:length() / RADIUS)) * turn
  local distance = places[step][1] + travel:length()
  places[step + 1], turns[step + 1] = { distance, here }, { distance, turn }
end

local ball = scene:add_mesh("Ball", rig.shapes.sphere({ radius = RADIUS }), {
  position = centre:at(0),
  material = { base_color = "#e8552f" },
})
scene:add_mesh("Band", rig.shapes.torus({ radius = 0.9 * RADIUS, tube_radius = 0.12 * RADIUS }), { parent = ball })

-- Both curves are keyed by distance, so any timing rolls without slipping.
local distance = scene:add_avar("distance")
local place_at, turn_at = rig.curve("linear", places), rig.curve("linear", turns)
scene:drive(ball.position, rig.driver({ distance }, function(along)
  return place_at:at(along)
end))
scene:drive(ball.rotation, rig.driver({ distance }, function(along)
  return turn_at:at(along)
end))
scene:add_clip("Roll"):key(distance, { { 0, 0, ease = "sine" }, { DURATION, places[#places][1] } })

return scene
