-- A copy of everything that a script's functions can reach and change: upvalues, tables and buffers.
-- It is loaded before `next` and `rawset` are replaced, so it has Luau's own, which are faster and rank no keys.
local get_upvalue, set_upvalue, max_cells = ...
local next, rawset = next, rawset

-- So many bytes of a buffer take about as long to compare as one entry of a table.
local BYTES_IN_CELL = 64
-- An upvalue is read through a call into C.
local CELLS_IN_UPVALUE = 4

local function same(a, b)
  return rawequal(a, b) or (a ~= a and b ~= b)
end

local closures, indices, tables, buffers = {}, {}, {}, {}
local cells, is_whole = 0, true
local seen, pending = {}, {}

local function reach(value)
  local kind = type(value)
  if kind == "thread" then
    is_whole = false
  elseif (kind == "table" or kind == "function" or kind == "buffer") and not seen[value] then
    seen[value] = true
    table.insert(pending, value)
  end
end

local function visit_function(closure)
  local source = debug.info(closure, "s")
  local index = 1
  while source ~= "prelude" and select("#", get_upvalue(closure, index)) > 0 do
    local value = get_upvalue(closure, index)
    -- The userdata of a built-in function is its Rust closure.
    if source ~= "[C]" or type(value) ~= "userdata" then
      table.insert(closures, closure)
      table.insert(indices, index)
      cells += CELLS_IN_UPVALUE
      reach(value)
    end
    index += 1
  end
end

local function visit_table(t)
  local cost = if table.isfrozen(t) then 0 else 1
  if cost > 0 then
    table.insert(tables, t)
  end
  cells += cost
  reach(getmetatable(t))
  for key, value in next, t do
    cells += cost
    reach(key)
    reach(value)
  end
end

local function visit_all(roots)
  for _, root in roots do
    reach(root)
  end
  while #pending > 0 and is_whole do
    local value = table.remove(pending)
    if type(value) == "function" then
      visit_function(value)
    elseif type(value) == "table" then
      visit_table(value)
    else
      table.insert(buffers, value)
      cells += buffer.len(value) // BYTES_IN_CELL
    end
    is_whole = is_whole and cells <= max_cells
  end
  seen, pending = nil, nil
end

local function copy()
  local state = { upvalues = {}, tables = {}, sizes = {}, buffers = {} }
  for at, closure in closures do
    state.upvalues[at] = get_upvalue(closure, indices[at])
  end
  for at, t in tables do
    local contents, size = {}, 0
    for key, value in next, t do
      contents[key] = value
      size += 1
    end
    state.tables[at], state.sizes[at] = contents, size
  end
  for at, bytes in buffers do
    state.buffers[at] = buffer.tostring(bytes)
  end
  return state
end

local function matches(t, contents, size)
  for key, value in next, t do
    if not same(value, contents[key]) then
      return false
    end
    size -= 1
  end
  return size == 0
end

-- Writes only what differs, so that the order of a table's keys is disturbed as little as can be.
local function restore(state)
  for at, closure in closures do
    if not same(get_upvalue(closure, indices[at]), state.upvalues[at]) then
      set_upvalue(closure, indices[at], state.upvalues[at])
    end
  end
  for at, t in tables do
    local contents = state.tables[at]
    if not matches(t, contents, state.sizes[at]) and not table.isfrozen(t) then
      for key in next, t do
        rawset(t, key, contents[key])
      end
      for key, value in contents do
        rawset(t, key, value)
      end
    end
  end
  for at, bytes in buffers do
    buffer.writestring(bytes, 0, state.buffers[at])
  end
end

local original, latest

-- Gives the size of the copy, or nil when there is too much to copy, or a coroutine, which cannot be.
local function take(roots)
  visit_all(roots)
  original = is_whole and copy()
  return if is_whole then cells else nil
end

local function has_changed()
  for at, closure in closures do
    if not same(get_upvalue(closure, indices[at]), original.upvalues[at]) then
      return true
    end
  end
  for at, t in tables do
    if not matches(t, original.tables[at], original.sizes[at]) then
      return true
    end
  end
  for at, bytes in buffers do
    if buffer.tostring(bytes) ~= original.buffers[at] then
      return true
    end
  end
  return false
end

local function rewind()
  latest = copy()
  restore(original)
end

local function resume()
  restore(latest)
  latest = nil
end

return { take = take, has_changed = has_changed, rewind = rewind, resume = resume }
