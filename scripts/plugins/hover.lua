-- A constraint and an ease written in Lua.
local rig = require("rigbake")

rig.define_constraint("hover", {
  doc = "Floats a node at a height, bobbing and rocking.",
  params = {
    height = { type = "number", default = 1, doc = "In world space." },
    bob = { type = "number", default = 0.05, doc = "How far it rises and falls." },
    rock = { type = "number", default = 6, doc = "How far it leans, in degrees." },
    period = { type = "number", default = 1, min = 0.01, doc = "Seconds for one bob." },
  },
  solve = function(pose, params)
    local phase = 2 * math.pi * pose.time / params.period
    pose.position = rig.vec3(pose.position.x, params.height + params.bob * math.sin(phase), pose.position.z)
    pose.rotation = rig.axis_angle("+z", params.rock * math.cos(phase)) * pose.rotation
    return pose
  end,
})

rig.define_ease("glide", {
  doc = "Starts and stops slowly, and hurries in between.",
  params = {
    sharpness = { type = "number", default = 2, min = 1, max = 20, doc = "At 1 the speed is even." },
  },
  ease = function(t, params)
    local gone, left = t ^ params.sharpness, (1 - t) ^ params.sharpness
    return gone / (gone + left)
  end,
})
