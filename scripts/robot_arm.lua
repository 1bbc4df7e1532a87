-- A robot arm, built from Denavit-Hartenberg parameters, follows a spark within its joints' limits.
local rig = require("rigbake")
local shapes = rig.shapes

local scene = rig.scene()
local paint = scene:add_material("Paint", { base_color = "#f08a24", roughness = 0.45 })
local iron = scene:add_material("Iron", { base_color = "#4a505c", metallic = 0.5, roughness = 0.5 })
local chrome = scene:add_material("Chrome", { base_color = "#dde2ea", metallic = 0.8, roughness = 0.25 })

-- Each joint turns about its own z, or slides along it. The base is turned so that the first z points up.
local arm = scene:add_chain("Arm", {
  { d = 0.4, alpha = 90, min = -150, max = 150 }, -- waist
  { a = 0.6, min = 10, max = 140, default = 80 }, -- shoulder
  { a = 0.45, min = -140, max = -15, default = -80 }, -- elbow
  { theta = 90, alpha = 90, min = -90, max = 60, default = -30 }, -- wrist
  { type = "prismatic", d = 0.25, min = 0, max = 0.15, default = 0.05 }, -- probe
}, { rotation = rig.euler(-90, 0, 0) })
local waist, shoulder, elbow, wrist, probe = arm.joints[1], arm.joints[2], arm.joints[3], arm.joints[4], arm.joints[5]

local function part(name, shape, parent, material, position, rotation)
  scene:add_mesh(name, shape, { parent = parent, material = material, position = position, rotation = rotation })
end
local function rod(radius, height)
  return shapes.cylinder({ radius = radius, height = height })
end
local along_z = rig.euler(90, 0, 0)

part("Plinth", rod(0.26, 0.06), arm.base, iron, { 0, 0, 0 }, along_z)
part("Turntable", rod(0.19, 0.07), waist, paint, { 0, 0, 0.06 }, along_z)
part("Column", rod(0.095, 0.27), waist, paint, { 0, 0, 0.13 }, along_z)
for index, motor in ipairs({ { shoulder, 0.12 }, { elbow, 0.09 }, { wrist, 0.06 } }) do
  local joint, radius = motor[1], motor[2]
  part("Motor" .. index, rod(radius, 2 * radius), joint, iron, { 0, 0, -radius }, along_z)
  part("Axle" .. index, rod(radius / 2, 2.3 * radius), joint, chrome, { 0, 0, -1.15 * radius }, along_z)
end
part("UpperArm", shapes.box({ size = { 0.6, 0.12, 0.13 } }), shoulder, paint, { 0.3, 0, 0 })
part("Forearm", shapes.box({ size = { 0.45, 0.08, 0.09 } }), elbow, paint, { 0.225, 0, 0 })
part("Sleeve", rod(0.038, 0.19), wrist, paint, { 0, 0, 0 }, rig.euler(180, 0, 0))
part("Probe", rod(0.016, 0.22), probe, chrome, { 0, 0, 0 }, along_z)

local spark = scene:add_mesh("Spark", shapes.sphere({ radius = 0.04 }), {
  position = { 0.8, 0.2, 0.5 },
  material = { base_color = "#9fe8ff", emissive = "#40c0ff" },
})
arm.tip:constrain("chain_ik", { root = waist, target = spark })

scene:add_clip("Follow", { loop = true }):key(spark.position, {
  { 0, { 0.8, 0.2, 0.5 } },
  { 1, { 0.3, 0.9, 0.9 } },
  { 2, { 1.1, 0.8, 0 } },
  { 3, { 0.5, 0.5, -0.8 } },
  { 4, { 0.75, 0.15, -0.2 } },
  { 5, { 0.8, 0.2, 0.5 } },
}, { curve = "catmull_rom" })

return scene
