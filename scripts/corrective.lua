-- An elbow that keeps its point and swells the arm as it bends, however it comes to be bent.
local rig = require("rigbake")

local scene = rig.load("../assets/character.glb")
local arm, forearm = scene:joint("upper_arm_left"), scene:joint("forearm_left")

-- The forearm folds about the axis across the arm.
local along = forearm.rest.world_position - arm.rest.world_position
local folded = rig.axis_angle(along:cross(rig.vec3(0, 0, 1)), 110)
local weights = rig.pose_driver(forearm, { folded = folded })

rig.define_deformer("swell", {
  params = { amount = { type = "number" } },
  point = function(position, params, normal) return position + normal * params.amount end,
})
local body = scene:mesh("Body")
body:deform("swell", {
  amount = 0.022,
  mask = { center = forearm.rest.world_position + rig.vec3(0, 0, -0.05), radius = 0.01, falloff = 0.08 },
  weight = weights.folded,
})
body:deform("swell", {
  amount = 0.025,
  mask = { center = arm.rest.world_position + along * 0.45 + rig.vec3(0, 0.02, 0.05), radius = 0.02, falloff = 0.07 },
  weight = weights.folded,
})

local flex = scene:add_clip("Flex", { base = "Idle" })
local straight = forearm.rest.rotation
flex:key(forearm.rotation, { { 0, straight, ease = "sine" }, { 1.5, folded, ease = "sine" }, { 3, straight } })

return scene
