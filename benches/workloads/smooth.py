"""A deformer in Lua that sees the whole mesh, against the same one built in."""

from bench import PROJECT, Bench


def run(bench: Bench) -> None:
    script = PROJECT / "benches/scripts/smooth.lua"
    lua = bench.bake("Lua deformer", script, "--set", "kind=relax")
    rust = bench.bake("Rust deformer", script, "--set", "kind=smooth")
    lua.at_most(lua.cost.seconds / rust.cost.seconds, 8, "× Rust's time")
