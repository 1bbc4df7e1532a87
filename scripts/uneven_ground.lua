-- A walk that was animated on level ground, carried over hills: the feet stay planted, and the hips follow.
local rig = require("rigbake")

local SPEED, DURATION, COLUMNS, ROWS, CELL = 0.5, 5, 24, 68, 0.05

local scene = rig.load("../assets/character.glb")

local positions, triangles = {}, {}
for row = 0, ROWS do
  for column = 0, COLUMNS do
    local x, z = (column - COLUMNS / 2) * CELL, (row - ROWS / 2) * CELL
    table.insert(positions, { x, 0.13 * math.sin(2.4 * z) + 0.04 * math.sin(3 * x + 2 * z), z })
    if row > 0 and column > 0 then
      local here, behind = #positions, #positions - COLUMNS - 1
      table.insert(triangles, { here, behind, behind - 1 })
      table.insert(triangles, { here, behind - 1, here - 1 })
    end
  end
end
local ground = scene:add_mesh("Ground", rig.shape({ positions = positions, triangles = triangles }), {
  material = { base_color = "#6f9a55" },
})

-- A slight crouch leaves the legs some reach for the downhill foot.
local hips = scene:joint("hips")
hips:constrain("on_top", { mesh = ground, keep_offset = true, offset = -0.06 })

for _, side in ipairs({ "left", "right" }) do
  -- The goal goes where the walk puts the foot, and is then set on the ground.
  local foot, goal = scene:joint("foot_" .. side), scene:add_locator("Goal_" .. side)
  scene:drive(goal.position, foot.animated_position)
  scene:drive(goal.rotation, foot.animated_rotation)
  goal:constrain("on_top", { mesh = ground, keep_offset = true, align = true })

  foot:constrain("two_bone_ik", { target = goal })
  foot:constrain("aim", {
    target = scene:add_locator("Ahead_" .. side, { parent = goal, position = { 0, 0, 1 } }),
    up = "+y",
    world_up = rig.driver({ goal.world_rotation }, function(rotation)
      return rotation * rig.vec3(0, 1, 0)
    end),
  })
end

scene:add_clip("Hike", { base = "Walk", duration = DURATION }):drive(hips.position.z, function(time)
  return SPEED * (time - DURATION / 2)
end)
scene:clip("Idle"):remove()
scene:clip("Walk"):remove()

return scene
