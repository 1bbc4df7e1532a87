-- Delta mush on the body of the project's own character.
local scene = require("rigbake").load()
scene:mesh("Body"):deform("delta_mush", { stage = "after_skin" }):bake_as("auto")
return scene
