"""A deformer in Lua, against the same one built in."""

from bench import Bench, replace_once


def run(bench: Bench) -> None:
    script = bench.case("pond")
    lua = bench.bake("Lua deformer", script)

    source = replace_once(script.read_text(), 'require("ripple")', "")
    source = replace_once(source, '"ripple", { height =', '"rings", { amplitude =')
    # The plugin's phase is in cycles, and the built-in's in degrees.
    source = replace_once(source, "{ 2, 1 }", "{ 2, 360 }")
    variant = bench.scratch / "pond_rings.lua"
    variant.write_text(source)
    rust = bench.bake("Rust deformer", variant)
    lua.at_most(lua.cost.seconds / rust.cost.seconds, 5, "× Rust's time")
