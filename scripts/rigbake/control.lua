-- Controls that ride on a joint's own motion. A control's position and rotation are offsets along the world's axes, so
-- with no keys it changes nothing.
local control = {}

-- A locator that is only a part of a rig.
function control.helper(scene, name, options)
  options.shape = "none"
  return scene:add_control(name, options)
end

-- Options: root, the control that carries it; and the shape, size, color and axis of scene:add_control.
-- Returns the control, and a locator below it that has the joint's place and rotation with the offsets applied.
function control.riding(scene, name, joint, options)
  -- Under the root control, this cancels that control's own place, so that what is below it can be given in the world.
  local world = options.root and options.root.children[1]
  local ride = control.helper(scene, name .. " ride", { parent = world, position = joint.rest.world_position })
  scene:drive(ride.position, joint.animated_position)
  local node = scene:add_control(name, {
    parent = ride, shape = options.shape, size = options.size, color = options.color, axis = options.axis,
  })
  local goal = control.helper(scene, name .. " goal", { parent = node, rotation = joint.rest.world_rotation })
  scene:drive(goal.rotation, joint.animated_rotation)
  return node, goal
end

-- A control that stands still at a point on the floor, and moves a whole character with its travel.
function control.root(scene, name, point, size)
  local stand = control.helper(scene, name .. " stand", { position = point })
  local node = scene:add_control(name, { parent = stand, shape = "circle", size = size })
  control.helper(scene, name .. " world", { parent = node, position = -point })
  return node
end

-- Puts a joint where a goal from control.riding is.
function control.follow(joint, goal)
  joint:constrain("copy_position", { target = goal })
  joint:constrain("copy_rotation", { target = goal })
end

-- The joints from `top` down to `tip`, or nil if `top` is not above it.
function control.chain(top, tip)
  local chain = { tip }
  while chain[1] ~= top do
    if not chain[1].parent then return nil end
    table.insert(chain, 1, chain[1].parent)
  end
  return chain
end

return control
