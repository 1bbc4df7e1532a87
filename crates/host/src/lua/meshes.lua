-- Hands a whole mesh to a deformer's `points` as lists, and takes the result back. Data travels in buffers, so that
-- the loops compile to native code.
local create, dot, freeze = vector.create, vector.dot, table.freeze
local read, write, read_index = buffer.readf32, buffer.writef32, buffer.readu32

local function read_vectors(data, first, count)
  local list = table.create(count)
  for i = 1, count do
    local at = (first + i - 1) * 12
    list[i] = create(read(data, at), read(data, at + 4), read(data, at + 8))
  end
  return list
end

-- The buffer holds each list's length, and then its indices, which count from 0.
local function read_lists(data)
  local lists, at = {}, 0
  while at < buffer.len(data) do
    local list = table.create(read_index(data, at))
    for i = 1, read_index(data, at) do
      list[i] = read_index(data, at + 4 * i) + 1
    end
    lists[#lists + 1] = freeze(list)
    at = at + 4 * (#list + 1)
  end
  return freeze(lists)
end

local function topology(rest, neighbours, triangles)
  return {
    rest = freeze(read_vectors(rest, 0, buffer.len(rest) / 12)),
    neighbours = read_lists(neighbours),
    triangles = read_lists(triangles),
  }
end

local function transform(columns)
  local x, y, z, origin = columns[1], columns[2], columns[3], columns[4]
  return function(point)
    return x * point.x + y * point.y + z * point.z + origin
  end
end

-- The buffer holds the positions, and then the normals. Returns what was wrong, if anything.
local function move_mesh(points, params, state, data, shape, to_world, from_world)
  local count = #shape.rest
  local mesh = {
    rest = shape.rest,
    neighbours = shape.neighbours,
    triangles = shape.triangles,
    normals = read_vectors(data, count, count),
    to_world = transform(to_world),
    from_world = transform(from_world),
  }
  local moved = points(read_vectors(data, 0, count), params, mesh, state)
  if type(moved) ~= "table" then
    return tostring(moved)
  end
  for i = 1, count do
    local point = moved[i]
    if type(point) == "table" and #point == 3 then
      point = create(point[1], point[2], point[3])
    end
    if point == nil and #moved == i - 1 then
      break
    end
    local is_finite = type(point) == "vector" and dot(point, point) < 1e30
    if not is_finite then
      return string.format("%s for point %d", type(point) == "table" and "a table" or tostring(point), i)
    end
    write(data, i * 12 - 12, point.x)
    write(data, i * 12 - 8, point.y)
    write(data, i * 12 - 4, point.z)
  end
  if #moved ~= count then
    return string.format("%d points for a mesh of %d", #moved, count)
  end
end

return { topology = topology, move_mesh = move_mesh }
