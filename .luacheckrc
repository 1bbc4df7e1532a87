std = "lua51"
max_line_length = 120
include_files = { "**/*.lua" }
-- Luau's additions, as far as luacheck can be told of them. It cannot parse the `if` expressions of the host's own Lua.
operators = { "+=" }
read_globals = { table = { fields = { "clone", "create", "freeze", "unpack" } } }
exclude_files = {
  "**/node_modules", "**/target",
  "crates/host/src/lua/key_order.lua", "crates/host/src/lua/lua54.lua", "crates/host/src/lua/snapshot.lua",
}
files["crates/host/src/lua"] = { read_globals = { "vector", "buffer" } }
-- Generated stubs have empty bodies, and a doc on each line.
files["docs/reference"] = { unused = false, max_line_length = false }
