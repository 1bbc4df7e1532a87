-- A tail: a spine that finds its own tip.
local spine = require("rigbake.spine")

local tail = {}

-- The last joint of the longest run of joints from `top` down, and how many there are.
function tail.tip(top, is_joint)
  local best, most = top, 0
  for _, child in ipairs(top.children) do
    if is_joint[child.index] then
      local tip, count = tail.tip(child, is_joint)
      if count > most then best, most = tip, count end
    end
  end
  return best, most + 1
end

-- Adds a control at the end of the tail that starts at `top`. Options are those of control.riding.
function tail.add(scene, name, top, options)
  local is_joint = {}
  for _, joint in ipairs(scene:joints()) do is_joint[joint.index] = true end
  return spine.add(scene, name, top, (tail.tip(top, is_joint)), options)
end

return tail
