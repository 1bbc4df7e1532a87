-- A desk lamp follows a firefly: IK moves its arm, and an aim constraint turns its shade.
local rig = require("rigbake")
local shapes, vec3 = rig.shapes, rig.vec3

local scene = rig.scene()
local steel = scene:add_material("Steel", { base_color = "#c8ccd4", metallic = 0.6, roughness = 0.4 })
local paint = scene:add_material("Paint", { base_color = "#e2574c" })

scene:add_mesh("Foot", shapes.cylinder({ radius = 0.22, height = 0.05 }), { material = paint })
local shoulder = scene:add_joint("Shoulder", { position = { 0, 0.07, 0 }, rotation = rig.euler(-25, 0, 0) })
local elbow = scene:add_joint("Elbow", { parent = shoulder, position = { 0, 0.5, 0 }, rotation = rig.euler(80, 0, 0) })
local wrist = scene:add_joint("Wrist", { parent = elbow, position = { 0, 0.5, 0 } })
for _, joint in ipairs({ shoulder, elbow }) do
  local rod = shapes.cylinder({ radius = 0.02, height = 0.5 })
  scene:add_mesh(joint.name .. "Rod", rod, { parent = joint, material = steel })
  scene:add_mesh(joint.name .. "Knob", shapes.sphere({ radius = 0.045 }), { parent = joint, material = paint })
end
scene:add_mesh("Shade", shapes.cylinder({ radius = 0.11, height = 0.18 }), { parent = wrist, material = paint })
scene:add_mesh("Bulb", shapes.sphere({ radius = 0.075 }), {
  parent = wrist,
  position = { 0, 0.18, 0 },
  material = { base_color = "#fff6d8", emissive = "#ffe9a8" },
})
local firefly = scene:add_mesh("Firefly", shapes.sphere({ radius = 0.035 }), {
  position = { 0.7, 0.4, 0.8 },
  material = { base_color = "#d8ff70", emissive = "#b0e040" },
})

-- The more curious the lamp is, the closer it leans.
local curiosity = scene:add_avar("curiosity", { default = 0.3, min = 0, max = 1 })
local lean = rig.driver({ firefly, curiosity }, function(position, amount)
  return vec3(0, 0.7, 0):lerp(position, 0.15 + 0.4 * amount)
end)
wrist:constrain("two_bone_ik", { target = lean, pole = { 0, 0.5, -2 } })
wrist:constrain("aim", { target = firefly, axis = "+y" })

local clip = scene:add_clip("Watch", { loop = true })
clip:key(firefly.position, {
  { 0, { 0.7, 0.4, 0.8 } },
  { 1, { 0.1, 1.1, 0.9 } },
  { 2, { -0.8, 0.6, 0.7 } },
  { 3, { -0.1, 0.15, 1 } },
  { 4, { 0.7, 0.4, 0.8 } },
}, { curve = "catmull_rom" })
clip:key(curiosity, { { 0, 0.3, ease = "sine" }, { 2.5, 1, ease = "sine" }, { 4, 0.3 } })

return scene
