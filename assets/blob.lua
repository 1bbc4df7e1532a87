-- Wraps one smooth shape round tapered capsules, by the method of surface nets.
local rig = require("rigbake")
local vec3 = rig.vec3
local AXES = { vec3(1, 0, 0), vec3(0, 1, 0), vec3(0, 0, 1) }

-- Below zero inside. Each limb melts into those before it over its `blend`.
local function distance(limbs, point)
  local least = 1e9
  for _, limb in ipairs(limbs) do
    local line, offset = limb.to - limb.from, point - limb.from
    local along = math.max(0, math.min(1, offset:dot(line) / line:dot(line)))
    local own = (offset - line * along):length() - limb.from_radius - (limb.to_radius - limb.from_radius) * along
    local overlap = math.max(0, 1 - math.abs(own - least) / limb.blend)
    least = math.min(own, least) - overlap * overlap * limb.blend / 4
  end
  return least
end

local function onto_surface(limbs, point)
  for _ = 1, 3 do
    local here, slope = distance(limbs, point), vec3(0, 0, 0)
    for _, axis in ipairs(AXES) do
      slope = slope + axis * (distance(limbs, point + axis * 0.004) - distance(limbs, point - axis * 0.004))
    end
    point = point - slope:normalize() * here
  end
  return point
end

local function key(corner) return (corner.x * 1024 + corner.y) * 1024 + corner.z end

-- Each of `limbs` is { from, to, from_radius, to_radius, blend }, and all must touch. `cell` is the mesh's spacing.
return function(limbs, cell)
  local positions, triangles, numbers = {}, {}, {}
  local function vertex(middle)
    if not numbers[key(middle)] then
      table.insert(positions, onto_surface(limbs, middle * cell))
      numbers[key(middle)] = #positions
    end
    return numbers[key(middle)]
  end
  local function add_quad(middle, u, v)
    local a, b, c, d = vertex(middle - u - v), vertex(middle + u - v), vertex(middle + u + v), vertex(middle - u + v)
    if positions[a]:distance(positions[c]) > positions[b]:distance(positions[d]) then a, b, c, d = b, c, d, a end
    table.insert(triangles, { a, b, c })
    table.insert(triangles, { a, c, d })
  end

  -- Floods the grid from inside, and puts a quad across each step that leads out.
  local seed = limbs[1].from / cell
  local pending = { vec3(math.floor(seed.x), math.floor(seed.y), math.floor(seed.z)) }
  local inside = { [key(pending[1])] = true }
  while #pending > 0 do
    local corner = table.remove(pending)
    for index, axis in ipairs(AXES) do
      for sign = -1, 1, 2 do
        local beyond = corner + axis * sign
        if inside[key(beyond)] == nil then
          inside[key(beyond)] = distance(limbs, beyond * cell) < 0
          if inside[key(beyond)] then table.insert(pending, beyond) end
        end
        if not inside[key(beyond)] then
          add_quad((corner + beyond) / 2, AXES[index % 3 + 1] * (sign / 2), AXES[(index + 1) % 3 + 1] / 2)
        end
      end
    end
  end
  return rig.shape { positions = positions, triangles = triangles }
end
