-- A string of beads goes from a ring of four points to a star of ten.
local rig = require("rigbake")

local scene = rig.scene()
local ring = rig.path("natural", { { 0, 1, 0 }, { -1, 0, 0 }, { 0, -1, 0 }, { 1, 0, 0 } }, { closed = true })
local corners = {}
for corner = 0, 9 do
  corners[corner + 1] = rig.euler(0, 0, 36 * corner) * rig.vec3(0, corner % 2 == 0 and 1.4 or 0.55, 0)
end
local star = rig.path("linear", corners, { closed = true })

-- The pair sends the top of the ring to the star's next tip, so the beads swirl as they go.
local weight = scene:add_avar("star", { min = 0, max = 1 })
local outline = rig.path_between(ring, star, { weight = weight, pairs = { { 0, 0.2 } } })

local gold = scene:add_material("Gold", { base_color = "#f7b92b", roughness = 0.3 })
local bead = rig.shapes.sphere({ radius = 0.06, around = 12, along = 6 })
for index = 0, 49 do
  scene:add_mesh("Bead" .. index, bead, { material = gold })
    :constrain("follow_path", { path = outline, progress = index / 50, frame = "none" })
end

scene:add_clip("Twinkle", { loop = true }):key(weight, {
  { 0, 0, ease = "sine" },
  { 1, 1, ease = "sine" },
  { 2, 0 },
})

return scene
