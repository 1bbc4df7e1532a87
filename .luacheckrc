std = "lua51"
max_line_length = 120
include_files = { "**/*.lua" }
exclude_files = { "**/node_modules", "target" }
files["crates/host/src/lua"] = { read_globals = { "vector", "buffer" } }
-- Generated stubs have empty bodies, and a doc on each line.
files["docs/reference"] = { unused = false, max_line_length = false }
